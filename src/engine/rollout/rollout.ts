import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { requireSavedSetting, savedSettingWarnings } from "../formats/model/saved-setting.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { judge } from "../metrics/verdict.ts";
import { describeRelaxation } from "../sph/relaxation.ts";
import { relaxationFrom } from "../sph/settings.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { costOf, type Inputs, openInputs, type Plan, planRollout } from "./plan.ts";
import { Recording } from "./recording.ts";
import { bandTable, openRun, RUN_FILES, type Run } from "./run.ts";
import { rolloutSettings } from "./settings.ts";
import { type RolloutSetup, rollWindows, type WindowResult } from "./windows.ts";

export interface RolloutOptions extends Inputs, z.input<typeof rolloutSettings> {
  /** The folder of the run. */
  out: string;
}

interface RunSetup extends Omit<RolloutSetup, "sink"> {
  /** Gets the frames as they are written. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording) => void;
}

async function recordFrames(
  plan: Plan,
  setup: RunSetup,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<WindowResult[]> {
  using sink = new Recording(await loadHdf5(), folder, plan.dataset.flow.domain.dim);
  setup.onRecording?.(sink);
  const results: WindowResult[] = [];
  for await (const result of rollWindows(plan, { ...setup, sink }, ticker)) results.push(result);
  return results;
}

/** Claims the folder for a run, and refuses at once if another result is in the way. */
export function runFolder(plan: Plan, settings: object, path: string, overwrite: boolean): OutputFolder {
  const { manifest: manifestName, ...files } = RUN_FILES;
  const request = { ...plan.identity, ...settings };
  return new OutputFolder({ path, manifestName, kind: "run", request, files: Object.values(files), overwrite });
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
  const windows = results.map(({ trajectory, firstFrame, particles, referenceSteps, series, blowUp, wallStops }) => ({
    trajectory,
    firstFrame,
    particles,
    completedSteps: series.mse.length,
    ...(plan.extrapolates && { referenceSteps }),
    metrics: windowMetrics(series),
    blowUp,
    wallStops,
  }));
  folder.write(RUN_FILES.series, JSON.stringify({ formatVersion: FORMAT_VERSION, windows: allSeries }));
  folder.write(RUN_FILES.table, bandTable(allSeries, frameTime));
  const manifest = {
    dataset: plan.dataset.path,
    model: plan.model.path,
    dataFingerprint: plan.identity.dataset,
    externalForce: formatForce(force),
    split: plan.split,
    steps: plan.steps,
    inputFrames: plan.model.spec.history,
    relaxation: setup.relaxation,
    ...summarise(windows.map(({ metrics }) => metrics)),
    verdict: judge(results, plan.steps),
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
export async function rollout(options: RolloutOptions, job: Job = {}): Promise<Run> {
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
  if (saved) plan.warnings.push(...savedSettingWarnings(model, saved));
  ticker.stage = `Rollout with ${describeRelaxation(setup.relaxation)}`;
  ticker.total = costOf(plan);
  using folder = runFolder(plan, setup.relaxation, out, settings.overwrite);
  return await writeRun(plan, setup, folder, ticker);
}
