// How large a model's inputs are in a frame, and when a rollout's grow beyond those of its training.
import type { TrainingRange } from "../models/training-range.ts";
import { displacements } from "../space/domain.ts";
import { freeCount, isWall, type Particles } from "../space/particles.ts";

export type InputSizes = TrainingRange["inputs"];
export type InputName = keyof InputSizes;
export const INPUT_NAMES = ["speed", "acceleration", "pressure"] as const;

/** An input is out of range at this times the largest in training, which was found on a sample of the frames… */
const MARGIN = 1.2;
/** …for this many steps in a row. */
const LASTING_STEPS = 3;

/** `frames` are the last three, oldest first. `pressure` is the guide's root mean square p Δt² / (ρ dx²). */
export function inputSizes({ domain, dx, types }: Particles, frames: Float32Array[], pressure?: number): InputSizes {
  const [earlier, later] = [1, 2].map((k) => displacements(domain, frames[k], frames[k - 1]));
  let [speeds, changes] = [0, 0];
  for (let k = 0; k < later.length; k++) {
    if (isWall(types[Math.floor(k / domain.dim)])) continue;
    speeds += later[k] ** 2;
    changes += (later[k] - earlier[k]) ** 2;
  }
  const size = (squares: number) => Math.sqrt(squares / Math.max(1, freeCount(types))) / dx;
  return { speed: size(speeds), acceleration: size(changes), pressure };
}

export interface Departure {
  step: number;
  input: InputName;
}

/** Follows a rollout step by step, and notes the first lasting departure from the range. */
export class InputWatch {
  departure: Departure | undefined;
  private step = 0;
  private readonly runs = { speed: 0, acceleration: 0, pressure: 0 };

  constructor(private readonly largest: InputSizes) {}

  follow(sizes: InputSizes): void {
    this.step++;
    for (const input of INPUT_NAMES) {
      const isBeyond = (sizes[input] ?? 0) > MARGIN * (this.largest[input] ?? Infinity);
      this.runs[input] = isBeyond ? this.runs[input] + 1 : 0;
      if (this.runs[input] === LASTING_STEPS) this.departure ??= { step: this.step - LASTING_STEPS + 1, input };
    }
  }
}
