import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { flowOf } from "../formats/dataset/dataset.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { requireSavedSetting, savedSettingWarnings } from "../formats/model/saved-setting.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { judge } from "../metrics/verdict.ts";
import { describeRelaxation, relaxationWarnings } from "../sph/relaxation.ts";
import { relaxationFrom } from "../sph/settings.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { withDeparture } from "../trust/assess.ts";
import type { Trust } from "../trust/levels.ts";
import { costOf, type Inputs, openInputs, type Plan, planRollout } from "./plan.ts";
import { Recording } from "./recording.ts";
import { bandTable, openRun, type PredictionRecord, RUN_FILES, type Run } from "./run.ts";
import { rolloutSettings } from "./settings.ts";
import { type RolloutSetup, rollWindows, type WindowResult } from "./windows.ts";

export interface RolloutOptions extends Inputs, z.input<typeof rolloutSettings> {
  /** The folder of the run. */
  out: string;
}

export interface RolloutJob extends Job {
  /** Called before any work, with the warnings about the model and the data. The result has them too. */
  onPlan?: (warnings: string[]) => void;
}

interface RunSetup extends Omit<RolloutSetup, "sink"> {
  /** Gets the frames as they are written. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording, plan: Plan) => void;
  /** What a prediction records besides. */
  describe?: (results: WindowResult[]) => PredictionRecord;
}

async function recordFrames(
  plan: Plan,
  setup: RunSetup,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<WindowResult[]> {
  using sink = new Recording(await loadHdf5(), folder, plan.dataset.flow.domain.dim);
  setup.onRecording?.(sink, plan);
  const results: WindowResult[] = [];
  for await (const result of rollWindows(plan, { ...setup, sink }, ticker)) results.push(result);
  return results;
}

/** Claims the folder for a run, and refuses at once if another result is in the way. */
export function claimRunFolder(request: object, path: string, overwrite: boolean): OutputFolder {
  const { manifest: manifestName, ...files } = RUN_FILES;
  return new OutputFolder({ path, manifestName, kind: "run", request, files: Object.values(files), overwrite });
}

export function runFolder(plan: Plan, settings: object, path: string, overwrite: boolean): OutputFolder {
  return claimRunFolder({ ...plan.identity, ...settings }, path, overwrite);
}

function failuresOf(result: WindowResult, steps: number) {
  const { unphysicalFromStep, inaccurateFromStep } = judge([result], steps);
  return { unphysicalFromStep, inaccurateFromStep, leavesRangeAtStep: result.departure?.step ?? null };
}

function trustAfter({ trust, model, dataset }: Plan, results: WindowResult[]): Trust | undefined {
  const [first] = results
    .flatMap(({ departure, firstFrame }) => (departure ? [{ ...departure, firstFrame }] : []))
    .sort((a, b) => a.step - b.step);
  if (!trust || !first) return trust;
  return withDeparture(trust, first, (first.firstFrame + model.spec.history - 1 + first.step) * dataset.flow.frameTime);
}

/** Makes a run in the folder's staging area, and returns the function that puts it in place. */
export async function stageRun(
  plan: Plan,
  setup: RunSetup,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<() => Promise<Run>> {
  const results = await recordFrames(plan, setup, folder, ticker);
  const { domain, dx, radius, frameTime, force, plane } = plan.dataset.flow;
  const allSeries = results.map(({ series }) => series);
  const windows = results.map(
    ({ trajectory, firstFrame, particles, referenceSteps, series, blowUp, wallStops }, k) => ({
      trajectory,
      firstFrame,
      ...(plan.dataset.forces && { externalForce: formatForce(flowOf(plan.dataset, plan.split, trajectory).force) }),
      particles,
      completedSteps: series.mse.length,
      ...(plan.extrapolates && { referenceSteps }),
      metrics: windowMetrics(series),
      blowUp,
      failures: failuresOf(results[k], plan.steps),
      wallStops,
    }),
  );
  folder.write(RUN_FILES.series, JSON.stringify({ formatVersion: FORMAT_VERSION, windows: allSeries }));
  folder.write(RUN_FILES.table, bandTable(allSeries, frameTime));
  const manifest = {
    dataset: plan.source ?? plan.dataset.path,
    model: plan.model.path,
    dataFingerprint: plan.identity.dataset,
    externalForce: formatForce(force),
    split: plan.split,
    steps: plan.steps,
    inputFrames: plan.model.spec.history,
    relaxation: setup.relaxation,
    ...summarise(windows.map(({ metrics }) => metrics)),
    verdict: judge(results, plan.steps, frameTime),
    trust: trustAfter(plan, results),
    prediction: setup.describe?.(results),
    warnings: plan.warnings,
    domain,
    dx,
    radius,
    frameTime,
    plane,
    windows,
  };
  return () => {
    folder.commit(manifest);
    return openRun(folder.path);
  };
}

export async function writeRun(plan: Plan, setup: RunSetup, folder: OutputFolder, ticker: Ticker): Promise<Run> {
  return (await stageRun(plan, setup, folder, ticker))();
}

/** Rolls a model out over a dataset, measures every step, and saves the run. A blow-up is a result, not an error. */
export async function rollout(options: RolloutOptions, job: RolloutJob = {}): Promise<Run> {
  const { dataset: _dataset, model: _model, externalForce: _force, out, ...rest } = options;
  const settings = parseSettings(rolloutSettings, rest);
  if (
    settings.tuned &&
    (settings.alpha ?? settings.loops ?? settings.method ?? (settings.beta || undefined)) !== undefined
  ) {
    throw new InputError(
      undefined,
      "`tuned` takes α, l, β and the method from the model.",
      "Give either `tuned` or those.",
    );
  }
  const given = relaxationFrom(settings);
  const ticker = new Ticker(job);
  const { dataset, model } = await openInputs(options);
  const saved = settings.tuned ? requireSavedSetting(model) : undefined;
  const setup = { relaxation: saved?.relaxation ?? given, detail: { sinkhornEvery: settings.sinkhornEvery } };
  const plan = await planRollout(dataset, model, settings.split, {
    ...settings,
    guard: settings.guard ?? saved?.guard,
  });
  plan.warnings.push(...relaxationWarnings(setup.relaxation));
  if (saved) plan.warnings.push(...savedSettingWarnings(model, saved));
  ticker.stage = `Rollout with ${describeRelaxation(setup.relaxation)}`;
  ticker.total = costOf(plan);
  using folder = runFolder(plan, setup.relaxation, out, settings.overwrite);
  job.onPlan?.(plan.warnings);
  return await writeRun(plan, setup, folder, ticker);
}
