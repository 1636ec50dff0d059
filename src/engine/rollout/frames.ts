// The frames of a run, finished or still being made, for whatever shows or exports them.

import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { SplitName } from "../base/splits.ts";
import { Arena } from "../compute/heap.ts";
import { type Dataset, flowOf, openSplit } from "../formats/dataset/dataset.ts";
import { groupName, TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { parseForceText } from "../formats/force/force-text.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { axisNames, type FlowMetadata } from "../models/common/flow-metadata.ts";
import type { Domain } from "../space/domain.ts";
import type { ExternalForce } from "../space/force.ts";
import type { Plan } from "./plan.ts";
import type { Recording } from "./recording.ts";
import { RUN_ARRAYS, RUN_FILES, type Run } from "./run.ts";

export type Side = "predicted" | "reference";

export interface Scene {
  domain: Domain;
  dx: number;
  radius: number;
  frameTime: number;
  inputFrames: number;
  /** The axes' names. A 2D flow keeps those of the files that it was imported from. */
  axes: string[];
}

function sceneOf(
  { domain, dx, radius, frameTime, plane }: Pick<FlowMetadata, "domain" | "dx" | "radius" | "frameTime" | "plane">,
  inputFrames: number,
): Scene {
  return { domain, dx, radius, frameTime, inputFrames, axes: axisNames(domain, plane) };
}

/** One window. Frame indices count from its first input frame. */
export interface WindowFrames extends Disposable {
  scene: Scene;
  /** False for a dataset by itself. */
  isRun: boolean;
  /** The place of its first frame in the trajectory. */
  firstFrame: number;
  force: ExternalForce | undefined;
  types: Int32Array;
  ids: Int32Array;
  /** The step at which each particle passed through a wall, or 0. */
  leakedAt(): Int32Array;
  length(side: Side): number;
  frame(side: Side, index: number): Float32Array;
}

/** Runs `open` with an arena that closes if it fails, and otherwise when its result is disposed. */
async function owning(
  open: (files: Arena) => Promise<Omit<WindowFrames, typeof Symbol.dispose>>,
): Promise<WindowFrames> {
  const files = new Arena();
  const close = () => files[Symbol.dispose]();
  try {
    return { ...(await open(files)), [Symbol.dispose]: close };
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
    return {
      scene: sceneOf(run, inputFrames),
      isRun: true,
      firstFrame,
      force: parseForceText(externalForce, domain.dim),
      types: sides.predicted.trajectory.types,
      ids: column(RUN_ARRAYS.ids),
      leakedAt: () => leakedAt,
      length,
      frame: (side, index) => sides[side].trajectory.frame(index),
    };
  });
}

/** The reference is whole from the start, and the prediction grows with `recording`, once there is one. */
export function plannedFrames(
  plan: Plan,
  window: number,
  recording: () => Recording | undefined,
): Promise<WindowFrames> {
  return owning(async (files) => {
    const inputFrames = plan.model.spec.history;
    const { trajectory: name, firstFrame } = plan.windows[window];
    const trajectory = files.own(await openSplit(plan.dataset, plan.split)).trajectory(name);
    const made = () => recording()?.windows[window];
    return {
      scene: sceneOf(plan.dataset.flow, inputFrames),
      isRun: true,
      firstFrame,
      force: flowOf(plan.dataset, plan.split, name).force,
      types: trajectory.types,
      ids: trajectory.ids,
      leakedAt: () => made()?.leakedAt ?? new Int32Array(trajectory.ids.length),
      length: (side) =>
        side === "reference"
          ? Math.min(inputFrames + plan.steps, trajectory.frames - firstFrame)
          : Math.max(inputFrames, made()?.length ?? 0),
      frame: (side, index) =>
        (side === "predicted" && index >= inputFrames && recording()?.read(window, index)) ||
        trajectory.frame(firstFrame + index),
    };
  });
}

/** A trajectory of a dataset by itself, so both sides are the same. */
export function datasetFrames(dataset: Dataset, split: SplitName, index: number): Promise<WindowFrames> {
  return owning(async (files) => {
    const file = files.own(await openSplit(dataset, split));
    const shape = file.shapes()[index];
    if (!shape) throw new InputError(file.path, `It has no trajectory ${index}.`, "Choose an earlier one.");
    const trajectory = file.trajectory(shape.name);
    return {
      scene: sceneOf(dataset.flow, 1),
      isRun: false,
      firstFrame: 0,
      force: flowOf(dataset, split, shape.name).force,
      types: trajectory.types,
      ids: trajectory.ids,
      leakedAt: () => new Int32Array(trajectory.ids.length),
      length: () => trajectory.frames,
      frame: (_, frame) => trajectory.frame(frame),
    };
  });
}
