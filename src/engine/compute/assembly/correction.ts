// The part of `liquid`'s network that acts on one particle. It sees only lengths and angles of four vectors at a particle, and answers with a
// factor for each, so one set of weights serves in 2D and 3D, and in any direction. Lengths are in dx, and times in steps.
import { dot, pointAt } from "./geometry";
import { at, firstLanes, load4, madd, totals } from "./lanes";
import { rowOf } from "./projection";

const INPUTS = 12;
/** The usual sizes of the slip, the pressure's push, the rise of the fill, and the grid's move. */
const SLIP: f32 = 0.1;
const PUSH: f32 = 0.05;
const RISE: f32 = 0.3;
const STREAM: f32 = 0.7;
/** The most that is added of each vector, once its length is bounded by 1. */
const MOST = f32x4(0.08, 0.06, 0.03, 0.012);

/** The vector over `usual`, with a length that stays below 1. So no input grows with the depth or the speed. */
// @inline
function bounded(vector: v128, usual: f32): v128 {
  return f32x4.mul(vector, f32x4.splat(1 / Mathf.sqrt(usual * usual + dot(vector, vector))));
}

/**
 * Adds the network's answer to `accelerations`, times (q - `gate`²) / (q + `gate`²), where that is positive. q is the squared
 * slip: the difference between the grid's move and the particle's. `hidden` is [inputs × width], and `output` [width × 4].
 */
export function addCorrections(
  begin: i32,
  end: i32,
  scratch: usize,
  dim: i32,
  dx: f32,
  points: usize,
  moves: usize,
  kicks: usize,
  samples: usize,
  surroundings: usize,
  hidden: usize,
  output: usize,
  width: i32,
  gate: f32,
  accelerations: usize,
): void {
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const wholeSlip = v128.load(pointAt(surroundings, 2 * i));
    const q = dot(wholeSlip, wholeSlip) / (dx * dx);
    const open = (q - gate * gate) / (q + gate * gate);
    if (!(open > 0)) continue;
    const acceleration = v128.load(pointAt(accelerations, i));
    const slip = bounded(wholeSlip, SLIP * dx);
    const push = bounded(f32x4.sub(acceleration, rowOf(kicks, dim, i)), PUSH * dx);
    const rise = bounded(v128.load(pointAt(surroundings, 2 * i + 1)), RISE);
    const stream = bounded(f32x4.add(v128.load(pointAt(moves, i)), wholeSlip), STREAM * dx);
    const fill = min<f32>(1.5, load<f32>(at(samples, 2 * i + 1)));
    v128.store(
      scratch,
      f32x4(2 * dot(slip, slip) - 1, 2 * dot(push, push) - 1, 2 * dot(rise, rise) - 1, 3 * fill - 2.5),
    );
    const angles = totals(f32x4.mul(slip, push), f32x4.mul(slip, rise), f32x4.mul(push, rise), f32x4.splat(0.125));
    v128.store(scratch, f32x4.add(angles, angles), 16);
    const along = totals(
      f32x4.mul(stream, slip),
      f32x4.mul(stream, push),
      f32x4.mul(stream, rise),
      f32x4.mul(stream, stream),
    );
    v128.store(scratch, madd(along, f32x4.splat(2), f32x4(0, 0, 0, -1)), 32);

    let factors = f32x4.splat(0);
    for (let unit = 0; unit < width; unit += 4) {
      let sums = f32x4.splat(0);
      for (let k = 0; k < INPUTS; k++)
        sums = madd(v128.load32_splat(at(scratch, k)), load4(hidden, k * width + unit), sums);
      v128.store(scratch, f32x4.pmax(sums, f32x4.splat(0)), 48);
      for (let k = 0; k < 4; k++)
        factors = madd(v128.load32_splat(at(scratch, k), 48), load4(output, 4 * (unit + k)), factors);
    }
    factors = f32x4.div(
      f32x4.mul(f32x4.mul(factors, MOST), f32x4.splat(open * dx)),
      f32x4.add(f32x4.splat(1), f32x4.abs(factors)),
    );
    let change = f32x4.mul(slip, f32x4.splat(f32x4.extract_lane(factors, 0)));
    change = madd(push, f32x4.splat(f32x4.extract_lane(factors, 1)), change);
    change = madd(rise, f32x4.splat(f32x4.extract_lane(factors, 2)), change);
    change = madd(stream, f32x4.splat(f32x4.extract_lane(factors, 3)), change);
    v128.store(pointAt(accelerations, i), f32x4.add(acceleration, v128.and(change, firstLanes(dim))));
  }
}
