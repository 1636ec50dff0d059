import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { Ticker } from "../base/job.ts";
import { mean } from "../base/lists.ts";
import { parseSettings } from "../base/parsing.ts";
import { caseText } from "../formats/case/bundled.ts";
import { type Dataset, type DatasetOptions, datasetFrom, openSplit } from "../formats/dataset/dataset.ts";
import { modelFrom } from "../formats/model/open.ts";
import { readSavedSetting, type SavedSetting, savedSettingWarnings } from "../formats/model/saved-setting.ts";
import { STRIDE } from "../metrics/series.ts";
import { SAME_SCALE } from "../models/common/similarity.ts";
import type { Model } from "../models/model.ts";
import { EXTRAPOLATING, type Plan, planRollout } from "../rollout/plan.ts";
import type { Recording } from "../rollout/recording.ts";
import { claimRunFolder, type RolloutJob, stageRun } from "../rollout/rollout.ts";
import type { PredictionRecord, Run } from "../rollout/run.ts";
import { DEFAULT_STEPS } from "../rollout/settings.ts";
import type { WindowResult } from "../rollout/windows.ts";
import { spinUpFrames } from "../simulation/plan.ts";
import { SETTLING_FRAMES } from "../simulation/setup.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import type { OutputFolder } from "../storage/output-folder.ts";
import { unknownTrust } from "../trust/assess.ts";
import type { Trust } from "../trust/levels.ts";
import { MOST_FRAMES, planScene } from "./plan.ts";
import { type PredictSettings, predictSettings } from "./settings.ts";
import { solveScene } from "./start.ts";

export interface PredictOptions extends DatasetOptions, z.input<typeof predictSettings> {
  /** The name of a bundled case, or the path of a case file. */
  case?: string;
  /** Instead of a case: the prediction goes on from the end of this dataset's first test trajectory. */
  dataset?: Dataset | string;
  model: Model | string;
  /** The folder of the run. */
  out: string;
}

export interface Prediction extends Run {
  trust: Trust;
  prediction: PredictionRecord;
}

/** What a prediction needs besides its scene or its dataset. */
export interface PredictionTask {
  model: Model;
  saved: SavedSetting | undefined;
  settings: PredictSettings;
  out: string;
  overwrite: boolean;
  ticker: Ticker;
  onPlan?: RolloutJob["onPlan"];
  /** Gets the frames as they are written. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording, plan: Plan) => void;
}

function settingWarnings({ model, saved }: PredictionTask): string[] {
  return saved
    ? savedSettingWarnings(model, saved)
    : ["No relaxation is saved with this model, so none is used, and the particles may clump. Tune it with `save`."];
}

async function rollOut(
  plan: Plan,
  { saved, ticker, onRecording }: PredictionTask,
  folder: OutputFolder,
  record: (result: WindowResult) => PredictionRecord,
): Promise<Prediction> {
  ticker.stage = "Predicting";
  const commit = await stageRun(
    plan,
    {
      relaxation: saved?.relaxation ?? NO_RELAXATION,
      detail: { sinkhornEvery: STRIDE },
      onRecording,
      describe: ([result]) => record(result),
    },
    folder,
    ticker,
  );
  return (await commit()) as Prediction;
}

/** Predicts the case in `text`, which `path` names in messages. */
export async function predictCase(path: string, text: string, task: PredictionTask): Promise<Prediction> {
  const { model, saved, settings, ticker } = task;
  const { check, seed } = settings;
  const scene = planScene(path, text, model, settings);
  const { setup, units, frames, trust } = scene;
  const warnings = [...scene.warnings, ...settingWarnings(task), ...trust.reasons];
  const request = { scene: setup.flow, model: model.fingerprint, frames, seed, relaxation: saved?.relaxation };
  using folder = claimRunFolder(request, task.out, task.overwrite);
  task.onPlan?.(warnings);

  const steps = frames - model.spec.history;
  const solved = check ? frames : model.spec.history;
  ticker.total = SETTLING_FRAMES + spinUpFrames(setup) + solved + steps;
  const solver = await solveScene(scene, solved, seed, folder.stagedPath("scene"), ticker);
  const planned = await planRollout(solver.dataset, model, "test", {
    steps,
    extrapolate: !check,
    guard: saved?.guard,
    units,
  });
  const plan = { ...planned, source: path, trust, warnings: [...warnings, ...solver.replaced] };
  return await rollOut(plan, task, folder, ({ stepSeconds, depthErrors }) => ({
    caseText: text,
    scene: setup.flow,
    settings,
    units,
    seconds: solver.startSeconds + stepSeconds,
    check: check ? { depthError: mean(depthErrors), solverSeconds: solver.seconds } : null,
  }));
}

async function predictOnwards(dataset: Dataset, task: PredictionTask): Promise<Prediction> {
  const { model, saved, settings, ticker } = task;
  if (settings.check || settings.dx !== undefined) {
    throw new InputError(
      dataset.path,
      `${settings.check ? "`check`" : "`dx`"} needs a case, because the solver cannot go on from a dataset's frames.`,
      "Predict the case itself, or use rollout to compare the model with this data.",
    );
  }
  const { duration } = settings;
  const steps = duration === undefined ? DEFAULT_STEPS : Math.max(1, Math.round(duration / dataset.flow.frameTime));
  if (steps > MOST_FRAMES)
    throw new InputError(dataset.path, `This needs more than ${MOST_FRAMES} frames.`, "Give a shorter `duration`.");
  const split = dataset.splits[dataset.splits.length - 1];
  const planned = await planRollout(dataset, model, split, {
    steps,
    trajectories: 1,
    extrapolate: true,
    guard: saved?.guard,
  });
  const [{ trajectory }] = planned.windows;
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
  return await rollOut({ ...planned, windows, trust, warnings }, task, folder, ({ stepSeconds }) => ({
    settings,
    units: SAME_SCALE,
    seconds: stepSeconds,
    check: null,
  }));
}

/** Predicts a scene that was never simulated, says how alike it is to the model's training, and saves it as a run. */
export async function predict(options: PredictOptions, job: RolloutJob = {}): Promise<Prediction> {
  const { case: name, dataset, externalForce, model: given, out, ...rest } = options;
  const { overwrite, ...settings } = parseSettings(predictSettings, rest);
  if (name !== undefined && externalForce !== undefined)
    throw new InputError(name, "`externalForce` replaces a dataset's force.", "Give the force in the case file.");
  const taskOf = async () => {
    const model = await modelFrom(given);
    return {
      model,
      saved: readSavedSetting(model),
      settings,
      out,
      overwrite,
      ticker: new Ticker(job),
      onPlan: job.onPlan,
    };
  };
  if (name !== undefined && dataset === undefined) return predictCase(name, caseText(name), await taskOf());
  if (name === undefined && dataset !== undefined)
    return predictOnwards(await datasetFrom(dataset, externalForce), await taskOf());
  throw new InputError(undefined, "A prediction starts from a case or from a dataset.", "Give one of them.");
}
