// The depth error: how differently two runs spread their water along x, whichever particle is where.
import { isWall, type Particles } from "../space/particles.ts";

const COLUMNS = 20;

/** From the inner face of the leftmost wall to that of the rightmost. Without walls it is the domain. */
function stretchOf({ domain, dx, types }: Particles, frame: Float32Array): [number, number] {
  let [left, right] = [Infinity, -Infinity];
  for (let i = 0; i < types.length; i++) {
    if (isWall(types[i]))
      [left, right] = [Math.min(left, frame[i * domain.dim]), Math.max(right, frame[i * domain.dim])];
  }
  return right - left > 2 * dx ? [left + dx / 2, right - dx / 2] : [domain.lower[0], domain.upper[0]];
}

/** The sum over 20 columns of the absolute differences in their share of the fluid. Half of it is in the wrong column. */
export function depthError(particles: Particles, frame: Float32Array, reference: Float32Array): number {
  const { domain, types } = particles;
  const [left, right] = stretchOf(particles, reference);
  const columnOf = (x: number) =>
    Math.max(0, Math.min(COLUMNS - 1, Math.floor((COLUMNS * (x - left)) / (right - left))));
  const surplus = new Array<number>(COLUMNS).fill(0);
  let fluid = 0;
  for (let i = 0; i < types.length; i++) {
    if (isWall(types[i])) continue;
    fluid++;
    surplus[columnOf(frame[i * domain.dim])]++;
    surplus[columnOf(reference[i * domain.dim])]--;
  }
  return surplus.reduce((sum, count) => sum + Math.abs(count), 0) / Math.max(1, fluid);
}
