// The neighbour sums that the relaxation, the solver and the metrics share. With h = dx and m = dx^D, m W is
// σ · quinticW and m F is σ · quinticF / dx². Differences are taken before they are scaled, which keeps them
// exact in float32.
//
// The arrays of points are
//   points: (x, 1 for fluid)    state: (x, ρ - 1)    velocities: (u, 1 for fluid)
// Pressure is linear in ρ - 1, for fluid and walls alike, so that stands for both.
//
// A sum takes four neighbours at a time, one per lane. Each is compiled twice, and its `flat` form leaves out z.
import { across, displacement, dot, gapsTo, listed, pointAt } from "./geometry";
import { at, firstLanes, madd, totals } from "./lanes";
import { quinticF, quinticW } from "./quintic";

/** x·u in each lane. */
// @inline
export function dots(flat: bool, x: v128, y: v128, z: v128, ux: v128, uy: v128, uz: v128): v128 {
  const planar = madd(x, ux, f32x4.mul(y, uy));
  return flat ? planar : madd(z, uz, planar);
}

/** q for four pairs. Past the end of the list it is 3, where W and F vanish. */
// @inline
export function distances(flat: bool, x: v128, y: v128, z: v128, perDx: v128, remaining: i32): v128 {
  return v128.bitselect(
    f32x4.mul(f32x4.sqrt(dots(flat, x, y, z, x, y, z)), perDx),
    f32x4.splat(3),
    firstLanes(remaining),
  );
}

/** One lane of the point at `own`, minus that lane of four others. */
// @inline
export function differences(lane: i32, own: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(v128.load32_splat(at(own, lane)), across(lane, a, b, c, d));
}

/**
 * Where the density pass leaves F for the force pass, for the four pairs from entry `k` on. In 2D x and y follow
 * it; in 3D they would take too much memory. Each particle has room for three more pairs, to fill its last vector.
 */
// @inline
function keptAt(flat: bool, kept: usize, i: i32, k: i32): usize {
  return at(kept, (flat ? 3 : 1) * (k + 3 * i));
}

// @inline
export function keepPairs(flat: bool, kept: usize, i: i32, k: i32, f: v128, x: v128, y: v128): void {
  const slot = keptAt(flat, kept, i, k);
  v128.store(slot, f);
  if (flat) {
    v128.store(slot, x, 16);
    v128.store(slot, y, 32);
  }
}

/** (Σ F x_ij, Σ W) for particle `i`, without σ. Without `gradient`, the pairs go to `kept` instead. */
// @inline
function densityAt(
  flat: bool,
  i: i32,
  box: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  gradient: bool,
  kept: usize,
): v128 {
  const own = pointAt(points, i);
  const perDx = f32x4.splat(1 / dx);
  const last = load<i32>(at(offsets, i + 1));
  let sum = f32x4.splat(0);
  let slopeX = sum;
  let slopeY = sum;
  let slopeZ = sum;
  for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
    const entry = at(indices, k);
    const a = listed(points, entry, 0);
    const b = listed(points, entry, 1);
    const c = listed(points, entry, 2);
    const d = listed(points, entry, 3);
    const x = gapsTo(box, 0, own, across(0, a, b, c, d));
    const y = gapsTo(box, 1, own, across(1, a, b, c, d));
    const z = flat ? x : gapsTo(box, 2, own, across(2, a, b, c, d));
    const q = distances(flat, x, y, z, perDx, last - k);
    sum = f32x4.add(sum, quinticW(q));
    const f = quinticF(q);
    if (gradient) {
      slopeX = madd(f, x, slopeX);
      slopeY = madd(f, y, slopeY);
      if (!flat) slopeZ = madd(f, z, slopeZ);
    } else {
      keepPairs(flat, kept, i, k, f, x, y);
    }
  }
  return totals(slopeX, slopeY, slopeZ, sum);
}

/** Σ W, without σ. */
export function kernelSum(
  flat: bool,
  i: i32,
  box: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  kept: usize,
): f32 {
  const sums = flat
    ? densityAt(true, i, box, points, offsets, indices, dx, false, kept)
    : densityAt(false, i, box, points, offsets, indices, dx, false, kept);
  return f32x4.extract_lane(sums, 3);
}

/** ρ, and the squared length of its gradient in the data's own units. */
export function densityField(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  sigma: f32,
  density: usize,
  squaredGradient: usize,
): void {
  for (let i = begin; i < end; i++) {
    const sums = densityAt(false, i, box, points, offsets, indices, dx, true, 0);
    const gradient = f32x4.mul(sums, f32x4.splat(sigma / (dx * dx)));
    store<f32>(at(density, i), sigma * f32x4.extract_lane(sums, 3));
    store<f32>(at(squaredGradient, i), dot(gradient, gradient));
  }
}

/**
 * A force is g below its step, g above, the step's axis as a unit vector, and a vector with the step's place and whether the tank
 * turns. If it does, three more vectors say what each coordinate adds, and three what each part of the velocity does.
 */
// @inline
export function forceAt(force: usize, point: v128): v128 {
  const g = v128.load(dot(point, v128.load(force, 32)) > load<f32>(force, 48) ? force + 16 : force);
  return load<f32>(force, 52) ? plusProduct(g, force + 64, point) : g;
}

/** `sum` plus the product of `vector` with a matrix of three columns. */
// @inline
export function plusProduct(sum: v128, columns: usize, vector: v128): v128 {
  const x = madd(v128.load(columns), v128.shuffle<f32>(vector, vector, 0, 0, 0, 0), sum);
  const y = madd(v128.load(columns, 16), v128.shuffle<f32>(vector, vector, 1, 1, 1, 1), x);
  return madd(v128.load(columns, 32), v128.shuffle<f32>(vector, vector, 2, 2, 2, 2), y);
}

/**
 * For each of `walls`: p = ⟨p + ρ_j g·x_wj⟩_w and u = 2u - ⟨u⟩_w. Only fluid is read and only walls are written.
 * `force` may be null. A wall with no fluid in reach gets ρ - 1 = `dry`.
 */
export function mirrorWalls(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  walls: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  force: usize,
  stiffness: f32,
  dry: f32,
  state: usize,
  velocities: usize,
): void {
  for (let wall = begin; wall < end; wall++) {
    const i = load<i32>(at(walls, wall));
    const own = v128.load(pointAt(points, i));
    const g = force ? f32x4.div(forceAt(force, own), f32x4.splat(stiffness)) : f32x4.splat(0);
    let weight: f32 = 0;
    let sum = f32x4.splat(0);
    for (let k = load<i32>(at(offsets, i)), last = load<i32>(at(offsets, i + 1)); k < last; k++) {
      const j = load<i32>(at(indices, k));
      if (!load<f32>(pointAt(points, j), 12)) continue;
      const x = displacement(own, v128.load(pointAt(points, j)), v128.load(box), v128.load(box, 16));
      const w = quinticW(f32x4.splat(Mathf.sqrt(dot(x, x)) / dx));
      const excess = load<f32>(pointAt(state, j), 12);
      weight += f32x4.extract_lane(w, 0);
      sum = madd(w, f32x4.replace_lane(v128.load(pointAt(velocities, j)), 3, excess + (1 + excess) * dot(g, x)), sum);
    }
    const average = weight > 0 ? f32x4.div(sum, f32x4.splat(weight)) : f32x4(0, 0, 0, dry);
    const u = v128.load(pointAt(velocities, i));
    store<f32>(pointAt(state, i), f32x4.extract_lane(average, 3), 12);
    v128.store(pointAt(velocities, i), f32x4.replace_lane(f32x4.sub(f32x4.add(u, u), average), 3, 0));
  }
}

/**
 * Σ (ρ_i⁻² + ρ_j⁻²) F (-p_ij x_ij + viscosity · u_ij), without σ, where p = stiffness · (ρ - 1) + background.
 * Between fluid it adds F · artificial · (u_ij·x_ij) x_ij / (½(ρ_i + ρ_j)(q² + 0.01)).
 */
// @inline
function forceSums(
  flat: bool,
  i: i32,
  box: usize,
  state: usize,
  velocities: usize,
  offsets: usize,
  indices: usize,
  kept: usize,
  dx: f32,
  stiffness: f32,
  background: f32,
  viscosity: f32,
  artificial: f32,
): v128 {
  const one = f32x4.splat(1);
  const own = pointAt(state, i);
  const u = pointAt(velocities, i);
  const excessI = v128.load32_splat(own, 12);
  const rho: f32 = 1 + load<f32>(own, 12);
  const rhoI = f32x4.splat(rho);
  const volumeI = f32x4.splat(1 / (rho * rho));
  const last = load<i32>(at(offsets, i + 1));
  let sumX = f32x4.splat(0);
  let sumY = sumX;
  let sumZ = sumX;
  for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
    const entry = at(indices, k);
    const a = listed(state, entry, 0);
    const b = listed(state, entry, 1);
    const c = listed(state, entry, 2);
    const d = listed(state, entry, 3);
    const slot = keptAt(flat, kept, i, k);
    const x = flat ? v128.load(slot, 16) : gapsTo(box, 0, own, across(0, a, b, c, d));
    const y = flat ? v128.load(slot, 32) : gapsTo(box, 1, own, across(1, a, b, c, d));
    const z = flat ? x : gapsTo(box, 2, own, across(2, a, b, c, d));
    const excessJ = across(3, a, b, c, d);
    const f = v128.load(slot);
    const rhoJ = f32x4.add(one, excessJ);
    const weight = f32x4.mul(f32x4.add(volumeI, f32x4.div(one, f32x4.mul(rhoJ, rhoJ))), f);
    const excess = f32x4.div(madd(rhoJ, excessI, f32x4.mul(rhoI, excessJ)), f32x4.add(rhoI, rhoJ));
    let along = f32x4.mul(weight, madd(f32x4.splat(-stiffness), excess, f32x4.splat(-background)));
    if (viscosity !== 0 || artificial !== 0) {
      const ua = listed(velocities, entry, 0);
      const ub = listed(velocities, entry, 1);
      const uc = listed(velocities, entry, 2);
      const ud = listed(velocities, entry, 3);
      const ux = differences(0, u, ua, ub, uc, ud);
      const uy = differences(1, u, ua, ub, uc, ud);
      const uz = flat ? ux : differences(2, u, ua, ub, uc, ud);
      const drag = f32x4.mul(weight, f32x4.splat(viscosity));
      sumX = madd(drag, ux, sumX);
      sumY = madd(drag, uy, sumY);
      if (!flat) sumZ = madd(drag, uz, sumZ);
      if (artificial !== 0) {
        const approach = f32x4.mul(dots(flat, x, y, z, ux, uy, uz), f32x4.mul(f, across(3, ua, ub, uc, ud)));
        const divisor = f32x4.mul(
          f32x4.add(rhoI, rhoJ),
          madd(dots(flat, x, y, z, x, y, z), f32x4.splat(1 / (dx * dx)), f32x4.splat(0.01)),
        );
        along = madd(f32x4.div(approach, divisor), f32x4.splat(2 * artificial), along);
      }
    }
    sumX = madd(along, x, sumX);
    sumY = madd(along, y, sumY);
    if (!flat) sumZ = madd(along, z, sumZ);
  }
  return totals(sumX, sumY, sumZ, f32x4.splat(0));
}

export function pairForces(
  flat: bool,
  i: i32,
  box: usize,
  state: usize,
  velocities: usize,
  offsets: usize,
  indices: usize,
  kept: usize,
  dx: f32,
  stiffness: f32,
  background: f32,
  viscosity: f32,
  artificial: f32,
): v128 {
  return flat
    ? forceSums(
        true,
        i,
        box,
        state,
        velocities,
        offsets,
        indices,
        kept,
        dx,
        stiffness,
        background,
        viscosity,
        artificial,
      )
    : forceSums(
        false,
        i,
        box,
        state,
        velocities,
        offsets,
        indices,
        kept,
        dx,
        stiffness,
        background,
        viscosity,
        artificial,
      );
}

/** Stores particle `i`'s new place, and sets `stale` (int32) if that is more than `leash` from its anchor. */
// @inline
export function moveTo(i: i32, place: v128, box: usize, points: usize, anchors: usize, leash: f32, stale: usize): void {
  const drift = displacement(place, v128.load(pointAt(anchors, i)), v128.load(box), v128.load(box, 16));
  v128.store(pointAt(points, i), f32x4.replace_lane(place, 3, load<f32>(pointAt(points, i), 12)));
  if (dot(drift, drift) > leash * leash) store<i32>(stale, 1);
}
