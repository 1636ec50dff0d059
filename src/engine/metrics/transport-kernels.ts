// The Gaussian sum of Sinkhorn's iteration, exactly and through a mesh. Lengths are in units of √ε.
import type { Arena } from "../compute/heap.ts";
import { runParallel, runSerial } from "../compute/pool.ts";
import { minimumImage } from "../space/domain.ts";

/** Two clouds of `count` points, each [3, stride] on the heap, with an even stride. */
export interface Clouds {
  dim: number;
  count: number;
  stride: number;
  points: Float64Array[];
  /** 0 on an open axis. */
  periods: number[];
}

/** out_i = log Σ_j exp(potential_j - ‖x_i - y_j‖²), where x is cloud `target` and y is cloud `source`. */
export type SoftMax = (target: number, source: number, potential: Float64Array, out: Float64Array) => void;

/** Up to this many points, the Gaussians of all pairs are kept between iterations, in two matrices of at most 32 MB. */
const MOST_KEPT_POINTS = 2000;
/** A sum below e to this power has lost its terms to the kept Gaussians' floor. */
const LEAST_KEPT_LOG = -250;

/** The soft maximum over every pair. It takes N² time, and for a large cloud N memory. */
export function exactSoftMax(arena: Arena, { count, stride, points, periods: lengths }: Clouds): SoftMax {
  const periods = arena.allocate(Float64Array, 6);
  periods.set(lengths);
  periods.set(
    lengths.map((period) => (period > 0 ? 1 / period : 0)),
    3,
  );
  const work = { items: count, chunk: 32, scratch: 2 * stride };
  const pairsOf = (target: number, source: number) => ({
    targets: points[target],
    sources: points[source],
    stride,
    periods,
  });
  const afresh: SoftMax = (target, source, potential, out) =>
    runParallel("softMaxPairs", work, { ...pairsOf(target, source), potential, out });
  if (count > MOST_KEPT_POINTS) return afresh;

  const kept = points.map(() => ({ source: -1, matrix: arena.allocateDirty(Float64Array, count * stride) }));
  const weights = arena.allocate(Float64Array, stride);
  return (target, source, potential, out) => {
    const { matrix } = kept[target];
    if (kept[target].source !== source) runParallel("gaussianRows", work, { ...pairsOf(target, source), matrix });
    kept[target].source = source;
    let [peak, least] = [-Infinity, Infinity];
    for (let j = 0; j < count; j++) peak = Math.max(peak, potential[j]);
    for (let j = 0; j < count; j++) weights[j] = Math.exp(Math.max(potential[j] - peak, -300));
    runParallel("logProducts", work, { matrix, weights, stride, out });
    for (let i = 0; i < count; i++) {
      least = Math.min(least, out[i]);
      out[i] += peak;
    }
    if (!(least > LEAST_KEPT_LOG)) afresh(target, source, potential, out);
  };
}

/** The node spacing: a quarter of the Gaussian's deviation. */
const SPACING = Math.SQRT1_2 / 4;
const MOST_NODES = 2 ** 22;
/** One exact pair takes about as long as this many multiplications on the mesh. */
const PAIR_COST = 16;

/** The node coordinates of one axis. Only nodes that a particle touches exist, so an outlier adds just four. */
function nodesOn({ count, stride, points }: Clouds, axis: number): number[] {
  const cells = new Set<number>();
  for (const cloud of points) for (let i = 0; i < count; i++) cells.add(Math.floor(cloud[axis * stride + i] / SPACING));
  const nodes = [...new Set([...cells].flatMap((cell) => [cell - 1, cell, cell + 1, cell + 2]))].sort((a, b) => a - b);
  while (nodes.length % 4 !== 0) nodes.push(nodes[nodes.length - 1] + 1);
  return nodes;
}

/** Each of the two cubic B-splines adds a variance of h²/3, so the Gaussian between nodes is narrower by that. */
function kernelOn(arena: Arena, nodes: number[], period: number): Float64Array {
  const width = 1 - (4 * SPACING ** 2) / 3;
  const kernel = arena.allocate(Float64Array, nodes.length ** 2);
  for (let a = 0; a < nodes.length; a++) {
    for (let b = 0; b <= a; b++) {
      const exponent = minimumImage((nodes[a] - nodes[b]) * SPACING, period) ** 2 / width;
      // Denormal numbers are slow on many processors.
      const value = exponent < 600 ? Math.exp(-exponent) / Math.sqrt(width) : 0;
      kernel[a * nodes.length + b] = value;
      kernel[b * nodes.length + a] = value;
    }
  }
  return kernel;
}

/** Each particle's first node and its cubic B-spline weights. */
function stencils(arena: Arena, { count, stride }: Clouds, cloud: Float64Array, axes: number[][]) {
  const corners = arena.allocate(Int32Array, count);
  const weights = arena.allocate(Float64Array, 12 * count);
  if (axes.length === 2) for (let i = 0; i < count; i++) weights[12 * i + 8] = 1;
  let step = 1;
  axes.forEach((nodes, axis) => {
    const slots = new Map(nodes.map((node, slot) => [node, slot]));
    for (let i = 0; i < count; i++) {
      const position = cloud[axis * stride + i] / SPACING;
      const cell = Math.floor(position);
      const t = position - cell;
      const s = 1 - t;
      const w = 12 * i + 4 * axis;
      corners[i] += (slots.get(cell - 1) ?? 0) * step;
      weights[w] = (s * s * s) / 6;
      weights[w + 1] = 2 / 3 - t * t + (t * t * t) / 2;
      weights[w + 2] = 2 / 3 - s * s + (s * s * s) / 2;
      weights[w + 3] = (t * t * t) / 6;
    }
    step *= nodes.length;
  });
  return { corners, weights };
}

/**
 * Spread, convolve one axis at a time, gather: linear in the particles, on a mesh whose size depends only on
 * the clouds' shape. Every weight is positive, so even far tails keep their relative accuracy. Returns nothing
 * when the exact sum is cheaper.
 */
export function meshSoftMax(arena: Arena, clouds: Clouds): SoftMax | undefined {
  const { dim, count } = clouds;
  const axes = Array.from({ length: dim }, (_, axis) => nodesOn(clouds, axis));
  const size = axes.reduce((product, nodes) => product * nodes.length, 1);
  const multiplications = size * axes.reduce((sum, nodes) => sum + nodes.length, 0);
  if (size > MOST_NODES || multiplications > PAIR_COST * count ** 2) return undefined;

  const kernels = axes.map((nodes, axis) => kernelOn(arena, nodes, clouds.periods[axis]));
  const stencil = clouds.points.map((cloud) => stencils(arena, clouds, cloud, axes));
  const layout = { nx: axes[0].length, ny: axes[1].length, layers: dim === 3 ? 4 : 1 };
  const buffers = [0, 1].map(() => arena.allocateDirty(Float64Array, size));
  return (target, source, potential, out) => {
    let [mesh, spare] = buffers;
    mesh.fill(0);
    runSerial("spreadOnMesh", { count, potential, ...stencil[source], ...layout, mesh });
    for (let axis = dim - 1; axis >= 0; axis--) {
      const nodes = axes[axis].length;
      const rest = size / nodes;
      runParallel("convolveAxis", { items: rest, chunk: 16 }, { mesh, kernel: kernels[axis], nodes, rest, out: spare });
      [mesh, spare] = [spare, mesh];
    }
    runParallel("gatherFromMesh", { items: count, chunk: 512 }, { mesh, ...stencil[target], ...layout, out });
  };
}
