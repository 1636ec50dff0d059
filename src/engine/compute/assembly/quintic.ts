// The quintic spline of q = r/h, without its normalisation σ. Its support is q < 3.
import { madd } from "./lanes";

// @inline
function ramp(edge: f32, q: v128): v128 {
  return f32x4.pmax(f32x4.splat(0), f32x4.sub(f32x4.splat(edge), q));
}

// @inline
function fourth(x: v128): v128 {
  const square = f32x4.mul(x, x);
  return f32x4.mul(square, square);
}

// @inline
function fifth(x: v128): v128 {
  return f32x4.mul(fourth(x), x);
}

/** W = (3-q)₊⁵ - 6(2-q)₊⁵ + 15(1-q)₊⁵ */
// @inline
export function quinticW(q: v128): v128 {
  return madd(f32x4.splat(15), fifth(ramp(1, q)), madd(f32x4.splat(-6), fifth(ramp(2, q)), fifth(ramp(3, q))));
}

/** F = W'(q)/q, and 0 at q = 0. Below q = 1 the three terms cancel, so their expanded form is used there. */
// @inline
export function quinticF(q: v128): v128 {
  const slope = madd(f32x4.splat(30), fourth(ramp(2, q)), f32x4.mul(f32x4.splat(-5), fourth(ramp(3, q))));
  const inner = madd(f32x4.mul(q, q), madd(f32x4.splat(-50), q, f32x4.splat(120)), f32x4.splat(-120));
  const value = v128.bitselect(inner, f32x4.div(slope, q), f32x4.lt(q, f32x4.splat(1)));
  return v128.and(value, f32x4.gt(q, f32x4.splat(0)));
}
