// The depth error: how differently two runs spread their water along x, whichever particle is where.
import { freeCount, isWall, type Particles } from "../space/particles.ts";

const COLUMNS = 20;

/** From the inner face of the leftmost wall to that of the rightmost. Without walls it is the domain. */
export function stretchOf({ domain, dx, types }: Particles, frame: Float32Array): [number, number] {
  let [left, right] = [Infinity, -Infinity];
  for (let i = 0; i < types.length; i++) {
    if (isWall(types[i]))
      [left, right] = [Math.min(left, frame[i * domain.dim]), Math.max(right, frame[i * domain.dim])];
  }
  return right - left > 2 * dx ? [left + dx / 2, right - dx / 2] : [domain.lower[0], domain.upper[0]];
}

/** The share of the fluid in each of 20 columns along `stretch`. */
export function columnShares({ domain, types }: Particles, frame: Float32Array, [left, right]: number[]): number[] {
  const counts = new Array<number>(COLUMNS).fill(0);
  for (let i = 0; i < types.length; i++) {
    const column = Math.floor((COLUMNS * (frame[i * domain.dim] - left)) / (right - left));
    if (!isWall(types[i])) counts[Math.max(0, Math.min(COLUMNS - 1, column))]++;
  }
  const fluid = Math.max(1, freeCount(types));
  return counts.map((count) => count / fluid);
}

/** The sum of the absolute differences in the columns' shares. Half of it is in the wrong column. */
export function depthErrorBetween(shares: number[], others: number[]): number {
  return shares.reduce((sum, share, column) => sum + Math.abs(share - others[column]), 0);
}

export function depthError(particles: Particles, frame: Float32Array, reference: Float32Array): number {
  const stretch = stretchOf(particles, reference);
  return depthErrorBetween(columnShares(particles, frame, stretch), columnShares(particles, reference, stretch));
}
