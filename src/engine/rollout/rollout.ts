import type { z } from "zod";
import { InputError } from "../errors.ts";
import { formatForce } from "../formats/force-text.ts";
import { loadHdf5 } from "../formats/hdf5.ts";
import { FORMAT_VERSION } from "../formats/manifest.ts";
import { OutputFolder } from "../formats/output-folder.ts";
import { bandTable, openRun, RUN_FILES, type Run } from "../formats/run.ts";
import { requireSavedSetting, savedSettingWarnings } from "../formats/saved-setting.ts";
import { type Job, Ticker } from "../job.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { judge } from "../metrics/verdict.ts";
import { parseSettings } from "../parsing.ts";
import { relaxationFrom, rolloutSettings } from "../settings.ts";
import { describeRelaxation } from "../sph/relaxation.ts";
import { costOf, type Inputs, openInputs, type Plan, planRollout } from "./plan.ts";
import { Recording } from "./recording.ts";
import { type Course, rollWindows, type WindowResult } from "./windows.ts";

export interface RolloutOptions extends Inputs, z.input<typeof rolloutSettings> {
  /** The folder of the run. */
  out: string;
}

interface RunCourse extends Omit<Course, "sink"> {
  /** Gets the frames as they are written. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording) => void;
}

async function recordFrames(
  plan: Plan,
  course: RunCourse,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<WindowResult[]> {
  using sink = new Recording(await loadHdf5(), folder, plan.dataset.flow.domain.dim);
  course.onRecording?.(sink);
  const results: WindowResult[] = [];
  for await (const result of rollWindows(plan, { ...course, sink }, ticker)) results.push(result);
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
  course: RunCourse,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<() => Promise<Run>> {
  const results = await recordFrames(plan, course, folder, ticker);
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
    relaxation: course.relaxation,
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

export async function writeRun(plan: Plan, course: RunCourse, folder: OutputFolder, ticker: Ticker): Promise<Run> {
  return (await stageRun(plan, course, folder, ticker))();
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
      "tuned takes α, l, β and the method from the model.",
      "Give either tuned or those.",
    );
  }
  const given = relaxationFrom(settings);
  const ticker = new Ticker(job);
  const { dataset, model } = await openInputs(options);
  const saved = settings.tuned ? requireSavedSetting(model) : undefined;
  const course = { relaxation: saved?.relaxation ?? given, detail: { sinkhornEvery: settings.sinkhornEvery } };
  const plan = await planRollout(dataset, model, settings.split, {
    ...settings,
    guard: settings.guard ?? saved?.guard,
  });
  if (saved) plan.warnings.push(...savedSettingWarnings(model, saved));
  ticker.stage = `Rollout with ${describeRelaxation(course.relaxation)}`;
  ticker.total = costOf(plan);
  using folder = runFolder(plan, course.relaxation, out, settings.overwrite);
  return await writeRun(plan, course, folder, ticker);
}
