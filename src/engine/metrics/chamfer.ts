import { Arena } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { CellGrid } from "../space/grid.ts";
import type { Particles } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";

/** The mean distance to the nearest particle of the other frame, both ways, added. It is never periodic. */
export function chamferDistance({ domain, dx, types }: Particles, a: Float32Array, b: Float32Array): number {
  using arena = new Arena();
  const count = types.length;
  const cell = 1.5 * dx;
  const grid = arena.own(new CellGrid({ ...domain, periodic: domain.periodic.map(() => false) }, count, cell));
  const widest = Math.max(...grid.shape);
  const work = { items: count, chunk: 128, scratch: grid.scratch(widest) };
  const distances = arena.allocate(Float32Array, count);
  const clouds = [a, b].map((frame) => {
    const points = allocatePoints(arena, count);
    writePoints(points, frame, domain.dim);
    return points;
  });
  let sum = 0;
  for (const side of [0, 1]) {
    grid.sort(clouds[1 - side]);
    runParallel("nearestDistances", work, { grid: grid.struct, points: clouds[side], cell, widest, distances });
    for (let i = 0; i < count; i++) sum += distances[i];
  }
  return sum / count;
}
