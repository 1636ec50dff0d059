import { type Particles, SOLID_WALL } from "./particles.ts";

/** Enough to fill the kernel's support. Our solver and JAX-SPH put them below a case's origin, and a dataset keeps the innermost. */
export const WALL_LAYERS = 3;

/** Where the case's own origin lies in the data's coordinates. It is 0 for data that was laid out in any other way. */
export function caseOrigin({ domain: { dim, lower, periodic }, dx, types }: Particles, frame: Float32Array): number[] {
  const face = WALL_LAYERS * dx;
  return lower.map((least, axis) => {
    let lowestWall = Infinity;
    for (let i = 0; i < types.length; i++)
      if (types[i] === SOLID_WALL) lowestWall = Math.min(lowestWall, frame[i * dim + axis]);
    return least === 0 && periodic[axis] && Math.abs(lowestWall - (face - dx / 2)) < 0.02 * dx ? face : 0;
  });
}
