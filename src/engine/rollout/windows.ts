// Runs a stepper over one window, and shows each frame to the observers.

import { BlowUpError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import { flowOf, openSplit } from "../formats/dataset/dataset.ts";
import { scenesIn } from "../formats/dataset/dataset-scene.ts";
import type { Trajectory } from "../formats/dataset/trajectories.ts";
import { type Detail, Recorder } from "../metrics/recorder.ts";
import type { JudgedWindow } from "../metrics/verdict.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { Scene } from "../scene/scene.ts";
import { type Observer, type Stepper, timeOfFrame } from "../scene/stepper.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import type { Departure, InputWatch } from "../trust/inputs.ts";
import { type KnownFrames, LearnedStepper } from "./learned-stepper.ts";
import type { Plan, Window } from "./plan.ts";

/** A window that is ready to be run. */
export interface Course extends Window {
  scene: Scene;
  particles: Particles;
  frameTime: number;
  steps: number;
  stepper: Stepper & { watch?: InputWatch };
  /** The frames that it starts from, and the solver's from the first of those on. */
  inputs: Float32Array[];
  reference: KnownFrames;
  /** Whether its frames are compared with the solver's, and whether they are the solver's own. */
  isCompared: boolean;
  isSolver?: boolean;
}

export interface WindowResult extends Window, JudgedWindow {
  scene: Scene;
  particles: number;
  /** The completed steps that the data has a frame for. */
  referenceSteps: number;
  /** The time that the steps took, without observing them. */
  stepSeconds: number;
  /** Where the model's inputs leave the range of its training. */
  departure?: Departure;
}

/** Ticks once per step. A blow-up ends the window, and is part of its result. */
export async function runCourse(
  course: Course,
  detail: Detail,
  observers: Observer[],
  ticker: Ticker,
): Promise<WindowResult> {
  const { trajectory, firstFrame, scene, particles, frameTime, steps, stepper, inputs, reference: known } = course;
  const timeOf = (index: number) => timeOfFrame(firstFrame + index, frameTime, scene);
  const referenceAt = (index: number) => (index < known.length ? known.frame(index) : undefined);
  for (const [index, positions] of inputs.entries()) {
    const frame = { step: index + 1 - inputs.length, time: timeOf(index), positions, reference: referenceAt(index) };
    for (const observer of observers) observer.see(frame);
  }

  const last = inputs.length - 1;
  using recorder = new Recorder(particles, frameTime, detail, inputs[last], referenceAt(last));
  // A trial is judged by its figures alone.
  const watch = typeof detail === "object" ? stepper.watch : undefined;
  let blowUp: JudgedWindow["blowUp"] = null;
  let [wallStops, stepSeconds] = [0, 0];
  for (let step = 1; step <= steps; step++) {
    try {
      const [reference, startedAt] = [referenceAt(last + step), ticker.seconds];
      const positions = await stepper.advanceTo((last + step) * frameTime);
      stepSeconds += ticker.seconds - startedAt;
      ticker.during(() => {
        recorder.record(positions, course.isCompared ? reference : undefined);
        const frame = { step, time: timeOf(last + step), positions, reference, leakedAt: recorder.leaks.leakedAt };
        for (const observer of [watch, ...observers]) observer?.see(frame, stepper);
      });
      wallStops += stepper.wallStops ?? 0;
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      blowUp = { step, cause: error.message };
      ticker.skip(steps - step + 1);
      break;
    }
    await ticker.tick();
  }
  const { series } = recorder;
  if (course.isSolver && !course.isCompared) series.referenceCompressedShare = series.compressedShare;
  return {
    ...{ trajectory, firstFrame, scene, series, blowUp, stepSeconds, isSolver: course.isSolver },
    hasNoSolver: inputs.length === 1 && !course.isCompared,
    particles: particles.types.length,
    fluidParticles: particles.types.filter((type) => type === FLUID).length,
    referenceSteps: Math.min(series.mse.length, known.length - inputs.length),
    departure: watch?.departure,
    ...(stepper.wallStops !== undefined && { wallStops }),
  };
}

/** A trajectory from `firstFrame` on. The stepper and the observers ask for the same frame, which is read once. */
export function framesFrom(trajectory: Trajectory, firstFrame = 0): KnownFrames {
  let last: { index: number; frame: Float32Array } | undefined;
  return {
    types: trajectory.types,
    length: trajectory.frames - firstFrame,
    from: { index: firstFrame, start: () => trajectory.frame(0) },
    frame(index) {
      if (last?.index !== index) last = { index, frame: trajectory.frame(firstFrame + index) };
      return last.frame;
    },
  };
}

/** It keeps the frames of windows. */
export interface WindowRecorder extends Observer {
  begin(particles: Pick<Trajectory, "types" | "ids"> & { bodies?: Int32Array }): void;
  end(): void;
}

export interface RolloutSetup {
  relaxation: Relaxation;
  detail: Detail;
  recording?: WindowRecorder;
}

/** Rolls out the plan's windows one after another. */
export async function* rollWindows(
  plan: Plan,
  { relaxation, detail, recording }: RolloutSetup,
  ticker: Ticker,
): AsyncGenerator<WindowResult> {
  const { dataset, split, model, guarded, steps, scale } = plan;
  await activateDevice(ARCHITECTURES[model.spec.architecture]);
  using file = await openSplit(dataset, split);
  const sceneAt = scenesIn(dataset, split);
  let open: { trajectory: Trajectory; scene: Scene } | undefined;
  for (const window of plan.windows) {
    if (!open || window.firstFrame === 0) {
      const trajectory = file.trajectory(window.trajectory);
      open = { trajectory, scene: sceneAt(window.trajectory, trajectory) };
    }
    const { trajectory, scene } = open;
    const flow = flowOf(dataset, split, window.trajectory);
    const reference = framesFrom(trajectory, window.firstFrame);
    using stepper = new LearnedStepper({ model, relaxation, guarded, scale }, flow, scene, reference, ticker);
    const course = {
      ...{ ...window, scene, steps, stepper, reference, frameTime: flow.frameTime, isCompared: !plan.extrapolates },
      particles: { domain: flow.domain, dx: flow.dx, types: trajectory.types },
      inputs: Array.from({ length: model.spec.history }, (_, k) => reference.frame(k)),
    };
    recording?.begin(trajectory);
    const result = await runCourse(course, detail, recording ? [recording] : [], ticker);
    recording?.end();
    yield result;
  }
}
