// One relaxation loop is relaxDensity, mirrorWalls, then relaxMove. In units of dx, h = m = 1.
import { displacement, pointAt, wrap } from "./geometry";
import { madd } from "./lanes";
import { kernelSum, moveTo, pairForces } from "./pairs";

const FREE_SURFACE_BELOW: f32 = 0.98;
const DENSITY_CAP: f32 = 1.02;
/** p = 100 (ρ - 1) */
const STIFFNESS: f32 = 100;

/** The clipped density, and u = x - x_prev. In a `closed` flow a low density is a gap, and not a free surface. */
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
  kept: usize,
  flat: bool,
  sigma: f32,
  closed: bool,
  state: usize,
  velocities: usize,
): void {
  for (let i = begin; i < end; i++) {
    const own = v128.load(pointAt(points, i));
    const fluid = f32x4.extract_lane(own, 3);
    let rho: f32 = 1;
    if (fluid) rho = sigma * kernelSum(flat, i, box, points, offsets, indices, dx, kept);
    rho = rho < FREE_SURFACE_BELOW ? (closed ? FREE_SURFACE_BELOW : 1) : min(rho, DENSITY_CAP);
    const u = displacement(own, v128.load(pointAt(previous, i)), v128.load(box), v128.load(box, 16));
    v128.store(pointAt(state, i), f32x4.replace_lane(own, 3, rho - 1));
    v128.store(pointAt(velocities, i), f32x4.replace_lane(u, 3, fluid));
  }
}

/** x_i += α Σ (ρ_i⁻² + ρ_j⁻²) F (-p_ij x_ij + β u_ij), for fluid, plus `momentum` times its last move. */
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
  kept: usize,
  flat: bool,
  sigma: f32,
  alpha: f32,
  beta: f32,
  momentum: f32,
  moves: usize,
  points: usize,
  anchors: usize,
  leash: f32,
  stale: usize,
): void {
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    // x_ij and u_ij are still in the data's units, which is what turns the step back into them.
    const acceleration = pairForces(flat, i, box, state, velocities, offsets, indices, kept, dx, STIFFNESS, 0, beta, 0);
    let move = f32x4.mul(f32x4.splat(alpha * sigma), acceleration);
    if (moves) {
      move = madd(f32x4.splat(momentum), v128.load(pointAt(moves, i)), move);
      v128.store(pointAt(moves, i), move);
    }
    moveTo(i, wrap(f32x4.add(move, v128.load(pointAt(points, i))), box), box, points, anchors, leash, stale);
  }
}
