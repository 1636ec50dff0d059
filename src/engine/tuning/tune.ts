import { join } from "node:path";
import type { z } from "zod";
import { OutputFolder } from "../formats/output-folder.ts";
import type { Run } from "../formats/run.ts";
import { openTuning, TrialStore, TUNING_FILES, type Tuning } from "../formats/tuning.ts";
import { type Job, Ticker } from "../job.ts";
import { METRIC_NAMES, type Metrics, mapKeys } from "../metrics/names.ts";
import { STRIDE, summarise, windowMetrics } from "../metrics/series.ts";
import { type Inputs, openInputs, type Plan, planRollout } from "../rollout/plan.ts";
import { runFolder, writeRun } from "../rollout/rollout.ts";
import { rollWindows } from "../rollout/windows.ts";
import { parseSettings, tuneSettings } from "../settings.ts";
import { describeRelaxation, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { followRecipe } from "./recipe.ts";
import { scoreOf, type Trial } from "./trial.ts";

export interface TuneOptions extends Inputs, z.input<typeof tuneSettings> {
  /** The folder of the tuning. Trials that it already holds are reused. */
  out: string;
}

export interface TuneJob extends Job {
  /** Called once for each setting. `resumed` is true for one that an earlier call had saved. */
  onTrial?: (trial: Trial, resumed: boolean) => void;
}

const costOf = (plan: Plan) => plan.windows.length * plan.steps;

async function runTrial(plan: Plan, relaxation: Relaxation, ticker: Ticker): Promise<Trial> {
  const windows: Metrics[] = [];
  let blowUp: Trial["blowUp"] = null;
  for await (const result of rollWindows(plan, { relaxation, sinkhornEvery: STRIDE }, ticker)) {
    blowUp = result.blowUp && { window: windows.length, ...result.blowUp };
    windows.push(windowMetrics(result.series));
    if (blowUp) break;
  }
  return {
    ...relaxation,
    metrics: summarise(windows).metrics,
    windows,
    blowUp,
    score: blowUp ? null : scoreOf(windows),
  };
}

function improvement(baseline: Run, tuned: Run): Metrics {
  const comparable = !baseline.verdict.blowUp && !tuned.verdict.blowUp;
  return mapKeys(METRIC_NAMES, (name) => {
    const [before, after] = [baseline.metrics[name], tuned.metrics[name]];
    return comparable && before !== null && after ? before / after : null;
  });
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

  const store = new TrialStore(folder.path, valid.identity);
  const trials = new Map<string, Trial>();
  const { best, stages } = await followRecipe({ alphas, loopCounts, betas }, async (relaxation, ahead) => {
    const name = describeRelaxation(relaxation);
    const known = trials.get(name);
    if (known) return known;
    const saved = store.load(relaxation);
    ticker.stage = `Trying ${name}`;
    ticker.total = ticker.done + (1 + ahead) * costOf(valid) + 2 * costOf(test);
    const trial = saved ?? (await runTrial(valid, relaxation, ticker));
    if (!saved) store.save(trial);
    trials.set(name, trial);
    job.onTrial?.(trial, saved !== undefined);
    return trial;
  });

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
    trials: [...trials.values()],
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
