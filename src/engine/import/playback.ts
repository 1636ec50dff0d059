// The frames of the dataset: evenly spaced in time, and inside the box along a periodic axis.
import { type Domain, displacements, shift } from "../space/domain.ts";
import type { CachedTrajectory } from "./frames/frame-cache.ts";
import type { Projection, View } from "./projection.ts";
import type { Clock } from "./time/clock.ts";

export function wrapped(domain: Domain, frame: Float32Array): Float32Array {
  const { dim, lower, upper, periodic } = domain;
  const isOutside = (x: number, k: number) =>
    periodic[k % dim] && (x < Math.fround(lower[k % dim]) || x > Math.fround(upper[k % dim]));
  if (!frame.some(isOutside)) return frame;
  const inside = shift(domain, frame, new Float32Array(frame.length), new Float32Array(frame.length));
  return inside.map((x, k) => (isOutside(frame[k], k) ? x : frame[k]));
}

export class Playback {
  constructor(
    readonly trajectory: CachedTrajectory,
    readonly clock: Clock,
    private readonly projection: Projection,
    readonly domain: Domain,
  ) {}

  /** Those of the frames `from` to `to` that can be made. */
  *views(from = 0, to = Infinity): Generator<View> {
    const { trajectory, projection, domain } = this;
    const { stops } = this.clock;
    for (const [position, { index, sources, weights }] of stops.entries()) {
      if (index < from || index >= to) continue;
      const [base, ...others] = sources.map((source) => projection.frame(trajectory, source));
      const moves = others.map((other) => displacements(domain, other, base));
      const frame =
        moves.length === 0 ? base : base.map((x, k) => moves.reduce((sum, move, n) => sum + weights[n] * move[k], x));
      yield {
        ...projection.particlesOf(trajectory),
        frame: wrapped(domain, frame),
        index,
        follows: index > from && stops[position - 1]?.index === index - 1,
        describe: () => trajectory.lead.describe(trajectory.kept[sources[0]].index),
      };
    }
  }
}
