// A point is four float32 lanes: x, y, z (0 in 2D), and one that each kernel uses as it likes.
// A box is three such vectors: the periods, their inverses (both 0 on an open axis), and the lower corner.
import { at, madd } from "./lanes";

// @inline
export function pointAt(points: usize, index: i32): usize {
  return points + ((<usize>index) << 4);
}

/** The point that entry `k` of an index list names. */
// @inline
export function listed(points: usize, indices: usize, k: i32): v128 {
  return v128.load(pointAt(points, load<i32>(at(indices, k))));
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

/** The squared lengths of four vectors, one per lane. */
// @inline
export function squaredLengths(a: v128, b: v128, c: v128, d: v128): v128 {
  const lowAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const x = v128.shuffle<f64>(lowAB, lowCD, 0, 2);
  const y = v128.shuffle<f64>(lowAB, lowCD, 1, 3);
  const z = v128.shuffle<f64>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 2);
  return madd(x, x, madd(y, y, f32x4.mul(z, z)));
}

/** The spare lanes of four points. */
// @inline
export function spareLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f64>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 1, 3);
}

/** The sum of four vectors, each times its lane of `weights`. */
// @inline
export function weightedSum(weights: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  const first = madd(
    v128.shuffle<f32>(weights, weights, 0, 0, 0, 0),
    a,
    f32x4.mul(v128.shuffle<f32>(weights, weights, 1, 1, 1, 1), b),
  );
  const second = madd(
    v128.shuffle<f32>(weights, weights, 2, 2, 2, 2),
    c,
    f32x4.mul(v128.shuffle<f32>(weights, weights, 3, 3, 3, 3), d),
  );
  return f32x4.add(first, second);
}

// @inline
export function dot(a: v128, b: v128): f32 {
  const product = f32x4.mul(a, b);
  return f32x4.extract_lane(product, 0) + f32x4.extract_lane(product, 1) + f32x4.extract_lane(product, 2);
}
