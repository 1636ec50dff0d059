import { basename, join } from "node:path";
import type { z } from "zod";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { SplitName } from "../base/splits.ts";
import { counted } from "../base/text.ts";
import type { Dataset } from "../formats/dataset/dataset.ts";
import { refuseUnsavable, SAVED_SETTING_FILE, saveSetting } from "../formats/model/saved-setting.ts";
import { improvement } from "../metrics/improvement.ts";
import { STRIDE } from "../metrics/series.ts";
import { costOf, type Inputs, openInputs, type Plan, planRollout } from "../rollout/plan.ts";
import { runFolder, stageRun } from "../rollout/rollout.ts";
import { describeRelaxation, methodField, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { evaluator } from "./evaluate.ts";
import { openTuning, TUNING_FILES, type Tuning } from "./manifest.ts";
import { search } from "./search.ts";
import { tuneSettings } from "./settings.ts";
import type { Trial } from "./trial.ts";
import { trialDispatcher } from "./trial-task.ts";

export interface TuneOptions extends Inputs, z.input<typeof tuneSettings> {
  /** The folder of the tuning. Trials that it already holds are reused. */
  out: string;
}

export interface TuneJob extends Job {
  /** Called once for each setting. `resumed` is true for one that an earlier call had saved. */
  onTrial?: (trial: Trial, resumed: boolean) => void;
}

/** A series that was too short to split has only a test split, which is enough to extrapolate from. */
export function tuningSplit({ splits }: Dataset, extrapolate = false): SplitName {
  return extrapolate && !splits.includes("valid") ? "test" : "valid";
}

/** What relaxation repairs takes tens of steps to show. */
const FEW_STEPS = 20;

export function tuningWarnings({ split, mostSteps, extrapolates }: Plan): string[] {
  if (split === "test")
    return ["There is no validation split, so the setting is chosen and tested on the same frames."];
  if (extrapolates || mostSteps >= FEW_STEPS) return [];
  return [
    `The validation split has room for only ${counted(mostSteps, "step")}, too few for a model's errors to grow. With \`extrapolate\` the trials go past its end.`,
  ];
}

/** Tunes α, l and β on the validation split, then compares the choice with no relaxation on the test split. */
export async function tune(options: TuneOptions, job: TuneJob = {}): Promise<Tuning> {
  const { dataset: _dataset, model: _model, externalForce: _force, out, ...rest } = options;
  const { overwrite, alphas, loopCounts, betas, method, executor, save, ...wanted } = parseSettings(tuneSettings, rest);
  const ticker = new Ticker(job);
  const { dataset, model } = await openInputs(options);
  if (save) refuseUnsavable(model);
  const valid = await planRollout(dataset, model, tuningSplit(dataset, wanted.extrapolate), wanted);
  const test = await planRollout(dataset, model, "test", wanted);
  const request = { valid: valid.identity, test: test.identity, alphas, loopCounts, betas, ...methodField(method) };
  using folder = new OutputFolder({
    path: out,
    manifestName: TUNING_FILES.manifest,
    kind: "tuning",
    request,
    files: [],
    overwrite,
  });
  const testFolder = (name: "baseline" | "tuned") =>
    runFolder(test, { tuning: request }, join(folder.path, TUNING_FILES[name]), overwrite);
  using baselineFolder = testFolder("baseline");
  using tunedFolder = testFolder("tuned");

  const trials: Trial[] = [];
  const evaluate = evaluator({
    plan: valid,
    folder: folder.path,
    ticker,
    afterwards: 2 * costOf(test),
    dispatch: trialDispatcher(executor, valid, folder.path, ticker),
    onTrial(trial, resumed) {
      trials.push(trial);
      job.onTrial?.(trial, resumed);
    },
  });
  const { best, settled } = await search({ alphas, loopCounts, betas, method }, evaluate);

  ticker.total = ticker.done + 2 * costOf(test);
  const testRun = (relaxation: Relaxation, into: OutputFolder) => {
    ticker.stage = `Testing ${describeRelaxation(relaxation)}`;
    return stageRun(test, { relaxation, detail: { sinkhornEvery: STRIDE } }, into, ticker);
  };
  const commits = [await testRun(NO_RELAXATION, baselineFolder), await testRun(best, tunedFolder)];
  // An earlier tuning stays whole until here, and is never left standing beside runs that are not its own.
  folder.withdraw();
  const [baseline, tuned] = await Promise.all(commits.map((commit) => commit()));
  folder.commit({
    dataset: dataset.path,
    model: model.path,
    best,
    stages: settled.map(({ result }) => result),
    trials,
    validation: { steps: valid.steps, windows: valid.windows.length },
    test: {
      steps: test.steps,
      windows: test.windows.length,
      baseline: baseline.metrics,
      tuned: tuned.metrics,
      improvement: improvement(baseline, tuned),
      verdicts: { baseline: baseline.verdict, tuned: tuned.verdict },
    },
    savedTo: save ? join(model.path, SAVED_SETTING_FILE) : undefined,
    warnings: [...new Set([...valid.warnings, ...test.warnings, ...tuningWarnings(valid)])],
  });
  if (save) saveSetting(model, { relaxation: best, dataset: basename(dataset.path), guard: valid.identity.guard });
  return openTuning(folder.path);
}
