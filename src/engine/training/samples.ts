import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { permutation } from "../base/random.ts";
import type { TrajectoryFile } from "../formats/dataset/trajectories.ts";
import { isWall } from "../space/particles.ts";

/** A split that takes no more than this is held in memory. A larger one is read again for each step. */
const MOST_HELD_BYTES = 512 * 2 ** 20;

interface Frames {
  types: Int32Array;
  frame(index: number): Float32Array;
}

export interface Sample {
  /** The name of its trajectory. */
  name: string;
  types: Int32Array;
  frames: Float32Array[];
  /** The first frame of its trajectory, which is the same array for every sample of that. */
  start: Float32Array;
  /** Names the sample's trajectory and frame for a message. */
  place: string;
}

/** The bytes of a split that `Samples` holds. */
export function heldBytes(file: TrajectoryFile, dim: number): number {
  const bytes = file.shapes().reduce((sum, { frames, particles }) => sum + 4 * dim * frames * particles, 0);
  return bytes <= MOST_HELD_BYTES ? bytes : 0;
}

/** Every run of `length` consecutive frames of a split. Each pass takes all of them, in a new order. */
export class Samples {
  private readonly trajectories: { name: string; first: number; held?: Frames; start?: Float32Array }[] = [];
  private readonly count: number = 0;
  private pass?: { index: number; order: Uint32Array };

  constructor(
    private readonly file: TrajectoryFile,
    private readonly length: number,
    private readonly seed: number,
  ) {
    for (const { name, frames } of file.shapes().filter((shape) => shape.frames >= length)) {
      this.trajectories.push({ name, first: this.count });
      this.count += frames - length + 1;
    }
  }

  /** Reads everything once, which also finds a bad frame now instead of hours in. */
  async hold(ticker: Ticker): Promise<void> {
    for (const entry of this.trajectories) {
      const trajectory = this.open(entry.name);
      const frames: Float32Array[] = [];
      for (let index = 0; index < trajectory.frames; index++) {
        frames.push(trajectory.frame(index));
        await ticker.report();
      }
      entry.held = { types: trajectory.types, frame: (index) => frames[index] };
    }
  }

  /** The first `frames` frames of the sample for `step`, which counts from 0. */
  at(step: number, frames = this.length): Sample {
    const index = Math.floor(step / this.count);
    if (this.pass?.index !== index)
      this.pass = { index, order: permutation(`order ${this.seed} ${index}`, this.count) };
    const chosen = this.pass.order[step % this.count];
    const entry = this.trajectories.findLast(({ first }) => first <= chosen) ?? this.trajectories[0];
    const { name, first, held } = entry;
    const source = held ?? this.open(name);
    entry.start ??= source.frame(0);
    return {
      name,
      types: source.types,
      start: entry.start,
      frames: Array.from({ length: frames }, (_, k) => source.frame(chosen - first + k)),
      place: `trajectory ${name} from frame ${chosen - first}`,
    };
  }

  private open(name: string) {
    const trajectory = this.file.trajectory(name);
    if (trajectory.types.every(isWall)) {
      throw new InputError(
        this.file.path,
        `${name} has only walls, so there is nothing to learn from it.`,
        "Give the fluid type 0 in particle_type.",
      );
    }
    return trajectory;
  }
}
