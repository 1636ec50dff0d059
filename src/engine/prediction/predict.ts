import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { bareLength, tidy } from "../base/units.ts";
import { caseText } from "../formats/case/bundled.ts";
import { checkpointFolder } from "../formats/checkpoint/checkpoint.ts";
import { type Dataset, type DatasetOptions, datasetFrom, openSplit } from "../formats/dataset/dataset.ts";
import { endOf } from "../formats/dataset/dataset-scene.ts";
import { isOwnModel, modelFrom } from "../formats/model/open.ts";
import { readSavedSetting } from "../formats/model/saved-setting.ts";
import { STRIDE } from "../metrics/series.ts";
import { SAME_SCALE } from "../models/common/similarity.ts";
import type { Model } from "../models/model.ts";
import { EXTRAPOLATING, planRollout } from "../rollout/plan.ts";
import { claimRunFolder, type RolloutJob, stageRun } from "../rollout/rollout.ts";
import { DEFAULT_STEPS } from "../rollout/settings.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { relaxationFrom } from "../sph/settings.ts";
import { bundledModel } from "../storage/examples.ts";
import { unknownTrust } from "../trust/assess.ts";
import { MOST_FRAMES, planScene } from "./plan.ts";
import { type Prediction, type PredictionTask, predictCase, settingWarnings } from "./predict-case.ts";
import { FINER_FOLDER, gaugeChanges } from "./refinement.ts";
import { type PredictSettings, predictOptions, REFINEMENT, SOLVER, USUAL_MODEL } from "./settings.ts";

export interface PredictOptions extends DatasetOptions, z.input<typeof predictOptions> {
  /** The name of a bundled case, or the path of a case file. */
  case?: string;
  /** Instead of a case: the prediction goes on from the end of this dataset's first test trajectory. */
  dataset?: Dataset | string;
  /** A model, or `solver` for the solver alone. Default: the bundled `liquid`. */
  model?: Model | string;
  /** The folder of the run. */
  out: string;
}

export type { Prediction };

export type PredictJob = RolloutJob & Pick<PredictionTask, "onEstimate" | "onGeometry">;

async function predictOnwards(dataset: Dataset, task: PredictionTask): Promise<Prediction> {
  const { model, saved, settings, ticker } = task;
  if (!model || settings.check || settings.dx !== undefined) {
    throw new InputError(
      dataset.path,
      `${!model ? "The solver" : settings.check ? "`check`" : "`dx`"} needs a case, because the solver cannot go on from a dataset's frames.`,
      "Predict the case itself, or use rollout to compare the model with this data.",
    );
  }
  const { duration } = settings;
  const steps = duration === undefined ? DEFAULT_STEPS : Math.max(1, Math.round(duration / dataset.flow.frameTime));
  if (steps > MOST_FRAMES)
    throw new InputError(dataset.path, `This needs more than ${MOST_FRAMES} frames.`, "Give a shorter `duration`.");
  const { split, trajectory: latest } = endOf(dataset);
  const planned = await planRollout(dataset, model, split, {
    steps,
    trajectories: 1,
    extrapolate: true,
    guard: saved?.guard,
  });
  const trajectory = latest ?? planned.windows[0].trajectory;
  using file = await openSplit(dataset, split);
  const windows = [{ trajectory, firstFrame: file.trajectory(trajectory).frames - model.spec.history }];
  const trust = planned.trust ?? unknownTrust(model);
  const warnings = [...new Set([...planned.warnings, ...settingWarnings(task), ...trust.reasons])].filter(
    (warning) => warning !== EXTRAPOLATING,
  );
  using folder = claimRunFolder(
    { ...planned.identity, from: windows[0], relaxation: saved?.relaxation },
    task.out,
    task.overwrite,
  );
  task.onPlan?.(warnings);
  ticker.total = steps;
  ticker.stage = "Predicting";
  const commit = await stageRun(
    { ...planned, windows, trust, warnings },
    {
      relaxation: saved?.relaxation ?? NO_RELAXATION,
      detail: { sinkhornEvery: STRIDE },
      describe: ([{ stepSeconds }]) => ({ settings, units: SAME_SCALE, seconds: stepSeconds, check: null }),
    },
    folder,
    ticker,
  );
  return { ...((await commit()) as Prediction), gauges: [] };
}

/** Predicts the case, and then again at a finer spacing. */
async function predictTwice(path: string, text: string, task: PredictionTask): Promise<Prediction> {
  const planWith = (settings: PredictSettings) => task.ticker.during(() => planScene(path, text, task.model, settings));
  const plan = planWith(task.settings);
  const { scene, particles } = plan.setup;
  if (Object.keys(scene.gauges).length === 0)
    throw new InputError(
      path,
      "`refine` compares the case's gauges, and it has none.",
      'Add some, such as gauges: ["force:right"].',
    );
  const dx = tidy(particles.dx / REFINEMENT / bareLength(scene));
  const settings = { ...task.settings, dx, quality: undefined, check: false };
  // What the finer run would refuse is refused before the first.
  const finerPlan = planWith(settings);
  const first = await predictCase(path, text, task, plan);
  task.ticker.done = 0;
  const finerTask = { ...task, settings, out: join(first.path, FINER_FOLDER), overwrite: true, onPlan: undefined };
  const finer = await predictCase(path, text, finerTask, finerPlan);
  return { ...first, refinement: { path: finer.path, dx: finer.dx, gauges: gaugeChanges(first.gauges, finer.gauges) } };
}

/** A model's folder that happens to be called solver is still that model. */
export async function modelOrSolver(given: Model | string = bundledModel(USUAL_MODEL)): Promise<Model | undefined> {
  return given === SOLVER && !isOwnModel(given) && !checkpointFolder(given) ? undefined : modelFrom(given);
}

/** Predicts a scene that was never simulated, says how alike it is to the model's training, and saves it as a run. */
export async function predict(options: PredictOptions, job: PredictJob = {}): Promise<Prediction> {
  const { case: name, dataset, externalForce, model: given, out, ...rest } = options;
  const { overwrite, refine, alpha, loops, beta, method, ...settings } = parseSettings(predictOptions, rest);
  const isRelaxed = (alpha ?? loops ?? method ?? (beta || undefined)) !== undefined;
  const relaxation = isRelaxed ? relaxationFrom({ alpha, loops, beta, method }) : undefined;
  if (name !== undefined && externalForce !== undefined)
    throw new InputError(name, "`externalForce` replaces a dataset's force.", "Give the force in the case file.");
  const taskOf = async () => {
    const model = await modelOrSolver(given);
    if (relaxation && !model)
      throw new InputError(
        undefined,
        "The solver needs no relaxation.",
        "Leave out `alpha`, `loops`, `beta` and `method`.",
      );
    const saved = model && readSavedSetting(model);
    return {
      model,
      saved: relaxation ? { relaxation, dataset: "", guard: saved?.guard } : saved,
      settings,
      out,
      overwrite,
      ticker: new Ticker(job),
      onPlan: job.onPlan,
      onEstimate: job.onEstimate,
      onGeometry: job.onGeometry,
    };
  };
  if (name !== undefined && dataset === undefined)
    return (refine ? predictTwice : predictCase)(name, caseText(name), await taskOf());
  if (dataset !== undefined && (refine || settings.quality))
    throw new InputError(
      undefined,
      `\`${refine ? "refine" : "quality"}\` needs a case, because a dataset has its spacing.`,
      "Leave it out.",
    );
  if (name === undefined && dataset !== undefined)
    return predictOnwards(await datasetFrom(dataset, externalForce), await taskOf());
  throw new InputError(undefined, "A prediction starts from a case or from a dataset.", "Give one of them.");
}
