// How large a model's inputs are in a frame, and when a rollout's grow beyond those of its training.

import type { TrainingRange } from "../models/training-range.ts";
import type { Frame, Observer } from "../scene/stepper.ts";
import { minimumImage, periods } from "../space/domain.ts";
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
  const { dim } = domain;
  const [first, second, third] = frames;
  let speeds = 0;
  let changes = 0;
  for (const [axis, period] of periods(domain).entries()) {
    for (let i = 0, k = axis; i < types.length; i++, k += dim) {
      if (isWall(types[i])) continue;
      const later = minimumImage(third[k] - second[k], period);
      const change = later - minimumImage(second[k] - first[k], period);
      speeds += later * later;
      changes += change * change;
    }
  }
  const count = Math.max(1, freeCount(types));
  const size = (squares: number) => Math.sqrt(squares / count) / dx;
  return { speed: size(speeds), acceleration: size(changes), pressure };
}

export interface Departure {
  step: number;
  input: InputName;
}

/** Follows a rollout step by step, and notes the first lasting departure from the range. */
export class InputWatch implements Observer {
  departure: Departure | undefined;
  private readonly runs = { speed: 0, acceleration: 0, pressure: 0 };

  /** `current` gives the sizes after a step. */
  constructor(
    private readonly largest: InputSizes,
    private readonly current: () => InputSizes,
  ) {}

  see({ step }: Frame): void {
    if (step < 1) return;
    const sizes = this.current();
    for (const input of INPUT_NAMES) {
      const isBeyond = (sizes[input] ?? 0) > MARGIN * (this.largest[input] ?? Infinity);
      this.runs[input] = isBeyond ? this.runs[input] + 1 : 0;
      if (this.runs[input] === LASTING_STEPS) this.departure ??= { step: step - LASTING_STEPS + 1, input };
    }
  }
}
