// What the guided network sees. Its nodes are the free particles, and the walls beside one. Edges lead only into free
// particles. The spare lane of a point is 1 for a free particle.
import { across, displacement, dot, gapsTo, listed, pointAt } from "./geometry";
import { at, firstLanes, madd, storeLanes, total, totals } from "./lanes";
import { differences, distances, dots } from "./pairs";
import { rowOf } from "./projection";
import { quinticF, quinticW } from "./quintic";

/** models/guided/inputs.ts fills it. */
@unmanaged
class GuidedState {
  dim: i32;
  count: i32;
  history: i32;
  box: usize;
  /** The history, oldest first, each frame as [count × dim]. */
  frames: usize;
  points: usize;
  moves: usize;
  /** Δt² g, as [count × dim]. */
  kicks: usize;
  accelerations: usize;
  /** (p, fill) for each particle. */
  samples: usize;
  /** Two vectors: the bounds, which are infinite on a periodic axis. */
  bounds: usize;
  /** Two vectors, for a mirrored or turned view of the flow: the bytes of each lane's source, and its sign. */
  symmetry: usize;
  offsets: usize;
  indices: usize;
}

// @inline
function gapBetween(state: GuidedState, i: i32, j: i32): v128 {
  const points = state.points;
  const box = state.box;
  return displacement(v128.load(pointAt(points, i)), v128.load(pointAt(points, j)), v128.load(box), v128.load(box, 16));
}

// @inline
function isFree(state: GuidedState, i: i32): bool {
  return load<f32>(pointAt(state.points, i), 12) !== 0;
}

/**
 * Writes each free particle's senders to `near`, from the start of its own neighbours on, and their number to `counts`.
 * One that is alone gets itself. A wall's count is 0 beside a free particle, and otherwise -1.
 */
export function findSenders(
  begin: i32,
  end: i32,
  _scratch: usize,
  state: GuidedState,
  radius: f32,
  near: usize,
  counts: usize,
): void {
  for (let i = begin; i < end; i++) {
    const first = load<i32>(at(state.offsets, i));
    const free = isFree(state, i);
    let found = 0;
    for (let k = first, last = load<i32>(at(state.offsets, i + 1)); k < last; k++) {
      const j = load<i32>(at(state.indices, k));
      const gap = gapBetween(state, i, j);
      store<i32>(at(near, first + found), j);
      found += <i32>(dot(gap, gap) < radius * radius) & <i32>(j !== i) & <i32>(free || isFree(state, j));
    }
    if (free && !found) store<i32>(at(near, first + found++), i);
    store<i32>(at(counts, i), free ? found : found ? 0 : -1);
  }
}

/** Grows like x up to about 3, and like its square root beyond, so that an impact does not drown a calm flow. */
// @inline
function damping(squares: f32): f32 {
  return 1 / Mathf.sqrt(Mathf.sqrt(1 + squares * <f32>(1.0 / 9)));
}

// @inline
function putScalar(out: usize, value: f32): usize {
  store<f32>(out, value * damping(value * value));
  return out + 4;
}

// @inline
function putVector(state: GuidedState, out: usize, vector: v128, scale: f32): usize {
  const factor = f32x4.splat(scale * damping(dot(vector, vector) * scale * scale));
  const turned = f32x4.mul(v128.swizzle(vector, v128.load(state.symmetry)), v128.load(state.symmetry, 16));
  storeLanes(out, f32x4.mul(turned, factor), state.dim);
  return at(out, state.dim);
}

/** The SPH sums of particle `i`, now and after a step of the guide alone. `norm` is the kernel's σ. */
// @inline
function putSums(flat: bool, state: GuidedState, i: i32, dx: f32, norm: f32, sigma: f32, start: usize): usize {
  const box = state.box;
  const points = state.points;
  const moves = state.moves;
  const guides = state.accelerations;
  const own = pointAt(points, i);
  const perDx = f32x4.splat(1 / dx);
  const zero = f32x4.splat(0);
  let rho = zero;
  let slopeX = zero;
  let slopeY = zero;
  let slopeZ = zero;
  let wall = zero;
  let wallX = zero;
  let wallY = zero;
  let wallZ = zero;
  let spread = zero;
  let dragX = zero;
  let dragY = zero;
  let dragZ = zero;
  let alongX = zero;
  let alongY = zero;
  let alongZ = zero;
  let ahead = zero;
  let aheadX = zero;
  let aheadY = zero;
  let aheadZ = zero;
  for (let k = load<i32>(at(state.offsets, i)), last = load<i32>(at(state.offsets, i + 1)); k < last; k += 4) {
    const entry = at(state.indices, k);
    let a = listed(points, entry, 0);
    let b = listed(points, entry, 1);
    let c = listed(points, entry, 2);
    let d = listed(points, entry, 3);
    let x = gapsTo(box, 0, own, across(0, a, b, c, d));
    let y = gapsTo(box, 1, own, across(1, a, b, c, d));
    let z = flat ? zero : gapsTo(box, 2, own, across(2, a, b, c, d));
    const isWall = f32x4.eq(across(3, a, b, c, d), zero);
    let q = distances(flat, x, y, z, perDx, last - k);
    const w = quinticW(q);
    let f = quinticF(q);
    rho = f32x4.add(rho, w);
    slopeX = madd(f, x, slopeX);
    slopeY = madd(f, y, slopeY);
    if (!flat) slopeZ = madd(f, z, slopeZ);
    const ofWall = v128.and(f, isWall);
    wall = f32x4.add(wall, v128.and(w, isWall));
    wallX = madd(ofWall, x, wallX);
    wallY = madd(ofWall, y, wallY);
    if (!flat) wallZ = madd(ofWall, z, wallZ);

    a = listed(moves, entry, 0);
    b = listed(moves, entry, 1);
    c = listed(moves, entry, 2);
    d = listed(moves, entry, 3);
    const ux = differences(0, pointAt(moves, i), a, b, c, d);
    const uy = differences(1, pointAt(moves, i), a, b, c, d);
    const uz = flat ? zero : differences(2, pointAt(moves, i), a, b, c, d);
    const parting = f32x4.mul(f, dots(flat, x, y, z, ux, uy, uz));
    spread = f32x4.add(spread, parting);
    dragX = madd(f, ux, dragX);
    dragY = madd(f, uy, dragY);
    if (!flat) dragZ = madd(f, uz, dragZ);
    const along = f32x4.div(v128.andnot(parting, isWall), madd(q, q, f32x4.splat(0.01)));
    alongX = madd(along, x, alongX);
    alongY = madd(along, y, alongY);
    if (!flat) alongZ = madd(along, z, alongZ);

    a = listed(guides, entry, 0);
    b = listed(guides, entry, 1);
    c = listed(guides, entry, 2);
    d = listed(guides, entry, 3);
    x = f32x4.add(f32x4.add(x, ux), differences(0, pointAt(guides, i), a, b, c, d));
    y = f32x4.add(f32x4.add(y, uy), differences(1, pointAt(guides, i), a, b, c, d));
    if (!flat) z = f32x4.add(f32x4.add(z, uz), differences(2, pointAt(guides, i), a, b, c, d));
    q = distances(flat, x, y, z, perDx, last - k);
    f = quinticF(q);
    ahead = f32x4.add(ahead, quinticW(q));
    aheadX = madd(f, x, aheadX);
    aheadY = madd(f, y, aheadY);
    if (!flat) aheadZ = madd(f, z, aheadZ);
  }
  const slope = totals(slopeX, slopeY, slopeZ, zero);
  let out = putScalar(start, 30 * (norm * total(rho) - 1));
  out = putScalar(out, (norm * total(f32x4.sub(ahead, rho)) * dx) / sigma);
  out = putScalar(out, 5 * norm * total(wall));
  out = putScalar(out, (norm * total(spread)) / (dx * sigma));
  out = putVector(state, out, slope, (20 * norm) / dx);
  out = putVector(state, out, f32x4.sub(totals(aheadX, aheadY, aheadZ, zero), slope), norm / sigma);
  out = putVector(state, out, totals(wallX, wallY, wallZ, zero), (4 * norm) / dx);
  out = putVector(state, out, totals(dragX, dragY, dragZ, zero), norm / sigma);
  return putVector(state, out, totals(alongX, alongY, alongZ, zero), (2 * norm) / (dx * dx * sigma));
}

/** A row of `nodes` for each of `particles`. `sigma` and `speed` are the usual sizes of an acceleration and of a move. */
export function writeNodes(
  begin: i32,
  end: i32,
  _scratch: usize,
  state: GuidedState,
  particles: usize,
  dx: f32,
  norm: f32,
  sigma: f32,
  speed: f32,
  width: i32,
  nodes: usize,
): void {
  const dim = state.dim;
  const period = v128.load(state.box);
  const inverse = v128.load(state.box, 16);
  const one = f32x4.splat(1);
  for (let row = begin; row < end; row++) {
    const i = load<i32>(at(particles, row));
    let later = v128.load(pointAt(state.moves, i));
    let out = putVector(state, at(nodes, row * width), later, 1 / speed);
    out = putScalar(out, Mathf.sqrt(dot(later, later)) / speed);
    for (let frame = state.history - 2; frame > 0; frame--) {
      const index = frame * state.count + i;
      const from = rowOf(state.frames, dim, index - state.count);
      const move = displacement(rowOf(state.frames, dim, index), from, period, inverse);
      out = putVector(state, out, f32x4.sub(later, move), 1 / sigma);
      later = move;
    }
    out = putVector(state, out, v128.load(pointAt(state.accelerations, i)), 1 / sigma);
    out = putVector(state, out, rowOf(state.kicks, dim, i), 1 / sigma);
    out = putScalar(out, load<f32>(at(state.samples, 2 * i)) / (20 * dx * sigma));
    out = putScalar(out, 3 * (load<f32>(at(state.samples, 2 * i + 1)) - 1));

    const point = v128.load(pointAt(state.points, i));
    const reach = f32x4.splat(2 * dx);
    const below = f32x4.pmin(one, f32x4.div(f32x4.sub(point, v128.load(state.bounds)), reach));
    const above = f32x4.pmin(one, f32x4.div(f32x4.sub(v128.load(state.bounds, 16), point), reach));
    out = putVector(state, out, v128.and(f32x4.sub(above, below), firstLanes(dim)), 2);
    if (dim === 2) putSums(true, state, i, dx, norm, sigma, out);
    else putSums(false, state, i, dx, norm, sigma, out);
  }
}

/** The edges into each row of the nodes. `rows` gives each particle's row, and `firstEdges` each row's first edge. */
export function writeEdges(
  begin: i32,
  end: i32,
  _scratch: usize,
  state: GuidedState,
  particles: usize,
  rows: usize,
  firstEdges: usize,
  near: usize,
  radius: f32,
  sigma: f32,
  width: i32,
  senders: usize,
  receivers: usize,
  edges: usize,
): void {
  for (let row = begin; row < end; row++) {
    const i = load<i32>(at(particles, row));
    const move = v128.load(pointAt(state.moves, i));
    const guide = v128.load(pointAt(state.accelerations, i));
    let entry = at(near, load<i32>(at(state.offsets, i)));
    for (let edge = load<i32>(at(firstEdges, row)); edge < load<i32>(at(firstEdges, row + 1)); edge++, entry += 4) {
      const j = load<i32>(entry);
      store<i32>(at(senders, edge), load<i32>(at(rows, j)));
      store<i32>(at(receivers, edge), row);
      const gap = gapBetween(state, i, j);
      const relative = f32x4.sub(move, v128.load(pointAt(state.moves, j)));
      const next = f32x4.add(f32x4.add(gap, relative), f32x4.sub(guide, v128.load(pointAt(state.accelerations, j))));
      const length = Mathf.sqrt(dot(gap, gap));
      let out = putVector(state, at(edges, edge * width), gap, 1.5 / radius);
      out = putVector(state, out, relative, 0.5 / sigma);
      out = putScalar(out, 4 * (length / radius - 0.8));
      out = putScalar(out, (0.5 * dot(gap, relative)) / (radius * sigma));
      putScalar(out, (0.5 * (Mathf.sqrt(dot(next, next)) - length)) / sigma);
    }
  }
}
