// The domain of a flow, from where its particles go and how they come back.

import { median } from "../base/lists.ts";
import type { Domain } from "../space/domain.ts";
import { FLUID, isWall } from "../space/particles.ts";

/** The number with the fewest digits from `low` to `high`, and of those the nearest to the middle. */
function simplestIn(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 10; digits++) {
    const round = Number(middle.toPrecision(digits));
    if (round >= low && round <= high) return round;
  }
  return middle;
}

const MOST_ESTIMATES = 10_000;

/** Watches consecutive frames for particles that leave on one side and come back on the other. */
export class Crossings {
  /** For each axis: the moves over more than half its span, the other long moves, and what each crossing says of the period. */
  private readonly axes;
  private moves: Float64Array | undefined;

  constructor(private readonly span: Domain) {
    this.axes = span.lower.map(() => ({ crossings: 0, byFluid: false, strays: 0, periods: [] as number[] }));
  }

  /** Without `before`, the frame does not follow the last. */
  add(frame: Float32Array, before: Float32Array | undefined, types: Int32Array): void {
    const { dim, lower, upper } = this.span;
    const earlier = this.moves;
    const moves = before && new Float64Array(frame.length).map((_, k) => frame[k] - before[k]);
    this.moves = moves;
    for (let k = 0; moves && k < moves.length; k++) {
      const axis = k % dim;
      const share = Math.abs(moves[k]) / (upper[axis] - lower[axis]);
      if (!(share > 0.25) || (types[(k - axis) / dim] !== FLUID && !isWall(types[(k - axis) / dim]))) continue;
      const seen = this.axes[axis];
      if (share <= 0.6) seen.strays++;
      else {
        seen.crossings++;
        seen.byFluid ||= types[(k - axis) / dim] === FLUID;
        // Apart from the period, its move is about what it was a frame earlier.
        if (earlier && Math.abs(earlier[k]) < Math.abs(moves[k]) / 2 && seen.periods.length < MOST_ESTIMATES)
          seen.periods.push(Math.abs(moves[k] - earlier[k]));
      }
    }
  }

  /** Particles whose order changes cross too, but then moves of every length occur. */
  isPeriodic(axis: number): boolean {
    const { crossings, strays } = this.axes[axis];
    return crossings > 4 * strays;
  }

  /** A lid that wraps around makes an axis periodic too, but is no inlet. */
  isCrossedByFluid(axis: number): boolean {
    return this.axes[axis].byFluid;
  }

  /** The least and the most that the period can be. */
  period(axis: number, dx: number): [number, number] {
    const { periods } = this.axes[axis];
    const span = this.span.upper[axis] - this.span.lower[axis];
    if (periods.length === 0) {
      const cells = Math.floor(span / dx + 0.01) + 1;
      return [Math.max(span, (cells - 0.01) * dx), (cells + 0.01) * dx];
    }
    const estimate = median(periods);
    const scatter = periods.length < 5 ? 0.1 * dx : median(periods.map((period) => Math.abs(period - estimate)));
    const error = (6 * scatter) / Math.sqrt(periods.length) + 1e-5 * span;
    return [Math.max(span, estimate - error), Math.max(span, estimate) + error];
  }
}

/** Where a periodic axis of this length begins. Positions that spread further than that are not wrapped, and then any place will do. */
export function lowerEdgeFor({ lower, upper }: Domain, axis: number, period: number): number {
  const [least, most] = [lower[axis], upper[axis]];
  // A solver may wrap its particles only every few steps.
  const usual = [0, -period / 2].find((edge) => least > edge - 0.02 * period && most < edge + 1.02 * period);
  return usual ?? (most - least > period ? 0 : simplestIn(most - period, least));
}

/**
 * Round bounds around `span`. An open axis ends half a spacing beyond its particles. Beside a periodic axis it gets
 * one and a half, so that LagrangeBench, which then wraps every axis, finds no neighbours across it.
 */
export function boundsAround(span: Domain, periodic: boolean[], crossings: Crossings, dx: number): number[][] {
  const margin = (periodic.includes(true) ? 1.5 : 0.5) * dx;
  const near = (x: number) => simplestIn(x - 0.02 * dx, x + 0.02 * dx);
  return span.lower.map((least, axis) => {
    const most = span.upper[axis];
    if (!periodic[axis]) return [near(least - margin), near(most + margin)];
    const period = simplestIn(...crossings.period(axis, dx));
    const lower = simplestIn(Math.min(least, most - period) - 1e-6 * period, least + 1e-6 * period);
    return [lower, Number((lower + period).toPrecision(12))];
  });
}
