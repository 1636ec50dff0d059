// The first frame of a model that needs no solver: the lattice, jittered and relaxed.
import { normals } from "../base/random.ts";
import { keptTypes, type Setup } from "../simulation/setup.ts";
import { type Domain, shift } from "../space/domain.ts";
import { FLUID, type Particles, SOLID_WALL, selectRows } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { Relaxer } from "../sph/relaxer.ts";

/** How far particles start from their sites, in dx. In the open, as much as in a mould would swell the fluid. */
const JITTER = { moulded: { deviation: 0.25, most: 0.49 }, open: { deviation: 0.1, most: 0.3 } };
const IN_MOULD: Relaxation = { alpha: 0.03, loops: 20, beta: 0, method: "accelerated" };
/** It parts the particles that are still crowded, which the first step would otherwise set moving. */
const IN_THE_OPEN: Relaxation = { alpha: 0.01, loops: 8, beta: 0 };

function jittered({ domain, dx, types }: Particles, lattice: Float32Array, seed: number, kind: keyof typeof JITTER) {
  const { deviation, most } = JITTER[kind];
  const moves = Float64Array.from(normals(`lattice ${seed}`, lattice.length), (normal, k) =>
    types[Math.floor(k / domain.dim)] === FLUID ? Math.max(-most, Math.min(most, deviation * normal)) * dx : 0,
  );
  return shift(domain, lattice, moves, new Float32Array(lattice.length));
}

/** With walls all around the fluid, the rows of the lattice can be broken up for good. */
function moulded({ positions, mould, kept, particles }: Setup, domain: Domain, seed: number): Float32Array {
  const lattice = new Float32Array(positions.length + mould.length);
  lattice.set(positions);
  lattice.set(mould, positions.length);
  const types = new Int32Array(lattice.length / domain.dim).fill(SOLID_WALL);
  types.set(particles.types);
  const all = { domain, dx: particles.dx, types };
  const frame = jittered(all, lattice, seed, "moulded");
  using relaxer = new Relaxer(all, IN_MOULD, false);
  relaxer.relax(frame, lattice);
  return selectRows(frame, domain.dim, kept);
}

/** The particles that a run keeps. `domain` is the one that they are relaxed in. */
export function latticeStart(setup: Setup, domain: Domain, seed: number, isMoulded = false): Float32Array {
  const particles = { domain, dx: setup.particles.dx, types: keptTypes(setup) };
  const lattice = selectRows(setup.positions, domain.dim, setup.kept);
  const start = isMoulded ? moulded(setup, domain, seed) : jittered(particles, lattice, seed, "open");
  using relaxer = new Relaxer(particles, IN_THE_OPEN, setup.scene.hasFreeSurface);
  relaxer.relax(start, lattice);
  return start;
}
