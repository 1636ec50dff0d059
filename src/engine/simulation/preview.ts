// What can be shown of a simulation before it starts, and while it runs.

import type { Ticker } from "../base/job.ts";
import { median } from "../base/lists.ts";
import type { Up } from "../scene/scene.ts";
import { extent } from "../space/domain.ts";
import { FLUID, indicesWhere, type Particles } from "../space/particles.ts";
import { Solver } from "../sph/solver.ts";
import { type Setup, startingVelocities } from "./setup.ts";

/** Particles as seen from the front: all of a 2D case, and the middle slice of a 3D one. */
export interface Picture {
  size: [number, number];
  dx: number;
  /** How far each particle is to the right and up, from the lower bounds. */
  positions: Float32Array;
  types: Int32Array;
  /** Each particle's speed, as a share of the fastest that is told apart. */
  speeds: Float32Array;
}

type Seen = Particles & { up?: Up };

/** The axes that run to the right and upwards in a picture. */
export const frontAxes = (up?: Up) => [0, up?.axis === 2 ? 2 : 1];

/** The particles of a 2D flow, or of the slice through the middle of a 3D one's fluid. */
export function sliceOf({ domain: { dim }, dx, types, up }: Seen, positions: Float32Array): Int32Array {
  const across = dim === 3 ? 3 - frontAxes(up)[0] - frontAxes(up)[1] : 2;
  const depths = Float32Array.from(
    indicesWhere(types, (type) => dim === 3 && type === FLUID),
    (i) => positions[3 * i + across],
  ).sort();
  const depth = depths[depths.length >> 1] ?? positions[across];
  return types.map((_, i) => i).filter((i) => dim === 2 || Math.abs(positions[3 * i + across] - depth) < 0.55 * dx);
}

/** `speed` is that of the last colour. */
export function pictureOf(
  { domain, dx, types, up }: Seen,
  positions: Float32Array,
  velocities: Float32Array,
  speed: number,
): Picture {
  const { dim, lower } = domain;
  const shown = sliceOf({ domain, dx, types, up }, positions);
  const axes = frontAxes(up);
  return {
    size: [extent(domain, axes[0]), extent(domain, axes[1])],
    dx,
    positions: new Float32Array(2 * shown.length).map(
      (_, k) => positions[dim * shown[k >> 1] + axes[k & 1]] - lower[axes[k & 1]],
    ),
    types: shown.map((i) => types[i]),
    speeds: Float32Array.from(shown, (i) =>
      types[i] === FLUID ? Math.hypot(...velocities.subarray(dim * i, dim * i + dim)) / speed : 0,
    ),
  };
}

const TIMING_MS = 300;
const MOST_TIMED_STEPS = 100;
/** A flow in motion rebuilds its neighbour lists more often than the few steps that are timed, and is written out. */
const OVERHEAD = 1.2;

/** The seconds that a frame takes on this machine. */
export function measureFrame(setup: Setup, ticker: Ticker): number {
  using solver = new Solver(
    setup.particles,
    setup.physics,
    setup.positions,
    startingVelocities(setup, setup.positions),
  );
  const times: number[] = [];
  for (const start = performance.now(); times.length < 3 || performance.now() - start < TIMING_MS; ) {
    const before = performance.now();
    ticker.during(() => solver.advance(1));
    times.push(performance.now() - before);
    if (times.length === MOST_TIMED_STEPS) break;
  }
  return (OVERHEAD * setup.stepsPerFrame * median(times)) / 1000;
}
