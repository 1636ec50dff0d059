import { join } from "node:path";
import type { z } from "zod";
import { OutputFolder } from "../formats/output-folder.ts";
import { openTuning, TUNING_FILES, type Tuning } from "../formats/tuning.ts";
import { type Job, Ticker } from "../job.ts";
import { improvement } from "../metrics/improvement.ts";
import { STRIDE } from "../metrics/series.ts";
import { costOf, type Inputs, openInputs, planRollout } from "../rollout/plan.ts";
import { runFolder, writeRun } from "../rollout/rollout.ts";
import { parseSettings, tuneSettings } from "../settings.ts";
import { describeRelaxation, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { evaluator } from "./evaluate.ts";
import { followRecipe } from "./recipe.ts";
import type { Trial } from "./trial.ts";

export interface TuneOptions extends Inputs, z.input<typeof tuneSettings> {
  /** The folder of the tuning. Trials that it already holds are reused. */
  out: string;
}

export interface TuneJob extends Job {
  /** Called once for each setting. `resumed` is true for one that an earlier call had saved. */
  onTrial?: (trial: Trial, resumed: boolean) => void;
}

/** Tunes α, l and β on the validation split, then compares the choice with no relaxation on the test split. */
export async function tune(options: TuneOptions, job: TuneJob = {}): Promise<Tuning> {
  const { dataset: _dataset, model: _model, externalForce: _force, out, ...rest } = options;
  const { overwrite, alphas, loopCounts, betas, ...wanted } = parseSettings(tuneSettings, rest);
  const ticker = new Ticker(job);
  const { dataset, model } = await openInputs(options);
  const valid = await planRollout(dataset, model, "valid", wanted);
  const test = await planRollout(dataset, model, "test", wanted);
  const request = { valid: valid.identity, test: test.identity, alphas, loopCounts, betas };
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
    onTrial(trial, resumed) {
      trials.push(trial);
      job.onTrial?.(trial, resumed);
    },
  });
  const { best, stages } = await followRecipe({ alphas, loopCounts, betas }, evaluate);

  ticker.total = ticker.done + 2 * costOf(test);
  const testRun = (relaxation: Relaxation, into: OutputFolder) => {
    ticker.stage = `Testing ${describeRelaxation(relaxation)}`;
    return writeRun(test, { relaxation, sinkhornEvery: STRIDE }, into, ticker);
  };
  const baseline = await testRun(NO_RELAXATION, baselineFolder);
  const tuned = await testRun(best, tunedFolder);
  folder.commit({
    dataset: dataset.path,
    model: model.path,
    best,
    stages,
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
    warnings: [...new Set([...valid.warnings, ...test.warnings])],
  });
  return openTuning(folder.path);
}
