// Which models and variants a study has, checked before anything is trained.

import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import type { Dataset } from "../formats/dataset/dataset.ts";
import { isOwnModel, openModel } from "../formats/model/open.ts";
import type { ArchitectureName } from "../models/architecture-names.ts";
import { ARCHITECTURES, isTrainable, networkName } from "../models/architectures.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { GUIDE_SPEC } from "../models/guided/guided.ts";
import type { Model, ModelSpec } from "../models/model.ts";
import { type Plan, planRollout } from "../rollout/plan.ts";
import { GUIDE_FOLDER } from "../storage/examples.ts";
import { withEarlierDefaults } from "../storage/migrations.ts";
import { planTraining, type TrainingPlan } from "../training/plan.ts";
import { differences, type TrainSettings } from "../training/recipe.ts";
import type { studySettings } from "./settings.ts";

export type StudySettings = Omit<z.output<typeof studySettings>, "executor" | "overwrite">;

export interface Variant {
  name: string;
  /** Safe as a folder's name. */
  slug: string;
  force: ModelSpec["force"];
  relaxed: "no" | "pressure" | "viscous";
}

/** The paper's, as far as the flow has them. Without a force, the viscous term joins p. */
function paperVariants({ force }: FlowMetadata): Variant[] {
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

/** The force is part of the guide, so a guided model is not studied without it. The guide alone is a baseline of two rows. */
export function variantsOf(flow: FlowMetadata, architecture: ArchitectureName): Variant[] {
  const variants = paperVariants(flow);
  if (!ARCHITECTURES[architecture].isGuided) return variants;
  const guided = variants.filter(({ force }) => force === (flow.force ? "smooth" : "keep"));
  return isTrainable(architecture) ? guided : guided.filter(({ relaxed }) => relaxed !== "viscous");
}

/** One network with one treatment of the force. */
export interface StudiedModel {
  slug: string;
  spec: ModelSpec;
  path: string;
  variants: Variant[];
  /** How the model is trained. Absent for a model that is reused. */
  training?: StudiedTraining;
}

interface StudiedTraining {
  settings: TrainSettings;
  plan: TrainingPlan;
  /** Whether its folder holds this very training already, and if so whether that is finished. */
  found?: { finished: boolean };
}

/** One that was begun with an earlier release's defaults goes on with those. */
async function trainingAt(path: string, dataset: Dataset, wanted: TrainSettings): Promise<StudiedTraining> {
  const record = isOwnModel(path) ? (await openModel(path).catch(() => undefined))?.training : undefined;
  if (record) {
    const settings = withEarlierDefaults(wanted, record.settings, dataset.flow.dx);
    const plan = await planTraining(dataset, settings);
    const isSame =
      record.dataFingerprint === plan.dataFingerprint && differences(plan.recipe, record.settings).length === 0;
    if (isSame) return { settings, plan, found: { finished: record.finished } };
  }
  return { settings: wanted, plan: await planTraining(dataset, wanted) };
}

export interface StudyPlan {
  studied: StudiedModel[];
  /** The plan of the test runs, with a stand-in for the model. */
  test: Plan;
  valid: Plan;
}

export async function planStudy(
  dataset: Dataset,
  settings: StudySettings,
  reused: Model[],
  out: string,
): Promise<StudyPlan> {
  const { preset, layers, width, noise, optimiser, seed, trainSteps, minutes } = settings;
  const architectures = new Set([...settings.models, ...reused.map(({ spec }) => spec.architecture)]);
  if ([...architectures].some((name) => ARCHITECTURES[name].isGuided)) architectures.add("guide");
  const studied: StudiedModel[] = [];
  for (const model of architectures) {
    const variants = variantsOf(dataset.flow, model);
    for (const force of new Set(variants.map((variant) => variant.force))) {
      const slug = `${model}-${force}`;
      const own = { slug, variants: variants.filter((variant) => variant.force === force) };
      const given = reused.find(
        ({ spec }) => spec.architecture === model && (spec.force === force || !isTrainable(model)),
      );
      if (given) studied.push({ ...own, spec: given.spec, path: given.path });
      else if (!isTrainable(model)) studied.push({ ...own, spec: GUIDE_SPEC, path: GUIDE_FOLDER });
      else {
        const path = join(out, "models", slug);
        const wanted = { preset, model, layers, width, noise, optimiser, seed, steps: trainSteps, minutes, force };
        const training = await trainingAt(path, dataset, wanted);
        studied.push({ ...own, spec: training.plan.spec, path, training });
      }
    }
  }
  const unused = reused.find(({ path }) => !studied.some((studiedModel) => studiedModel.path === path));
  if (unused) {
    throw new InputError(
      unused.path,
      `No variant is left for this ${networkName(unused.spec)} with \`force\` ${unused.spec.force}.`,
      "Reuse one model for each network and treatment of the force that the flow has.",
    );
  }
  if (studied.some(({ spec }) => spec.history !== studied[0].spec.history)) {
    throw new InputError(
      undefined,
      "The models take different numbers of input frames, so they cannot share windows.",
      "Reuse models with six.",
    );
  }

  const planFor = (split: "valid" | "test", { spec, path }: StudiedModel, steps?: number) =>
    planRollout(dataset, { spec, path, parameters: new Map(), fingerprint: "" }, split, {
      steps,
      trajectories: split === "test" ? settings.trajectories : settings.tuningWindows,
    });
  const steps =
    settings.steps ?? Math.min((await planFor("valid", studied[0])).steps, (await planFor("test", studied[0])).steps);
  for (const studiedModel of studied) await planFor("test", studiedModel, steps);
  return {
    studied,
    test: await planFor("test", studied[0], steps),
    valid: await planFor("valid", studied[0], steps),
  };
}
