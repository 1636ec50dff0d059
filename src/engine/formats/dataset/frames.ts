// A dataset's frames, as the library offers them.
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { type Handle, handleFor } from "../../base/handle.ts";
import { parseSettings } from "../../base/parsing.ts";
import { SPLITS, type SplitName } from "../../base/splits.ts";
import type { ParticleOptions } from "../../space/given.ts";
import { type Dataset, datasetFrom, openSplit } from "./dataset.ts";
import type { Trajectory, TrajectoryFile } from "./trajectories.ts";

export interface TrajectoryOptions {
  dataset: Dataset | string;
  /** Default: test. */
  split?: SplitName;
  /** Which trajectory of the split, counted from 0. Default: 0. */
  index?: number;
}

/** One trajectory, whose frames are read as they are asked for. Padding is left out. */
export interface TrajectoryReader extends Handle {
  /** What `relax`, `createRelaxer` and `scoreFrames` need to know, to be spread into their options. */
  readonly particles: Required<ParticleOptions> & { types: Int32Array };
  readonly frameCount: number;
  /** The simulated time from one frame to the next. */
  readonly frameTime: number;
  /** A new flat array: x₀, y₀, (z₀,) x₁, … */
  frame(index: number): Float32Array;
}

const trajectorySettings = z.object({ split: z.enum(SPLITS).default("test"), index: z.int().min(0).default(0) });

function checkIndex(path: string, thing: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new InputError(path, `There is no ${thing} ${index}.`, `Give a whole number from 0 to ${count - 1}.`);
}

/** Closes the file if the trajectory cannot be had. */
function trajectoryAt(file: TrajectoryFile, index: number): Trajectory {
  try {
    const shapes = file.shapes();
    checkIndex(file.path, "trajectory", index, shapes.length);
    return file.trajectory(shapes[index].name);
  } catch (error) {
    file[Symbol.dispose]();
    throw error;
  }
}

export async function openTrajectory({ dataset: given, ...rest }: TrajectoryOptions): Promise<TrajectoryReader> {
  const { split, index } = parseSettings(trajectorySettings, rest);
  const dataset = await datasetFrom(given);
  const file = await openSplit(dataset, split);
  const trajectory = trajectoryAt(file, index);
  const { handle, checkOpen } = handleFor("trajectory", () => file[Symbol.dispose]());
  const { domain, dx, frameTime } = dataset.flow;
  const bounds = domain.lower.map((lower, axis) => [lower, domain.upper[axis]]);
  return {
    ...handle,
    particles: { types: trajectory.types, dim: domain.dim as 2 | 3, dx, bounds, periodic: [...domain.periodic] },
    frameCount: trajectory.frames,
    frameTime,
    frame(at) {
      checkOpen();
      checkIndex(file.path, "frame", at, trajectory.frames);
      return trajectory.frame(at);
    },
  };
}
