import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { type Job, Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import { shownUnit, tidy, withUnit } from "../base/units.ts";
import { formatForce } from "../formats/force/force-text.ts";
import { storeGeometry } from "../formats/geometry/geometry-file.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { requireSavedSetting, savedSettingWarnings } from "../formats/model/saved-setting.ts";
import { summarise, windowMetrics } from "../metrics/series.ts";
import { judge } from "../metrics/verdict.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { timeOfFrame } from "../scene/stepper.ts";
import { describeRelaxation, relaxationWarnings } from "../sph/relaxation.ts";
import { relaxationFrom } from "../sph/settings.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import { OutputFolder } from "../storage/output-folder.ts";
import { withDeparture } from "../trust/assess.ts";
import type { Trust } from "../trust/levels.ts";
import type { FrameSpace } from "./frames.ts";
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

interface RunSetup extends Omit<RolloutSetup, "recording"> {
  /** Gets the frames as they are written. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording) => void;
  /** What a prediction records besides. */
  describe?: (results: WindowResult[]) => PredictionRecord;
}

/** What a run's manifest says of it besides its windows' results. */
export interface RunHeader
  extends Pick<
    Run,
    | "dataset"
    | "model"
    | "dataFingerprint"
    | "split"
    | "steps"
    | "inputFrames"
    | "relaxation"
    | "trust"
    | "prediction"
    | "warnings"
  > {
  flow: FrameSpace & Pick<FlowMetadata, "force" | "plane">;
  /** Whether its windows may have outrun the solver's frames. */
  extrapolates: boolean;
}

/** Claims the folder for a run, and refuses at once if another result is in the way. */
export function claimRunFolder(request: object, path: string, overwrite: boolean, more: string[] = []): OutputFolder {
  const { manifest: manifestName, ...files } = RUN_FILES;
  return new OutputFolder({
    path,
    manifestName,
    kind: "run",
    request,
    files: [...Object.values(files), ...more],
    overwrite,
  });
}

export function runFolder(plan: Plan, settings: object, path: string, overwrite: boolean): OutputFolder {
  return claimRunFolder({ ...plan.identity, ...settings }, path, overwrite);
}

function failuresOf(result: WindowResult, steps: number) {
  const { unphysicalFromStep, inaccurateFromStep } = judge([result], steps);
  return { unphysicalFromStep, inaccurateFromStep, leavesRangeAtStep: result.departure?.step ?? null };
}

function trustAfter({ trust, inputFrames, flow }: RunHeader, results: WindowResult[]): Trust | undefined {
  const [first] = results
    .flatMap(({ departure, firstFrame, scene }) => (departure ? [{ ...departure, firstFrame, scene }] : []))
    .sort((a, b) => a.step - b.step);
  if (!trust || !first) return trust;
  const time = timeOfFrame(first.firstFrame + inputFrames - 1 + first.step, flow.frameTime, first.scene);
  return withDeparture(trust, first, withUnit(first.scene, time, "s", 3));
}

/** Puts the figures beside the staged frames, and returns the function that puts the whole run in place. */
export function stageResults(header: RunHeader, results: WindowResult[], folder: OutputFolder): () => Promise<Run> {
  const { flow, extrapolates, steps, ...own } = header;
  const { domain, dx, radius, frameTime, force, plane } = flow;
  const [{ scene, fluidParticles }] = results;
  const allSeries = results.map(({ series }) => series);
  const forces = results.map((result) => formatForce(result.scene.acceleration));
  const windows = results.map((result, k) => ({
    trajectory: result.trajectory,
    firstFrame: result.firstFrame,
    ...(forces.some((text) => text !== formatForce(force)) && { externalForce: forces[k] }),
    ...(!isDeepStrictEqual(result.scene, scene) && { scene: result.scene }),
    particles: result.particles,
    completedSteps: result.series.mse.length,
    ...(extrapolates && { referenceSteps: result.referenceSteps }),
    metrics: windowMetrics(result.series),
    blowUp: result.blowUp,
    failures: failuresOf(result, steps),
    wallStops: result.wallStops,
  }));
  folder.write(RUN_FILES.series, JSON.stringify({ formatVersion: FORMAT_VERSION, windows: allSeries }));
  folder.write(RUN_FILES.table, bandTable(allSeries, frameTime, scene));
  storeGeometry(
    results.map((result) => result.scene),
    folder,
  );
  const manifest = {
    ...own,
    externalForce: formatForce(force),
    steps,
    ...summarise(windows.map(({ metrics }) => metrics)),
    verdict: judge(results, steps, frameTime, shownUnit(scene, "s").name),
    trust: trustAfter(header, results),
    scene: { ...scene, dx, fluidParticles, fluidVolume: tidy(fluidParticles * dx ** domain.dim) },
    ...{ domain, dx, radius, frameTime, plane, windows },
  };
  return () => {
    folder.commit(manifest);
    return openRun(folder.path);
  };
}

/** Makes a run in the folder's staging area, and returns the function that puts it in place. */
export async function stageRun(
  plan: Plan,
  setup: RunSetup,
  folder: OutputFolder,
  ticker: Ticker,
): Promise<() => Promise<Run>> {
  const { dataset, model, identity, split, steps, trust, warnings, extrapolates } = plan;
  const results: WindowResult[] = [];
  {
    using recording = new Recording(await loadHdf5(), folder, dataset.flow.domain.dim, true);
    setup.onRecording?.(recording);
    for await (const result of rollWindows(plan, { ...setup, recording }, ticker)) results.push(result);
  }
  const header = {
    ...{ dataset: dataset.path, model: model.path, dataFingerprint: identity.dataset, inputFrames: model.spec.history },
    ...{ split, steps, relaxation: setup.relaxation, trust, warnings, extrapolates, flow: dataset.flow },
    prediction: setup.describe?.(results),
  };
  return stageResults(header, results, folder);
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
