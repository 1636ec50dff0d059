// The Sinkhorn divergence OT(x,y) - OT(x,x)/2 - OT(y,y)/2, with uniform weights, the squared minimum-image
// cost, and ε = 0.05 · mean cost(x,y). Potentials are in units of ε.

import { pause } from "../base/pauses.ts";
import { Arena } from "../compute/heap.ts";
import { type Domain, periods } from "../space/domain.ts";
import { type Clouds, exactSoftMax, meshSoftMax, type SoftMax } from "./transport-kernels.ts";

const EPSILON_SHARE = 0.05;
/** The limit on iterations in OTT, which LagrangeBench calls. */
const MOST_ITERATIONS = 2000;
/** Exact iterations end after this many pairs, and a correction that needs more is left out. */
const MOST_EXACT_PAIRS = 2e9;
/** Iteration stops when the mean squared update is below this share of the divergence. */
const TOLERANCE = 1e-5;
/** The same when exact sums only restore a crease, whose error is rough and so does not add up. */
const CREASE_TOLERANCE = 2e-3;
const SMALLEST_UPDATE = 1e-13;
/** The mesh rounds off the crease that the minimum image leaves at half a period. Below this it is harmless. */
const HARMLESS_CREASE = 1e-4;
/** Potentials wider than this mean transport far out in the Gaussian's tail, where the mesh is too coarse. */
const WIDEST_MESH_POTENTIAL = 60;

/** The mean of (x_i - y_j)² over all pairs on one axis, from running sums. Periodic input is within a period. */
function meanSquaredGap(xs: Float64Array, ys: Float64Array, period: number): number {
  const count = xs.length;
  const mean = (values: Float64Array) => values.reduce((sum, x) => sum + x, 0) / count;
  const variance = (values: Float64Array, centre: number) =>
    values.reduce((sum, x) => sum + (x - centre) ** 2, 0) / count;
  const [meanX, meanY] = [mean(xs), mean(ys)];
  const direct = variance(xs, meanX) + variance(ys, meanY) + (meanX - meanY) ** 2;
  if (period === 0) return direct;

  // A pair whose gap d exceeds half a period costs (d - L)² instead, which is less by L (2d - L).
  const sorted = [xs.toSorted(), ys.toSorted()];
  let saved = 0;
  for (const [high, low] of [sorted, sorted.toReversed()]) {
    for (let i = 0, far = 0, sum = 0; i < count; i++) {
      while (far < count && high[i] - low[far] > period / 2) sum += low[far++];
      saved += period * (2 * (far * high[i] - sum) - far * period);
    }
  }
  return direct - saved / count ** 2;
}

/** Both frames in units of √ε, and ε. */
function scaledClouds(arena: Arena, domain: Domain, frames: Float32Array[]): { clouds: Clouds; epsilon: number } {
  const { dim } = domain;
  const count = frames[0].length / dim;
  const stride = count + (count % 2);
  const points = frames.map(() => arena.allocate(Float64Array, 3 * stride));
  let meanCost = 0;
  periods(domain).forEach((period, axis) => {
    const [xs, ys] = points.map((cloud, side) => {
      const row = cloud.subarray(axis * stride, axis * stride + count);
      for (let i = 0; i < count; i++) {
        const x = frames[side][i * dim + axis] - domain.lower[axis];
        row[i] = period > 0 ? x - period * Math.floor(x / period) : x;
      }
      return row;
    });
    meanCost += meanSquaredGap(xs, ys, period);
  });
  const epsilon = EPSILON_SHARE * meanCost;
  const scale = 1 / Math.sqrt(epsilon);
  for (const cloud of points) for (let k = 0; k < cloud.length; k++) cloud[k] *= scale;
  return { clouds: { dim, count, stride, points, periods: periods(domain).map((period) => period * scale) }, epsilon };
}

/** The three transport problems, each climbing its dual objective. */
class Transport {
  /** The potentials of OT(x,x) and OT(y,y), and of the two sides of OT(x,y). */
  private readonly potentials: Float64Array[];
  private readonly best: Float64Array;
  private readonly count: number;
  /** The last result, while the potentials are still those that gave it. */
  private known: number | undefined;

  constructor(arena: Arena, { count, stride }: Clouds) {
    this.count = count;
    this.potentials = [0, 1, 2, 3].map(() => arena.allocate(Float64Array, stride).fill(-Infinity, count));
    this.best = arena.allocate(Float64Array, stride);
  }

  /** The divergence over ε. It continues from the potentials of an earlier call. */
  solve(softMax: SoftMax, iterations: number, tolerance = TOLERANCE): number {
    const [ofX, ofY, f, g] = this.potentials;
    const enough = (divergence: number) => Math.max(SMALLEST_UPDATE, tolerance * Math.min(divergence, 1));
    const [selfX, selfY] = [0, 1].map((side) => this.solveSelf(softMax, side, iterations, enough(this.known ?? 1e-6)));
    if (this.known === undefined) {
      f.set(ofX);
      g.set(ofY);
    }
    let divergence = 0;
    for (let half = 0; half < 2 * iterations; half++) {
      const [own, other] = half % 2 ? [g, f] : [f, g];
      const { mean, squares } = this.respond(softMax, half % 2, 1 - (half % 2), own, other);
      divergence = mean + this.mean(other) - (selfX + selfY) / 2;
      if (!(squares > enough(divergence))) break;
      // Overshooting speeds up the slow, long waves. Capped like this, every step still raises the objective.
      for (let i = 0; i < this.count; i++) own[i] = this.best[i] + Math.min(0.6 * (this.best[i] - own[i]), 0.5);
    }
    this.known = divergence;
    return divergence;
  }

  reset(): void {
    for (const potential of this.potentials) potential.fill(0, 0, this.count);
    this.known = undefined;
  }

  /** How far the potentials of OT(x,y) range. */
  get width(): number {
    const sides = this.potentials.slice(2).map((potential) => potential.subarray(0, this.count));
    return Math.max(
      ...sides.map((side) => side.reduce((a, b) => Math.max(a, b)) - side.reduce((a, b) => Math.min(a, b))),
    );
  }

  private solveSelf(softMax: SoftMax, side: number, iterations: number, enough: number): number {
    const own = this.potentials[side];
    let value = 0;
    for (let iteration = 0; iteration < iterations; iteration++) {
      const level = this.mean(own);
      const { mean, squares } = this.respond(softMax, side, side, own, own);
      // The objective is stationary, so what is left of its error is of the order of `squares`.
      value = mean + level;
      if (!(squares > enough)) break;
      for (let i = 0; i < this.count; i++) own[i] += (2 / 3) * (this.best[i] - own[i]) - (mean - level) / 6;
    }
    return value;
  }

  /** Puts the best reply to `other` in `best`. Returns its mean, and the variance of its change from `own`. */
  private respond(softMax: SoftMax, target: number, source: number, own: Float64Array, other: Float64Array) {
    const { best, count } = this;
    pause();
    softMax(target, source, other, best);
    const logCount = Math.log(count);
    let change = 0;
    let squares = 0;
    for (let i = 0; i < count; i++) {
      best[i] = logCount - best[i];
      change += best[i] - own[i];
      squares += (best[i] - own[i]) ** 2;
    }
    return { mean: this.mean(best), squares: squares / count - (change / count) ** 2 };
  }

  private mean(values: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < this.count; i++) sum += values[i];
    return sum / this.count;
  }
}

export function sinkhornDivergence(domain: Domain, x: Float32Array, y: Float32Array): number {
  using arena = new Arena();
  const { clouds, epsilon } = scaledClouds(arena, domain, [x, y]);
  if (!(epsilon > 0)) return 0;
  const transport = new Transport(arena, clouds);
  const mesh = meshSoftMax(arena, clouds);
  let divergence = mesh ? transport.solve(mesh, MOST_ITERATIONS) : Number.NaN;

  const solved = Number.isFinite(divergence);
  const creased = clouds.periods.some((period) => period > 0 && Math.exp(-((period / 2) ** 2)) > HARMLESS_CREASE);
  const iterations = Math.min(MOST_ITERATIONS, Math.floor(MOST_EXACT_PAIRS / (2 * clouds.count ** 2)));
  if (!solved) transport.reset();
  const wide = !solved || transport.width > WIDEST_MESH_POTENTIAL;
  if (!solved || (iterations > 0 && (creased || wide))) {
    divergence = transport.solve(
      exactSoftMax(arena, clouds),
      Math.max(1, iterations),
      wide ? TOLERANCE : CREASE_TOLERANCE,
    );
  }
  return epsilon * Math.max(0, divergence);
}
