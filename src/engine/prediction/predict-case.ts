// Runs a stepper on a scene, and observes it: the frames are written, and the gauges read, as they are made.

import { createHash } from "node:crypto";
import type { Ticker } from "../base/job.ts";
import { mean } from "../base/lists.ts";
import { Arena } from "../compute/heap.ts";
import { groupName } from "../formats/dataset/trajectories.ts";
import { storeGeometry } from "../formats/geometry/geometry-file.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { type SavedSetting, savedSettingWarnings, settingIn } from "../formats/model/saved-setting.ts";
import type { GaugeResult } from "../gauges/curves.ts";
import { GaugeObserver } from "../gauges/observer.ts";
import { depthError } from "../metrics/depth.ts";
import { STRIDE } from "../metrics/series.ts";
import type { Model } from "../models/model.ts";
import { DEPARTURES_FILE, departureWriter } from "../rollout/departures.ts";
import type { GrowingWindow } from "../rollout/frames.ts";
import { Recording } from "../rollout/recording.ts";
import { claimRunFolder, type RolloutJob, stageResults } from "../rollout/rollout.ts";
import { type PredictionRecord, READINGS_FILE, RUN_FILES, type Run } from "../rollout/run.ts";
import { runCourse } from "../rollout/windows.ts";
import { type Observer, replay } from "../scene/stepper.ts";
import { geometrySentences } from "../simulation/geometry-checks.ts";
import { keptTypes } from "../simulation/setup.ts";
import { selectRows } from "../space/particles.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { refuseFullDisk } from "../storage/files.ts";
import { FORMAT_VERSION } from "../storage/manifest.ts";
import type { OutputFolder } from "../storage/output-folder.ts";
import type { Trust } from "../trust/levels.ts";
import { latticePlanOf } from "./lattice-plan.ts";
import { planScene, type ScenePlan } from "./plan.ts";
import type { Refinement } from "./refinement.ts";
import { type PredictSettings, SOLVER } from "./settings.ts";
import { openReference, startScene } from "./start.ts";

export interface Prediction extends Run {
  trust: Trust;
  prediction: PredictionRecord;
  scene: NonNullable<Run["scene"]>;
  /** The case's, in its order. */
  gauges: GaugeResult[];
  /** With `refine`. */
  refinement?: Refinement;
}

/** What a prediction needs besides its case or its dataset. */
export interface PredictionTask {
  /** Without one, the solver makes every frame. */
  model: Model | undefined;
  saved: SavedSetting | undefined;
  settings: PredictSettings;
  out: string;
  overwrite: boolean;
  ticker: Ticker;
  onPlan?: RolloutJob["onPlan"];
  /** Gets about how many seconds it will take on two cores, before any work, if that is known. */
  onEstimate?: (seconds: number) => void;
  /** Gets a sentence on the size of each geometry file, before any work. */
  onGeometry?: (sentence: string) => void;
  /** Gets the frames as they are written, and the way to open their window. They can be read until the run is finished or stopped. */
  onRecording?: (recording: Recording, open: (files: Arena) => Promise<GrowingWindow>) => void;
}

export function settingWarnings({ model, saved }: Pick<PredictionTask, "model" | "saved">): string[] {
  if (!model) return [];
  return saved
    ? savedSettingWarnings(model, saved)
    : ["No relaxation is saved with this model, so none is used, and the particles may clump. Tune it with `save`."];
}

/** The time of one step, if the run has to keep its departures. */
function stepTimeOf({ model, setup }: ScenePlan): number | undefined {
  const plan = model && latticePlanOf(model, setup);
  return plan?.isThick ? setup.frameTime / plan.stepsPerFrame : undefined;
}

/** Stages the frames of the run and of the solver. */
async function record(plan: ScenePlan, task: PredictionTask, gauges: GaugeObserver, folder: OutputFolder) {
  const { setup, flow, inputFrames, frames, model } = plan;
  const { saved, settings, ticker } = task;
  const [{ scene }, { check }, steps] = [setup, settings, frames - inputFrames];
  const path = folder.stagedPath(RUN_FILES.reference);
  const readsReference = check && Object.keys(scene.gauges).length > 0;
  ticker.total = steps + (readsReference ? frames : 0);
  using arena = new Arena();
  const start = await startScene(plan, { ...settings, saved, path, arena, ticker });
  const { types } = start.reference;
  const particles = { domain: flow.domain, dx: flow.dx, types };
  const recording = arena.own(new Recording(await loadHdf5(), folder, flow.domain.dim, false));
  recording.begin({ types, ids: types.map((_, id) => id) });
  task.onRecording?.(recording, async (files) => {
    return {
      scene,
      space: flow,
      guide: model && latticePlanOf(model, setup).spec.guide,
      inputFrames,
      firstFrame: 0,
      steps,
      trajectory: await openReference(plan, path, files),
    };
  });

  const depthErrors: number[] = [];
  const depths: Observer = {
    see: ({ step, positions, reference }) =>
      step > 0 && reference && depthErrors.push(depthError(particles, positions, reference)),
  };
  const departures = stepTimeOf(plan) ? [departureWriter(await loadHdf5(), folder, particles, arena)] : [];
  ticker.stage = model ? "Predicting" : "Simulating the scene with the solver";
  const window = {
    trajectory: groupName(0),
    firstFrame: 0,
    frameTime: flow.frameTime,
    isCompared: check,
    isSolver: !model,
  };
  const course = { ...start, ...window, scene, particles, steps };
  const result = await runCourse(course, { sinkhornEvery: STRIDE }, [recording, gauges, depths, ...departures], ticker);
  recording.end();
  const curves = gauges.takeCurves();
  const solved = readsReference
    ? await gauges.follow(replay(start.reference.frame, flow.frameTime), 0, frames, ticker)
    : undefined;
  return {
    result,
    readings: gauges.results(curves, solved),
    replaced: start.replaced,
    seconds: start.startSeconds + result.stepSeconds,
    check: check ? { depthError: mean(depthErrors), solverSeconds: start.seconds } : null,
  };
}

/** Predicts the case in `text`, which `path` names in messages. `planned` is its plan, if that has been made already. */
export async function predictCase(
  path: string,
  text: string,
  task: PredictionTask,
  planned?: ScenePlan,
): Promise<Prediction> {
  const { model, settings, ticker } = task;
  const { check, seed } = settings;
  const plan = planned ?? ticker.during(() => planScene(path, text, model, settings));
  const { setup, flow, frames, inputFrames, trust } = plan;
  const saved = settingIn(setup.scene, flow.dx, task.saved);
  const start = selectRows(setup.positions, flow.domain.dim, setup.kept);
  const names = Object.keys(setup.scene.gauges);
  using gauges = new GaugeObserver(setup.scene, { ...flow, types: keptTypes(setup) }, flow.frameTime, names, start, {
    guide: task.model?.spec.guide,
  });
  const warnings = [...plan.warnings, ...gauges.warnings, ...settingWarnings(task), ...trust.reasons];
  const spacing = inputFrames > 1 ? {} : { dx: flow.dx };
  const request = {
    scene: setup.case,
    model: model?.fingerprint ?? SOLVER,
    frames,
    seed,
    relaxation: saved?.relaxation,
    ...spacing,
  };
  const stepTime = stepTimeOf(plan);
  const more = [...(names.length > 0 ? [READINGS_FILE] : []), ...(stepTime ? [DEPARTURES_FILE] : [])];
  using folder = claimRunFolder(request, task.out, task.overwrite, more);
  refuseFullDisk(
    folder.path,
    start.byteLength * frames * (1 + Number(check) + (stepTime ? 2 : 0)),
    "Free some space, or give a shorter `duration`.",
  );
  // Now, because the files may be changed while the run is made.
  storeGeometry([setup.scene], folder);
  for (const sentence of geometrySentences(setup.scene)) task.onGeometry?.(sentence);
  task.onPlan?.(warnings);
  if (plan.seconds !== undefined) task.onEstimate?.(plan.seconds);

  const { result, readings, replaced, ...times } = await record(plan, { ...task, saved }, gauges, folder);
  if (names.length > 0)
    folder.write(READINGS_FILE, JSON.stringify({ formatVersion: FORMAT_VERSION, gauges: readings }));
  const data = JSON.stringify([setup.case, flow.dx, seed, inputFrames, check && frames]);
  const header = {
    ...{ dataset: path, model: model?.path ?? SOLVER, split: "test" as const, flow, inputFrames, trust },
    dataFingerprint: createHash("sha256").update(data).digest("hex").slice(0, 16),
    steps: frames - inputFrames,
    extrapolates: !check,
    relaxation: saved?.relaxation ?? NO_RELAXATION,
    warnings: [...warnings, ...replaced],
    prediction: {
      caseText: text,
      scene: setup.case,
      settings,
      units: plan.scale,
      stepTime,
      ...times,
      ...(!model && { isSolver: true }),
      ...(model?.spec.guide && { guide: latticePlanOf(model, setup).spec.guide }),
    },
  };
  return { ...(await stageResults(header, [result], folder)()), gauges: readings } as Prediction;
}
