// A point is four float32 lanes: x, y, z (0 in 2D), and one that each kernel uses as it likes.
// A box is three such vectors: the periods, their inverses (both 0 on an open axis), and the lower corner.
import { at } from "./lanes";

// @inline
export function pointAt(points: usize, index: i32): usize {
  return points + ((<usize>index) << 4);
}

/** The point that the `lane`-th index from `entry` on names. The offsets are literal, so they cost nothing. */
// @inline
export function listed(points: usize, entry: usize, lane: i32): v128 {
  const index =
    lane === 0
      ? load<i32>(entry)
      : lane === 1
        ? load<i32>(entry, 4)
        : lane === 2
          ? load<i32>(entry, 8)
          : load<i32>(entry, 12);
  return v128.load(pointAt(points, index));
}

/** a - b, by minimum image. */
// @inline
export function displacement(a: v128, b: v128, period: v128, inverse: v128): v128 {
  const d = f32x4.sub(a, b);
  return f32x4.sub(d, f32x4.mul(period, f32x4.nearest(f32x4.mul(d, inverse))));
}

/** Brings a point into [lower, lower + period) on the periodic axes. */
// @inline
export function wrap(point: v128, box: usize): v128 {
  const period = v128.load(box);
  const lower = v128.load(box, 32);
  const turns = f32x4.floor(f32x4.mul(f32x4.sub(point, lower), v128.load(box, 16)));
  const wrapped = f32x4.sub(point, f32x4.mul(period, turns));
  // Rounding can leave it on the upper edge or just below the lower, and both of those mean the lower edge.
  const outside = v128.or(f32x4.ge(wrapped, f32x4.add(lower, period)), f32x4.lt(wrapped, lower));
  return v128.bitselect(lower, wrapped, v128.and(outside, f32x4.gt(period, f32x4.splat(0))));
}

/** Lane `lane` of four vectors. Where several lanes are taken, the compiler shares the first shuffles. */
// @inline
export function across(lane: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = lane < 2 ? v128.shuffle<f32>(a, b, 0, 4, 1, 5) : v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cd = lane < 2 ? v128.shuffle<f32>(c, d, 0, 4, 1, 5) : v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  return lane & 1 ? v128.shuffle<f64>(ab, cd, 1, 3) : v128.shuffle<f64>(ab, cd, 0, 2);
}

/** Along one axis, `point` minus each of four coordinates, by minimum image. */
// @inline
export function gapsTo(box: usize, axis: i32, point: usize, coordinates: v128): v128 {
  const lane = at(box, axis);
  return displacement(
    v128.load32_splat(at(point, axis)),
    coordinates,
    v128.load32_splat(lane),
    v128.load32_splat(lane, 16),
  );
}

// @inline
export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}
