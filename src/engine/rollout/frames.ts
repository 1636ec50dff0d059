// The frames of a run, finished or still being made, for whatever shows or exports them.

import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { SplitName } from "../base/splits.ts";
import { Arena } from "../compute/heap.ts";
import { type Dataset, openSplit } from "../formats/dataset/dataset.ts";
import { scenesIn } from "../formats/dataset/dataset-scene.ts";
import { groupName, type Trajectory, TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { parseForceText } from "../formats/force/force-text.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { inferScene } from "../inference/infer-scene.ts";
import { axisNames, type FlowMetadata } from "../models/common/flow-metadata.ts";
import type { Scene } from "../scene/scene.ts";
import type { GuideSettings, Stepper } from "../scene/stepper.ts";
import { departureReader } from "./departures.ts";
import { framesInMetres } from "./in-metres.ts";
import type { Plan } from "./plan.ts";
import type { Recording } from "./recording.ts";
import { RUN_ARRAYS, RUN_FILES, type Run } from "./run.ts";

export type Side = "predicted" | "reference";

/** Where and when a window's frames lie. */
export type FrameSpace = Pick<FlowMetadata, "domain" | "dx" | "radius" | "frameTime">;

export const spaceOf = ({ domain, dx, radius, frameTime }: FrameSpace): FrameSpace => ({
  domain,
  dx,
  radius,
  frameTime,
});

/** One window. Frame indices count from its first input frame. */
export interface WindowFrames extends Disposable {
  scene: Scene;
  space: FrameSpace;
  /** The guide whose one solve is the pressure of the predicted frames, if there is one. */
  guide?: GuideSettings;
  inputFrames: number;
  /** False for a dataset by itself. */
  isRun: boolean;
  /** The place of its first frame in the trajectory. */
  firstFrame: number;
  /** Only every so many frames are kept, and the others repeat those. Absent if all are. */
  stride?: number;
  types: Int32Array;
  ids: Int32Array;
  bodies?: Int32Array;
  /** The step at which each particle passed through a wall, or 0. */
  leakedAt(): Int32Array;
  length(side: Side): number;
  frame(side: Side, index: number): Float32Array;
  /** Of a predicted frame, where the run has kept that. */
  justBefore?(index: number): Stepper["justBefore"];
}

/** Runs `open` with an arena that closes if it fails, and otherwise when its result is disposed. */
export async function owning(
  open: (files: Arena) => Promise<Omit<WindowFrames, typeof Symbol.dispose>>,
): Promise<WindowFrames> {
  const files = new Arena();
  const close = () => files[Symbol.dispose]();
  try {
    return { ...framesInMetres(await open(files)), [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw error;
  }
}

export function storedFrames(run: Run, window: number): Promise<WindowFrames> {
  return owning(async (files) => {
    const library = await loadHdf5();
    const { domain, inputFrames } = run;
    const {
      completedSteps,
      referenceSteps = completedSteps,
      particles,
      firstFrame,
      externalForce = run.externalForce,
      scene = run.scene,
    } = run.windows[window];
    const length = (side: Side) => inputFrames + (side === "reference" ? referenceSteps : completedSteps);
    const name = groupName(window);
    const open = (side: Side) => {
      const file = files.own(new TrajectoryFile(library, join(run.path, RUN_FILES[side]), domain.dim));
      const trajectory = file.trajectory(name);
      if (trajectory.frames === length(side) && trajectory.types.length === particles) return { file, trajectory };
      throw file.refuse(`${name} is not the window that ${RUN_FILES.manifest} describes.`, "Make the run again.");
    };
    const sides = { predicted: open("predicted"), reference: open("reference") };
    const column = (array: string) => Int32Array.from(sides.predicted.file.array(name, array).rows(0, particles));
    const leakedAt = column(RUN_ARRAYS.leakedAt);
    const { types, bodies } = sides.predicted.trajectory;
    const force = parseForceText(externalForce, domain.dim);
    return {
      scene:
        scene ??
        inferScene({ ...run, types }, sides.predicted.trajectory.frame(0), force, axisNames(domain, run.plane)),
      space: spaceOf(run),
      guide: run.prediction?.guide,
      inputFrames,
      isRun: true,
      firstFrame,
      types,
      bodies,
      ids: column(RUN_ARRAYS.ids),
      leakedAt: () => leakedAt,
      length,
      frame: (side, index) => sides[side].trajectory.frame(index),
      justBefore: departureReader(library, run, files),
    };
  });
}

/** A window that is still being made, and the solver's frames from `firstFrame` of `trajectory` on. */
export interface GrowingWindow extends Pick<WindowFrames, "scene" | "space" | "guide" | "inputFrames" | "firstFrame"> {
  steps: number;
  trajectory: Trajectory;
}

/** The reference is whole from the start, and the prediction grows with `recording`, once there is one. */
export function growingFrames(
  open: (files: Arena) => Promise<GrowingWindow>,
  window: number,
  recording: () => Recording | undefined,
): Promise<WindowFrames> {
  return owning(async (files) => {
    const { trajectory, steps, space, ...own } = await open(files);
    const { inputFrames, firstFrame } = own;
    const made = () => recording()?.windows[window];
    return {
      ...own,
      space: spaceOf(space),
      isRun: true,
      types: trajectory.types,
      ids: trajectory.ids,
      bodies: trajectory.bodies,
      leakedAt: () => made()?.leakedAt ?? new Int32Array(trajectory.ids.length),
      length: (side) =>
        side === "reference"
          ? Math.min(inputFrames + steps, trajectory.frames - firstFrame)
          : Math.max(inputFrames, made()?.length ?? 0),
      frame: (side, index) =>
        (side === "predicted" && index >= inputFrames && recording()?.read(window, index)) ||
        trajectory.frame(firstFrame + index),
    };
  });
}

/** How `growingFrames` opens a window of a rollout. */
export function plannedWindow({ dataset, split, windows, steps, model }: Plan, window: number) {
  return async (files: Arena): Promise<GrowingWindow> => {
    const { trajectory: name, firstFrame } = windows[window];
    const trajectory = files.own(await openSplit(dataset, split)).trajectory(name);
    const scene = scenesIn(dataset, split)(name, trajectory);
    return { scene, space: dataset.flow, inputFrames: model.spec.history, firstFrame, steps, trajectory };
  };
}

/** A trajectory of a dataset by itself, so both sides are the same. */
export function datasetFrames(dataset: Dataset, split: SplitName, index: number): Promise<WindowFrames> {
  return owning(async (files) => {
    const file = files.own(await openSplit(dataset, split));
    const shape = file.shapes()[index];
    if (!shape) throw new InputError(file.path, `It has no trajectory ${index}.`, "Choose an earlier one.");
    const trajectory = file.trajectory(shape.name);
    return {
      scene: scenesIn(dataset, split)(shape.name, trajectory),
      space: spaceOf(dataset.flow),
      inputFrames: 1,
      isRun: false,
      firstFrame: 0,
      types: trajectory.types,
      ids: trajectory.ids,
      bodies: trajectory.bodies,
      leakedAt: () => new Int32Array(trajectory.ids.length),
      length: () => trajectory.frames,
      frame: (_, frame) => trajectory.frame(frame),
    };
  });
}
