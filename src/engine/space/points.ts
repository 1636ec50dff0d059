// The layouts of compute/assembly/geometry.ts.
import type { Arena } from "../compute/heap.ts";
import { type Domain, periods } from "./domain.ts";
import { FLUID, isWall } from "./particles.ts";

/** Four lanes per particle. With `types`, the spare lane is 1 for fluid. */
export function allocatePoints(arena: Arena, count: number, types?: Int32Array): Float32Array {
  const points = arena.allocate(Float32Array, 4 * count);
  if (types) for (let i = 0; i < count; i++) points[4 * i + 3] = types[i] === FLUID ? 1 : 0;
  return points;
}

/** The spare lane is 1 for whatever is not a wall, and so for a rigid body too. */
export function allocateFreePoints(arena: Arena, types: Int32Array): Float32Array {
  const points = allocatePoints(arena, types.length);
  for (let i = 0; i < types.length; i++) points[4 * i + 3] = isWall(types[i]) ? 0 : 1;
  return points;
}

export function writePoints(points: Float32Array, frame: Float32Array, dim: number): void {
  for (let from = 0, to = 0; from < frame.length; from += dim, to += 4) {
    points[to] = frame[from];
    points[to + 1] = frame[from + 1];
    if (dim === 3) points[to + 2] = frame[from + 2];
  }
}

export function readPoints(points: Float32Array, frame: Float32Array, dim: number): void {
  for (let to = 0, from = 0; to < frame.length; to += dim, from += 4) {
    frame[to] = points[from];
    frame[to + 1] = points[from + 1];
    if (dim === 3) frame[to + 2] = points[from + 2];
  }
}

export function allocateBox(arena: Arena, domain: Domain): Float32Array {
  const box = arena.allocate(Float32Array, 12);
  periods(domain).forEach((period, axis) => {
    box[axis] = period;
    box[4 + axis] = period > 0 ? 1 / period : 0;
    box[8 + axis] = domain.lower[axis];
  });
  return box;
}
