import type { Statistics } from "../models/common/flow-metadata.ts";
import { displacements } from "../space/domain.ts";
import { FLUID, type Particles } from "../space/particles.ts";

/** The sums along each axis that give a mean and a deviation. */
export interface Sums {
  count: number;
  values: number[];
  squares: number[];
}

/** Sums the fluid's velocities and accelerations, as plain differences between frames. */
export class Moments {
  readonly velocity: Sums;
  readonly acceleration: Sums;
  private before: { frame: Float32Array; move?: Float64Array } | undefined;

  constructor(private readonly particles: Particles) {
    const empty = () => ({
      count: 0,
      values: particles.domain.lower.map(() => 0),
      squares: particles.domain.lower.map(() => 0),
    });
    this.velocity = empty();
    this.acceleration = empty();
  }

  add(frame: Float32Array): void {
    const { before } = this;
    const move = before && displacements(this.particles.domain, frame, before.frame);
    const earlier = before?.move;
    if (move) this.addTo(this.velocity, move);
    if (move && earlier)
      this.addTo(
        this.acceleration,
        move.map((x, k) => x - earlier[k]),
      );
    this.before = { frame, move };
  }

  /** Lets go of the last frame. */
  end(): void {
    this.before = undefined;
  }

  private addTo(sums: Sums, vectors: Float64Array): void {
    const { types, domain } = this.particles;
    for (let i = 0; i < types.length; i++) {
      if (types[i] !== FLUID) continue;
      sums.count++;
      for (let axis = 0; axis < domain.dim; axis++) {
        sums.values[axis] += vectors[i * domain.dim + axis];
        sums.squares[axis] += vectors[i * domain.dim + axis] ** 2;
      }
    }
  }
}

export function statisticsOf(parts: Sums[], dx: number): Statistics {
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const average = (name: "values" | "squares") =>
    parts[0][name].map((_, axis) => parts.reduce((sum, part) => sum + part[name][axis], 0) / Math.max(1, count));
  const mean = average("values");
  const std = average("squares").map((square, axis) => Math.sqrt(Math.max(0, square - mean[axis] ** 2)));
  // As in LagrangeBench, an axis on which nothing moves gets 1, so that nothing is divided by zero.
  return { mean, std: std.map((value) => (value < 1e-6 * dx ? 1 : value)) };
}
