// The stages of GNS between its matrix products, each over a tile of rows. A `norm` is LayerNorm as a matrix: one row
// of scales, and the offsets as bias. `moments` is room for each row's mean and inverse deviation.
import { at, firstLanes, load4, madd, storeLanes, total, totals } from "./lanes";
import { biasOf, Matrix, partialOf, TILE, weightsOf } from "./matrix";
import * as native from "./native";

const LAYER_NORM_EPSILON: f32 = 1e-5;

// @inline
function isNative(like: Matrix, width: i32): bool {
  return like.native !== 0 && width % 16 === 0;
}

/**
 * Row r of the tile `out`, which is padded as `like`, is row aPicks[r] of `a` plus row bPicks[r] of `b`. Without
 * `aPicks` it takes row r of `a`.
 */
export function addPicked(
  like: Matrix,
  rows: i32,
  width: i32,
  a: usize,
  aPicks: usize,
  b: usize,
  bPicks: usize,
  stride: i32,
  out: usize,
): void {
  if (isNative(like, width)) {
    native.addPicked(like.native, rows, width, a, aPicks, b, bPicks, stride, out);
    return;
  }
  for (let r = 0; r < rows; r++) {
    const left = at(a, (aPicks ? load<i32>(at(aPicks, r)) : r) * stride);
    const right = at(b, load<i32>(at(bPicks, r)) * stride);
    const row = at(out, r * like.columns);
    for (let k: usize = 0, stop = at(0, like.columns); k < stop; k += 32) {
      v128.store(row + k, f32x4.add(v128.load(left + k), v128.load(right + k)));
      v128.store(row + k, f32x4.add(v128.load(left + k, 16), v128.load(right + k, 16)), 16);
    }
    for (let k = width; k < like.columns; k++) store<f32>(at(row, k), 0);
  }
}

// @inline
function addSquare(sum: v128, values: v128, mean: usize, mask: v128): v128 {
  const centred = v128.and(f32x4.sub(values, v128.load32_splat(mean)), mask);
  return madd(centred, centred, sum);
}

/** LayerNorm's statistics of a tile whose padding is zero. Four rows at a time hide the latency of the sums. */
function measureRows(rows: i32, tile: usize, stride: i32, width: i32, moments: usize): void {
  const zero = f32x4.splat(0);
  const share = f32x4.splat(1 / <f32>width);
  for (let r = 0; r < rows; r += 4) {
    const row = at(tile, r * stride);
    const means = at(moments, r);
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    for (let k = 0; k < width; k += 4) {
      a = f32x4.add(a, load4(row, k));
      b = f32x4.add(b, load4(row, stride + k));
      c = f32x4.add(c, load4(row, 2 * stride + k));
      d = f32x4.add(d, load4(row, 3 * stride + k));
    }
    v128.store(means, f32x4.mul(totals(a, b, c, d), share));
    a = zero;
    b = zero;
    c = zero;
    d = zero;
    for (let k = 0; k < width; k += 4) {
      const mask = firstLanes(width - k);
      a = addSquare(a, load4(row, k), means, mask);
      b = addSquare(b, load4(row, stride + k), means + 4, mask);
      c = addSquare(c, load4(row, 2 * stride + k), means + 8, mask);
      d = addSquare(d, load4(row, 3 * stride + k), means + 12, mask);
    }
    const deviations = f32x4.sqrt(madd(totals(a, b, c, d), share, f32x4.splat(LAYER_NORM_EPSILON)));
    v128.store(at(means, TILE), f32x4.div(f32x4.splat(1), deviations));
  }
}

// @inline
function deliver(value: v128, plus: usize, out: usize, sum: usize, k: i32, lanes: i32): void {
  storeLanes(at(out, k), plus ? f32x4.add(load4(plus, k), value) : value, lanes);
  if (sum) storeLanes(at(sum, k), f32x4.add(load4(sum, k), value), lanes);
}

/** Writes LayerNorm(tile) + `plus` as dense rows, and adds LayerNorm(tile) to `sums` by receiver. Either may be null. */
export function normalise(
  rows: i32,
  width: i32,
  tile: usize,
  norm: Matrix,
  moments: usize,
  plus: usize,
  out: usize,
  receivers: usize,
  sums: usize,
): void {
  const scale = weightsOf(norm);
  const offset = biasOf(norm);
  if (isNative(norm, width)) {
    native.normalise(norm.native, rows, width, tile, scale, offset, plus, out, receivers, sums);
    return;
  }
  measureRows(rows, tile, norm.columns, width, moments);
  for (let r = 0; r < rows; r++) {
    const row = at(tile, r * norm.columns);
    const mean = v128.load32_splat(at(moments, r));
    const inverse = v128.load32_splat(at(moments, TILE + r));
    const own = plus ? at(plus, r * width) : 0;
    const target = at(out, r * width);
    const sum = sums ? at(sums, load<i32>(at(receivers, r)) * width) : 0;
    for (let k = 0; k < width; k += 4) {
      const value = madd(f32x4.mul(f32x4.sub(load4(row, k), mean), inverse), load4(scale, k), load4(offset, k));
      deliver(value, own, target, sum, k, width - k);
    }
  }
}

/** Turns `dOut` from the gradient after LayerNorm into that before it. `tile` is overwritten. */
export function backThroughNorm(
  begin: i32,
  rows: i32,
  tile: usize,
  width: i32,
  norm: Matrix,
  moments: usize,
  dOut: usize,
): void {
  const stride = norm.columns;
  const scale = weightsOf(norm);
  const dOffset = partialOf(norm, begin);
  const dScale = at(dOffset, norm.stride);
  if (isNative(norm, width)) {
    native.backThroughNorm(norm.native, rows, width, tile, scale, dScale, dOffset, dOut);
    return;
  }
  measureRows(rows, tile, stride, width, moments);
  for (let r = 0; r < rows; r++) {
    const y = at(tile, r * stride);
    const dy = at(dOut, r * stride);
    const mean = v128.load32_splat(at(moments, r));
    const inverse = v128.load32_splat(at(moments, TILE + r));
    let sum = f32x4.splat(0);
    let moment = sum;
    for (let k: usize = 0, stop = at(0, stride); k < stop; k += 16) {
      const unit = f32x4.mul(f32x4.sub(v128.load(y + k), mean), inverse);
      const d = v128.load(dy + k);
      const scaled = f32x4.mul(d, v128.load(scale + k));
      v128.store(dOffset + k, f32x4.add(v128.load(dOffset + k), d));
      v128.store(dScale + k, madd(d, unit, v128.load(dScale + k)));
      v128.store(y + k, unit);
      v128.store(dy + k, scaled);
      sum = f32x4.add(sum, scaled);
      moment = madd(scaled, unit, moment);
    }
    sum = f32x4.splat(total(sum) / <f32>width);
    moment = f32x4.splat(total(moment) / <f32>width);
    for (let k: usize = 0, stop = at(0, stride); k < stop; k += 16) {
      v128.store(dy + k, f32x4.mul(f32x4.sub(v128.load(dy + k), madd(v128.load(y + k), moment, sum)), inverse));
    }
  }
}
