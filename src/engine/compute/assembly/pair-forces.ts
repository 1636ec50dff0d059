// The part of `liquid`'s network that acts between neighbours, at the scale below the guide's grid. Lengths are in dx, and
// times in steps. The force on i from j, which is at a distance r along the unit vector n, is
//
//   gᵢ gⱼ [ (near(r) A + far(r) B) · (1, approach, parting) n − far(r) (c + d |u|) u ]
//
// where u is the difference of their moves, and g is a particle's gate. It is equal and opposite, so it keeps momentum.
// `weights` has A, B, c and d for two fluid particles, and then for a wall particle.
import { dot, pointAt } from "./geometry";
import { Grid, offsetsFrom, runsAround } from "./grid";
import { at, firstLanes, load4, madd, totals } from "./lanes";

/** near(r) and far(r) fall in a straight line to 0 at these distances. models/liquid/liquid.ts has the second too. */
const NEAR: f32 = 1.05;
const REACH: f32 = 1.6;
/** A pair is weighed this share of its next move ahead, so that a collision is seen before it has happened. */
const LEAD: f32 = 0.4;
/** A faster approach counts as this. */
const FASTEST: f32 = 2;
const WEIGHTS_PER_KIND = 8;

/**
 * Writes where each particle is weighed to `places`, and its next move and its gate to `states`. A wall's gate is -1. That
 * of the fluid is √((q − 1) / (q + 1)), where q is the squared slip over `gate`², plus the squared move over `speedGate`².
 */
export function placePairs(
  begin: i32,
  end: i32,
  _scratch: usize,
  dx: f32,
  points: usize,
  moves: usize,
  accelerations: usize,
  surroundings: usize,
  gate: f32,
  speedGate: f32,
  places: usize,
  states: usize,
): void {
  for (let i = begin; i < end; i++) {
    const point = v128.load(pointAt(points, i));
    const move = f32x4.add(v128.load(pointAt(moves, i)), v128.load(pointAt(accelerations, i)));
    const slip = v128.load(pointAt(surroundings, 2 * i));
    const q = (dot(slip, slip) / (gate * gate) + dot(move, move) / (speedGate * speedGate)) / (dx * dx);
    const open: f32 = f32x4.extract_lane(point, 3) ? Mathf.sqrt(max<f32>(0, (q - 1) / (q + 1))) : -1;
    v128.store(pointAt(places, i), madd(move, f32x4.splat(LEAD), point));
    v128.store(pointAt(states, i), f32x4.replace_lane(f32x4.mul(move, f32x4.splat(1 / dx)), 3, open));
  }
}

/** Copies the four lanes of `states` to four rows of `sorted`, in the order of the grid's slots. */
export function sortStates(
  begin: i32,
  end: i32,
  _scratch: usize,
  grid: Grid,
  count: i32,
  states: usize,
  sorted: usize,
): void {
  for (let slot = begin; slot < end; slot++) {
    const state = pointAt(states, load<i32>(at(grid.ids, slot)));
    for (let lane = 0; lane < 4; lane++) store<f32>(at(sorted, lane * count + slot), load<f32>(at(state, lane)));
  }
}

// @inline
function weightOf(weights: usize, index: i32, isWall: v128): v128 {
  const own = at(weights, index);
  return v128.bitselect(v128.load32_splat(at(own, WEIGHTS_PER_KIND)), v128.load32_splat(own), isWall);
}

/** The weights from `first` on, times (1, approach, parting). */
// @inline
function responseOf(weights: usize, first: i32, isWall: v128, approach: v128, parting: v128): v128 {
  const still = weightOf(weights, first, isWall);
  return madd(
    weightOf(weights, first + 2, isWall),
    parting,
    madd(weightOf(weights, first + 1, isWall), approach, still),
  );
}

/** Adds the forces to the `accelerations` of the fluid in slots `begin` to `end`. `scratch` takes the runs of cells. */
export function addPairForces(
  begin: i32,
  end: i32,
  scratch: usize,
  grid: Grid,
  count: i32,
  dx: f32,
  places: usize,
  states: usize,
  sorted: usize,
  weights: usize,
  accelerations: usize,
): void {
  const zero = f32x4.splat(0);
  const perDx = f32x4.splat(1 / dx);
  for (let own = begin; own < end; own++) {
    const open = load<f32>(at(sorted, 3 * count + own));
    if (!(open > 0)) continue;
    const i = load<i32>(at(grid.ids, own));
    const place = pointAt(places, i);
    const state = pointAt(states, i);
    let sumX = zero;
    let sumY = zero;
    let sumZ = zero;
    for (let run = scratch, last = runsAround(grid, v128.load(place), 1, scratch); run < last; run += 8) {
      for (let slot = load<i32>(run), to = load<i32>(run, 4); slot < to; slot += 4) {
        const x = f32x4.mul(offsetsFrom(grid.box, grid.xs, 0, place, slot), perDx);
        const y = f32x4.mul(offsetsFrom(grid.box, grid.ys, 1, place, slot), perDx);
        const z = f32x4.mul(offsetsFrom(grid.box, grid.zs, 2, place, slot), perDx);
        const squares = madd(x, x, madd(y, y, f32x4.mul(z, z)));
        const isNear = v128.and(f32x4.lt(squares, f32x4.splat(REACH * REACH)), f32x4.gt(squares, f32x4.splat(1e-8)));
        const isPair = v128.and(isNear, firstLanes(to - slot));
        if (!v128.any_true(isPair)) continue;

        const r = f32x4.sqrt(squares);
        const perR = f32x4.div(f32x4.splat(1), r);
        const ux = f32x4.sub(v128.load32_splat(state), load4(sorted, slot));
        const uy = f32x4.sub(v128.load32_splat(state, 4), load4(sorted, count + slot));
        const uz = f32x4.sub(v128.load32_splat(state, 8), load4(sorted, 2 * count + slot));
        const gates = load4(sorted, 3 * count + slot);
        const isWall = f32x4.lt(gates, zero);
        const rate = f32x4.mul(madd(x, ux, madd(y, uy, f32x4.mul(z, uz))), perR);
        const approach = f32x4.pmin(f32x4.pmax(f32x4.neg(rate), zero), f32x4.splat(FASTEST));
        const parting = f32x4.pmin(f32x4.pmax(rate, zero), f32x4.splat(FASTEST));
        const speed = f32x4.pmin(f32x4.sqrt(madd(ux, ux, madd(uy, uy, f32x4.mul(uz, uz)))), f32x4.splat(FASTEST));
        const near = f32x4.mul(f32x4.pmax(f32x4.sub(f32x4.splat(NEAR), r), zero), f32x4.abs(gates));
        const far = f32x4.mul(madd(r, f32x4.splat(-1 / REACH), f32x4.splat(1)), f32x4.abs(gates));
        const push = madd(
          near,
          responseOf(weights, 0, isWall, approach, parting),
          f32x4.mul(far, responseOf(weights, 3, isWall, approach, parting)),
        );
        const along = f32x4.mul(push, perR);
        const drag = f32x4.mul(far, madd(weightOf(weights, 7, isWall), speed, weightOf(weights, 6, isWall)));
        sumX = f32x4.add(sumX, v128.and(f32x4.sub(f32x4.mul(along, x), f32x4.mul(drag, ux)), isPair));
        sumY = f32x4.add(sumY, v128.and(f32x4.sub(f32x4.mul(along, y), f32x4.mul(drag, uy)), isPair));
        sumZ = f32x4.add(sumZ, v128.and(f32x4.sub(f32x4.mul(along, z), f32x4.mul(drag, uz)), isPair));
      }
    }
    const target = pointAt(accelerations, i);
    v128.store(target, madd(totals(sumX, sumY, sumZ, zero), f32x4.splat(open * dx), v128.load(target)));
  }
}
