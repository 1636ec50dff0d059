// One step of weakly compressible SPH (Adami, Hu and Adams 2012) is solverMove, solverDensity, mirrorWalls, then
// solverAccelerate, and for a clean surface solverWallContact. Besides the arrays of pairs.ts it keeps  motion: (u, ρ - 1),  which for a wall is its true
// velocity and not the mirrored one.
import { across, displacement, dot, gapsTo, listed, pointAt, wrap } from "./geometry";
import { at, madd, total } from "./lanes";
import { differences, distances, dots, forceAt, keepPairs, kernelSum, moveTo, pairForces, plusProduct } from "./pairs";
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

/**
 * Σ F u_ij·x_ij / ρ_j, without σ. The pairs go to `kept`. Between fluid, `diffusion` times the part of ρ_i - ρ_j that is
 * not hydrostatic is added to u_ij·x_ij (Fourtakas et al. 2019). `slope` is the gradient of ρ at rest.
 * `nearWall` (int32) gets whether a wall is in reach.
 */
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
  diffusion: f32,
  slope: v128,
  nearWall: usize,
): f32 {
  const own = pointAt(points, i);
  const u = pointAt(motion, i);
  const perDx = f32x4.splat(1 / dx);
  const last = load<i32>(at(offsets, i + 1));
  let sum = f32x4.splat(0);
  let ofWalls = sum;
  for (let k = load<i32>(at(offsets, i)); k < last; k += 4) {
    const entry = at(indices, k);
    let a = listed(points, entry, 0);
    let b = listed(points, entry, 1);
    let c = listed(points, entry, 2);
    let d = listed(points, entry, 3);
    const x = gapsTo(box, 0, own, across(0, a, b, c, d));
    const y = gapsTo(box, 1, own, across(1, a, b, c, d));
    const z = flat ? x : gapsTo(box, 2, own, across(2, a, b, c, d));
    const isFluid = across(3, a, b, c, d);
    a = listed(motion, entry, 0);
    b = listed(motion, entry, 1);
    c = listed(motion, entry, 2);
    d = listed(motion, entry, 3);
    let approach = dots(
      flat,
      x,
      y,
      z,
      differences(0, u, a, b, c, d),
      differences(1, u, a, b, c, d),
      differences(2, u, a, b, c, d),
    );
    if (diffusion !== 0) {
      const atRest = dots(
        flat,
        x,
        y,
        z,
        f32x4.splat(f32x4.extract_lane(slope, 0)),
        f32x4.splat(f32x4.extract_lane(slope, 1)),
        f32x4.splat(f32x4.extract_lane(slope, 2)),
      );
      const uneven = f32x4.sub(differences(3, u, a, b, c, d), atRest);
      approach = madd(f32x4.mul(isFluid, f32x4.splat(diffusion)), uneven, approach);
    }
    const rhoJ = f32x4.add(f32x4.splat(1), across(3, a, b, c, d));
    const f = quinticF(distances(flat, x, y, z, perDx, last - k));
    keepPairs(flat, kept, i, k, f, x, y);
    sum = madd(f, f32x4.div(approach, rhoJ), sum);
    ofWalls = madd(f, f32x4.sub(f32x4.splat(1), isFluid), ofWalls);
  }
  store<i32>(at(nearWall, i), total(ofWalls) !== 0 ? 1 : 0);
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
  force: usize,
  stiffness: f32,
  diffusion: f32,
  leastExcess: f32,
  nearWall: usize,
  state: usize,
  velocities: usize,
): void {
  for (let i = begin; i < end; i++) {
    const own = v128.load(pointAt(points, i));
    const fluid = f32x4.extract_lane(own, 3);
    let excess = load<f32>(pointAt(motion, i), 12);
    if (fluid !== 0 && evolve) {
      const slope = f32x4.div(forceAt(force, own), f32x4.splat(stiffness));
      const divergence = flat
        ? divergenceAt(true, i, box, points, motion, offsets, indices, dx, kept, diffusion, slope, nearWall)
        : divergenceAt(false, i, box, points, motion, offsets, indices, dx, kept, diffusion, slope, nearWall);
      excess = max(leastExcess, excess + (dt * (1 + excess) * sigma * divergence) / (dx * dx));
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
    let g = forceAt(force, v128.load(pointAt(state, i)));
    if (load<f32>(force, 52)) g = plusProduct(g, force + 112, v128.load(pointAt(velocities, i)));
    v128.store(pointAt(accelerations, i), madd(scale, sums, g));
  }
}

/**
 * Corrects the accelerations of the fluid that `nearWall` marks, so that a wall pushes and never pulls. A negative
 * pressure between the two is taken back, and within `contact` dx a wall particle repels with c² (1 - q/contact)² / dx.
 */
export function solverWallContact(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  points: usize,
  state: usize,
  offsets: usize,
  indices: usize,
  nearWall: usize,
  dx: f32,
  sigma: f32,
  stiffness: f32,
  contact: f32,
  accelerations: usize,
): void {
  for (let i = begin; i < end; i++) {
    if (!load<i32>(at(nearWall, i))) continue;
    const own = v128.load(pointAt(points, i));
    const excessI = load<f32>(pointAt(state, i), 12);
    const rhoI: f32 = 1 + excessI;
    let sum = f32x4.splat(0);
    for (let k = load<i32>(at(offsets, i)), last = load<i32>(at(offsets, i + 1)); k < last; k++) {
      const j = load<i32>(at(indices, k));
      if (load<f32>(pointAt(points, j), 12)) continue;
      const x = displacement(own, v128.load(pointAt(points, j)), v128.load(box), v128.load(box, 16));
      const q = Mathf.sqrt(dot(x, x)) / dx;
      const excessJ = load<f32>(pointAt(state, j), 12);
      const rhoJ: f32 = 1 + excessJ;
      const excess = (rhoJ * excessI + rhoI * excessJ) / (rhoI + rhoJ);
      let along: f32 = 0;
      if (excess < 0) {
        const f = f32x4.extract_lane(quinticF(f32x4.splat(q)), 0);
        along = sigma * (1 / (rhoI * rhoI) + 1 / (rhoJ * rhoJ)) * f * excess;
      }
      const overlap: f32 = 1 - q / contact;
      if (overlap > 0 && q > 0) along += (overlap * overlap) / q;
      sum = madd(f32x4.splat(along), f32x4.replace_lane(x, 3, 0), sum);
    }
    const slot = pointAt(accelerations, i);
    v128.store(slot, madd(f32x4.splat(stiffness / (dx * dx)), sum, v128.load(slot)));
  }
}

/**
 * The transport velocity (Adami, Hu and Adams 2013): an even pressure pushes each particle away from where its neighbours
 * crowd. That goes into its next move, through `carries`, and not into its momentum. `transport` is the pressure times dt².
 */
export function solverTransport(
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
  transport: f32,
  carries: usize,
): void {
  const scale = f32x4.splat(sigma / (dx * dx));
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(velocities, i), 12)) continue;
    const sums = pairForces(flat, i, box, state, velocities, offsets, indices, kept, dx, 0, transport, 0, 0);
    v128.store(pointAt(carries, i), madd(scale, sums, v128.load(pointAt(carries, i))));
  }
}
