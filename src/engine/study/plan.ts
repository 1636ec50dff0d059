// Which models and variants a study has, checked before anything is trained.
import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../errors.ts";
import type { Dataset } from "../formats/dataset.ts";
import type { Flow } from "../models/flow.ts";
import type { Model, ModelSpec } from "../models/model.ts";
import { type Plan, planRollout } from "../rollout/plan.ts";
import type { studySettings } from "../settings.ts";
import { planTraining, type TrainingPlan } from "../training/plan.ts";
import type { TrainSettings } from "../training/recipe.ts";
import { networkName } from "../words.ts";

export type StudySettings = Omit<z.output<typeof studySettings>, "executor" | "overwrite">;

export interface Variant {
  name: string;
  /** Safe as a folder's name. */
  slug: string;
  force: ModelSpec["force"];
  relaxed: "no" | "pressure" | "viscous";
}

/** The paper's, as far as the flow has them. Without a force, the viscous term joins p. */
export function variantsOf({ force }: Flow): Variant[] {
  const variant = (name: string, treatment: Variant["force"], relaxed: Variant["relaxed"]): Variant => ({
    name,
    slug: name.replace("ν", "nu").replace(/\W/g, "-"),
    force: treatment,
    relaxed,
  });
  const [plain, p] = [variant("plain", "keep", "no"), variant("p", "keep", "pressure")];
  if (!force) return [plain, p, variant("p+ν", "keep", "viscous")];
  const raw = force.kind === "step" ? [variant("raw g", "raw", "no")] : [];
  return [
    plain,
    variant("g", "smooth", "no"),
    ...raw,
    p,
    variant("g+p", "smooth", "pressure"),
    variant("g+p+ν", "smooth", "viscous"),
  ];
}

/** One network with one treatment of the force. */
export interface Subject {
  slug: string;
  spec: ModelSpec;
  path: string;
  variants: Variant[];
  /** Absent for a model that is reused. */
  training?: { settings: TrainSettings; plan: TrainingPlan };
}

export interface StudyPlan {
  subjects: Subject[];
  /** With a stand-in for the model. */
  test: Plan;
  valid: Plan;
}

export async function planStudy(
  dataset: Dataset,
  settings: StudySettings,
  reused: Model[],
  out: string,
): Promise<StudyPlan> {
  const { preset, layers, width, noise, seed, trainSteps, minutes } = settings;
  const variants = variantsOf(dataset.flow);
  const architectures = new Set([...settings.models, ...reused.map(({ spec }) => spec.architecture)]);
  const subjects: Subject[] = [];
  for (const model of architectures) {
    for (const force of new Set(variants.map((variant) => variant.force))) {
      const slug = `${model}-${force}`;
      const own = { slug, variants: variants.filter((variant) => variant.force === force) };
      const given = reused.find(({ spec }) => spec.architecture === model && spec.force === force);
      if (given) subjects.push({ ...own, spec: given.spec, path: given.path });
      else {
        const training = { preset, model, layers, width, noise, seed, steps: trainSteps, minutes, force };
        const plan = await planTraining(dataset, training);
        subjects.push({
          ...own,
          spec: plan.spec,
          path: join(out, "models", slug),
          training: { settings: training, plan },
        });
      }
    }
  }
  const unused = reused.find(({ path }) => !subjects.some((subject) => subject.path === path));
  if (unused) {
    throw new InputError(
      unused.path,
      `No variant is left for this ${networkName(unused.spec)} with --force ${unused.spec.force}.`,
      "Reuse one model for each network and treatment of the force that the flow has.",
    );
  }
  if (subjects.some(({ spec }) => spec.history !== subjects[0].spec.history)) {
    throw new InputError(
      undefined,
      "The models take different numbers of input frames, so they cannot share windows.",
      "Reuse models with six.",
    );
  }

  const planFor = (split: "valid" | "test", { spec, path }: Subject, steps?: number) =>
    planRollout(dataset, { spec, path, parameters: new Map(), fingerprint: "" }, split, {
      steps,
      trajectories: split === "test" ? settings.trajectories : settings.tuningWindows,
    });
  const steps =
    settings.steps ?? Math.min((await planFor("valid", subjects[0])).steps, (await planFor("test", subjects[0])).steps);
  for (const subject of subjects) await planFor("test", subject, steps);
  return {
    subjects,
    test: await planFor("test", subjects[0], steps),
    valid: await planFor("valid", subjects[0], steps),
  };
}
