// One step of weakly compressible SPH (Adami, Hu and Adams 2012) is solverMove, solverDensity, mirrorWalls, then
// solverAccelerate. Besides the arrays of pairs.ts it keeps  motion: (u, ρ - 1),  which for a wall is its true
// velocity and not the mirrored one.
import { across, dot, gapsTo, listed, pointAt, wrap } from "./geometry";
import { at, madd, total } from "./lanes";
import { differences, distances, dots, forceAt, keepPairs, kernelSum, moveTo, pairForces } from "./pairs";
import { quinticF } from "./quintic";

/**
 * u += dt a, then x += dt u. A slow particle moves less in a step than float32 can resolve, so what rounding
 * loses is kept in `carries`. Sets `failed` (int32) when a speed is above `fastest`, or is NaN.
 */
export function solverMove(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  state: usize,
  accelerations: usize,
  dt: f32,
  motion: usize,
  carries: usize,
  points: usize,
  anchors: usize,
  leash: f32,
  stale: usize,
  fastest: f32,
  failed: usize,
): void {
  const step = f32x4(dt, dt, dt, 0);
  for (let i = begin; i < end; i++) {
    const u = madd(step, v128.load(pointAt(accelerations, i)), v128.load(pointAt(motion, i)));
    const x = v128.load(pointAt(points, i));
    const move = madd(step, u, v128.load(pointAt(carries, i)));
    const moved = f32x4.add(x, move);
    v128.store(pointAt(carries, i), f32x4.sub(move, f32x4.sub(moved, x)));
    v128.store(pointAt(motion, i), f32x4.replace_lane(u, 3, load<f32>(pointAt(state, i), 12)));
    moveTo(i, wrap(moved, box), box, points, anchors, leash, stale);
    if (!(dot(u, u) <= fastest * fastest)) store<i32>(failed, 1);
  }
}

/** Σ F u_ij·x_ij / ρ_j, without σ. The pairs go to `kept`. */
// @inline
function divergenceAt(
  flat: bool,
  i: i32,
  box: usize,
  points: usize,
  motion: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  kept: usize,
): f32 {
  const own = pointAt(points, i);
  const u = pointAt(motion, i);
  const perDx = f32x4.splat(1 / dx);
  const last = load<i32>(at(offsets, i + 1));
  let sum = f32x4.splat(0);
  for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
    const entry = at(indices, k);
    let a = listed(points, entry, 0);
    let b = listed(points, entry, 1);
    let c = listed(points, entry, 2);
    let d = listed(points, entry, 3);
    const x = gapsTo(box, 0, own, across(0, a, b, c, d));
    const y = gapsTo(box, 1, own, across(1, a, b, c, d));
    const z = flat ? x : gapsTo(box, 2, own, across(2, a, b, c, d));
    a = listed(motion, entry, 0);
    b = listed(motion, entry, 1);
    c = listed(motion, entry, 2);
    d = listed(motion, entry, 3);
    const approach = dots(
      flat,
      x,
      y,
      z,
      differences(0, u, a, b, c, d),
      differences(1, u, a, b, c, d),
      differences(2, u, a, b, c, d),
    );
    const rhoJ = f32x4.add(f32x4.splat(1), across(3, a, b, c, d));
    const f = quinticF(distances(flat, x, y, z, perDx, last - k));
    keepPairs(flat, kept, i, k, f, x, y);
    sum = madd(f, f32x4.div(approach, rhoJ), sum);
  }
  return total(sum);
}

/** For fluid, ρ = m Σ W, or with `evolve` ρ += dt ρ Σ (m/ρ_j) F u_ij·x_ij. */
export function solverDensity(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  points: usize,
  motion: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  kept: usize,
  flat: bool,
  sigma: f32,
  dt: f32,
  evolve: bool,
  state: usize,
  velocities: usize,
): void {
  for (let i = begin; i < end; i++) {
    const own = v128.load(pointAt(points, i));
    const fluid = f32x4.extract_lane(own, 3);
    let excess = load<f32>(pointAt(motion, i), 12);
    if (fluid !== 0 && evolve) {
      const divergence = flat
        ? divergenceAt(true, i, box, points, motion, offsets, indices, dx, kept)
        : divergenceAt(false, i, box, points, motion, offsets, indices, dx, kept);
      excess += (dt * (1 + excess) * sigma * divergence) / (dx * dx);
    } else if (fluid !== 0) {
      excess = sigma * kernelSum(flat, i, box, points, offsets, indices, dx, kept) - 1;
    }
    v128.store(pointAt(state, i), f32x4.replace_lane(own, 3, excess));
    v128.store(pointAt(velocities, i), f32x4.replace_lane(v128.load(pointAt(motion, i)), 3, fluid));
  }
}

/** a = g + the forces of pressure, viscosity and artificial viscosity α_v. Walls keep a = 0. */
export function solverAccelerate(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  state: usize,
  velocities: usize,
  offsets: usize,
  indices: usize,
  dx: f32,
  kept: usize,
  flat: bool,
  sigma: f32,
  force: usize,
  stiffness: f32,
  background: f32,
  viscosity: f32,
  artificial: f32,
  accelerations: usize,
): void {
  const scale = f32x4.splat(sigma / (dx * dx));
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(velocities, i), 12)) continue;
    const sums = pairForces(
      flat,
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
      (10 * artificial) / dx,
    );
    v128.store(pointAt(accelerations, i), madd(scale, sums, forceAt(force, v128.load(pointAt(state, i)))));
  }
}
