// Neighbour sums, in units of dx, so h = m = 1. Differences are taken before they are scaled, which keeps
// them exact in float32.
import { displacement, dot, listed, pointAt, spareLanes, squaredLengths, weightedSum, wrap } from "./geometry";
import { at, firstLanes, madd, total } from "./lanes";
import { quinticF, quinticW } from "./quintic";

const FREE_SURFACE_BELOW: f32 = 0.98;
const DENSITY_CAP: f32 = 1.02;
const STIFFNESS: f32 = 100;

/** x_ij for entry `k` of the list. */
// @inline
function pair(own: v128, points: usize, indices: usize, k: i32, box: usize): v128 {
  return displacement(own, listed(points, indices, k), v128.load(box), v128.load(box, 16));
}

/** q for four pairs. Past the end of the list it is 3, where W and F vanish. */
// @inline
function distances(a: v128, b: v128, c: v128, d: v128, dx: f32, remaining: i32): v128 {
  const q = f32x4.mul(f32x4.sqrt(squaredLengths(a, b, c, d)), f32x4.splat(1 / dx));
  return v128.bitselect(q, f32x4.splat(3), firstLanes(remaining));
}

/** (Σ F x_ij, Σ W) for particle `i`. The gradient is left at zero unless asked for. */
// @inline
function densityAt(i: i32, box: usize, points: usize, offsets: usize, indices: usize, dx: f32, gradient: bool): v128 {
  const own = v128.load(pointAt(points, i));
  const last = load<i32>(at(offsets, i + 1));
  let sum = f32x4.splat(0);
  let slope = f32x4.splat(0);
  for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
    const a = pair(own, points, indices, k, box);
    const b = pair(own, points, indices, k + 1, box);
    const c = pair(own, points, indices, k + 2, box);
    const d = pair(own, points, indices, k + 3, box);
    const q = distances(a, b, c, d, dx, last - k);
    sum = f32x4.add(sum, quinticW(q));
    if (gradient) slope = f32x4.add(slope, weightedSum(quinticF(q), a, b, c, d));
  }
  return f32x4.replace_lane(slope, 3, total(sum));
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
    const sums = densityAt(i, box, points, offsets, indices, dx, true);
    const gradient = f32x4.mul(sums, f32x4.splat(sigma / (dx * dx)));
    store<f32>(at(density, i), sigma * f32x4.extract_lane(sums, 3));
    store<f32>(at(squaredGradient, i), dot(gradient, gradient));
  }
}

// One relaxation loop is the three kernels below, in order. Their arrays of points are
//   points: (x, 1 for fluid)    state: (x, ρ - 1)    velocities: (u, 1 for fluid)
// As p = 100 (ρ - 1) for fluid and walls alike, ρ - 1 stands for both.

/** The clipped density, and u = x - x_prev. */
export function relaxDensity(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  points: usize,
  previous: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  sigma: f32,
  state: usize,
  velocities: usize,
): void {
  for (let i = begin; i < end; i++) {
    const own = v128.load(pointAt(points, i));
    const fluid = f32x4.extract_lane(own, 3);
    let rho: f32 = 1;
    if (fluid) rho = sigma * f32x4.extract_lane(densityAt(i, box, points, offsets, indices, dx, false), 3);
    rho = rho < FREE_SURFACE_BELOW ? 1 : min(rho, DENSITY_CAP);
    const u = displacement(own, v128.load(pointAt(previous, i)), v128.load(box), v128.load(box, 16));
    v128.store(pointAt(state, i), f32x4.replace_lane(own, 3, rho - 1));
    v128.store(pointAt(velocities, i), f32x4.replace_lane(u, 3, fluid));
  }
}

/** For each of `walls`: p = ⟨p⟩_w and u = 2u - ⟨u⟩_w. Only fluid is read and only walls are written. */
export function relaxWalls(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  walls: usize,
  points: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  state: usize,
  velocities: usize,
): void {
  for (let wall = begin; wall < end; wall++) {
    const i = load<i32>(at(walls, wall));
    const own = v128.load(pointAt(points, i));
    let weight: f32 = 0;
    let sum = f32x4.splat(0);
    for (let k = load<i32>(at(offsets, i)), last = load<i32>(at(offsets, i + 1)); k < last; k++) {
      const j = load<i32>(at(indices, k));
      if (!load<f32>(pointAt(points, j), 12)) continue;
      const x = pair(own, points, indices, k, box);
      const w = quinticW(f32x4.splat(Mathf.sqrt(dot(x, x)) / dx));
      weight += f32x4.extract_lane(w, 0);
      sum = madd(w, f32x4.replace_lane(v128.load(pointAt(velocities, j)), 3, load<f32>(pointAt(state, j), 12)), sum);
    }
    const average = weight > 0 ? f32x4.div(sum, f32x4.splat(weight)) : sum;
    const u = v128.load(pointAt(velocities, i));
    store<f32>(pointAt(state, i), f32x4.extract_lane(average, 3), 12);
    v128.store(pointAt(velocities, i), f32x4.replace_lane(f32x4.sub(f32x4.add(u, u), average), 3, 0));
  }
}

/**
 * x_i += α Σ (ρ_i⁻² + ρ_j⁻²) F (-p_ij x_ij + β u_ij), for fluid. Sets `stale` (int32) when a particle is
 * more than `leash` from where it was when the neighbours were listed.
 */
export function relaxMove(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  state: usize,
  velocities: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  sigma: f32,
  alpha: f32,
  beta: f32,
  points: usize,
  anchors: usize,
  leash: f32,
  stale: usize,
): void {
  const one = f32x4.splat(1);
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const own = v128.load(pointAt(state, i));
    const u = v128.load(pointAt(velocities, i));
    const excessI = v128.load32_splat(pointAt(state, i), 12);
    const rhoI = f32x4.add(one, excessI);
    const volumeI = f32x4.div(one, f32x4.mul(rhoI, rhoI));
    const last = load<i32>(at(offsets, i + 1));
    let pressure = f32x4.splat(0);
    let viscous = f32x4.splat(0);
    for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
      const a = pair(own, state, indices, k, box);
      const b = pair(own, state, indices, k + 1, box);
      const c = pair(own, state, indices, k + 2, box);
      const d = pair(own, state, indices, k + 3, box);
      const excessJ = f32x4.sub(excessI, spareLanes(a, b, c, d));
      const rhoJ = f32x4.add(one, excessJ);
      const volumes = f32x4.add(volumeI, f32x4.div(one, f32x4.mul(rhoJ, rhoJ)));
      const weight = f32x4.mul(volumes, quinticF(distances(a, b, c, d, dx, last - k)));
      const excess = f32x4.div(madd(rhoJ, excessI, f32x4.mul(rhoI, excessJ)), f32x4.add(rhoI, rhoJ));
      pressure = f32x4.add(pressure, weightedSum(f32x4.mul(weight, excess), a, b, c, d));
      if (beta) {
        const ua = f32x4.sub(u, listed(velocities, indices, k));
        const ub = f32x4.sub(u, listed(velocities, indices, k + 1));
        const uc = f32x4.sub(u, listed(velocities, indices, k + 2));
        const ud = f32x4.sub(u, listed(velocities, indices, k + 3));
        viscous = f32x4.add(viscous, weightedSum(weight, ua, ub, uc, ud));
      }
    }
    // x_ij and u_ij are still in the data's units, which is what turns the step back into them.
    const acceleration = madd(f32x4.splat(-STIFFNESS), pressure, f32x4.mul(f32x4.splat(beta), viscous));
    const moved = wrap(madd(f32x4.splat(alpha * sigma), acceleration, own), box);
    const drift = displacement(moved, v128.load(pointAt(anchors, i)), v128.load(box), v128.load(box, 16));
    v128.store(pointAt(points, i), f32x4.replace_lane(moved, 3, 1));
    if (dot(drift, drift) > leash * leash) store<i32>(stale, 1);
  }
}
