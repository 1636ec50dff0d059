// Four-lane float32 helpers. Loads may run past the end of an array, because the heap keeps slack above
// its last block. Stores never do.

// @inline
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

// @inline
export function load4(array: usize, index: i32): v128 {
  return v128.load(at(array, index));
}

/** Stores the first `lanes` lanes, or all four when there are more. */
// @inline
export function storeLanes(target: usize, value: v128, lanes: i32): void {
  if (lanes >= 4) {
    v128.store(target, value);
  } else {
    v128.store32_lane(target, value, 0);
    if (lanes > 1) v128.store32_lane(target + 4, value, 1);
    if (lanes > 2) v128.store32_lane(target + 8, value, 2);
  }
}

/** All bits set in the first `lanes` lanes. */
// @inline
export function firstLanes(lanes: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(lanes));
}

/** a·b + c */
// @inline
export function madd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

// @inline
export function total(v: v128): f32 {
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The totals of four vectors, one per lane. */
// @inline
export function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** 1 / (1 + e^-x), to float32 rounding. NaN stays NaN. */
// @inline
export function sigmoid(x: v128): v128 {
  const bounded = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-60)), f32x4.splat(60));
  // e^-x = 2^n · e^r with |r| ≤ ln(2)/2. Adding 1.5 · 2^23 rounds, and leaves n in the low bits.
  const rounder = f32x4.splat(12582912);
  const shifted = madd(bounded, f32x4.splat(-Mathf.LOG2E), rounder);
  const r = f32x4.sub(f32x4.mul(f32x4.sub(rounder, shifted), f32x4.splat(Mathf.LN2)), bounded);
  let series = madd(r, f32x4.splat(1.0 / 720), f32x4.splat(1.0 / 120));
  series = madd(series, r, f32x4.splat(1.0 / 24));
  series = madd(series, r, f32x4.splat(1.0 / 6));
  series = madd(series, r, f32x4.splat(0.5));
  const one = f32x4.splat(1);
  series = madd(madd(series, r, one), r, one);
  const power = i32x4.add(i32x4.shl(shifted, 23), one);
  return f32x4.div(one, madd(series, power, one));
}

/** sum += row, for a `length` that is a multiple of 8. */
// @inline
export function addRow(sum: usize, row: usize, length: i32): void {
  for (let k: usize = 0, stop = at(0, length); k < stop; k += 32) {
    v128.store(sum + k, f32x4.add(v128.load(sum + k), v128.load(row + k)));
    v128.store(sum + k, f32x4.add(v128.load(sum + k, 16), v128.load(row + k, 16)), 16);
  }
}
