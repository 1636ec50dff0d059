// What can be shown of a simulation before it starts, and while it runs.
import type { Ticker } from "../job.ts";
import { FLUID, indicesWhere } from "../space/particles.ts";
import { Solver } from "../sph/solver.ts";
import { type Setup, STEPS_PER_FRAME, startingVelocities } from "./setup.ts";

/** Particles as seen from the front: all of a 2D case, and the middle slice of a 3D one. */
export interface Picture {
  size: [number, number];
  dx: number;
  /** x and y of each particle. */
  positions: Float32Array;
  types: Int32Array;
  /** As a share of the case's `speed`. */
  speeds: Float32Array;
}

export function pictureOf({ particles, physics }: Setup, positions: Float32Array, velocities: Float32Array): Picture {
  const { dx, types } = particles;
  const { dim, upper } = particles.domain;
  // A quarter of dx off the middle, so that the slice holds exactly one layer of a lattice.
  const inSlice = (i: number) => dim === 2 || Math.abs(positions[3 * i + 2] - upper[2] / 2 - dx / 4) < dx / 2;
  const shown = indicesWhere(
    types.map((_, i) => Number(inSlice(i))),
    Boolean,
  );
  return {
    size: [upper[0], upper[1]],
    dx,
    positions: new Float32Array(2 * shown.length).map((_, k) => positions[dim * shown[k >> 1] + (k & 1)]),
    types: shown.map((i) => types[i]),
    speeds: Float32Array.from(shown, (i) =>
      types[i] === FLUID ? Math.hypot(...velocities.subarray(dim * i, dim * i + dim)) / physics.speed : 0,
    ),
  };
}

const TIMING_MS = 300;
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
    if (times.length === STEPS_PER_FRAME) break;
  }
  const median = times.sort((a, b) => a - b)[(times.length - 1) >> 1];
  return (OVERHEAD * STEPS_PER_FRAME * median) / 1000;
}
