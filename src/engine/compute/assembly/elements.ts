// Kernels over flat arrays. `begin` is a multiple of 4.
import { at, load4, madd, storeLanes } from "./lanes";

export function addValues(begin: i32, end: i32, _scratch: usize, left: usize, right: usize, out: usize): void {
  for (let k = begin; k < end; k += 4) storeLanes(at(out, k), f32x4.add(load4(left, k), load4(right, k)), end - k);
}

/** values += share · (goals - values) */
export function moveTowards(begin: i32, end: i32, _scratch: usize, values: usize, goals: usize, share: f32): void {
  for (let k = begin; k < end; k += 4) {
    const value = load4(values, k);
    storeLanes(at(values, k), madd(f32x4.sub(load4(goals, k), value), f32x4.splat(share), value), end - k);
  }
}

export function pickRows(rows: i32, width: i32, table: usize, indices: usize, out: usize): void {
  for (let r = 0; r < rows; r++) {
    const row = at(table, load<i32>(at(indices, r)) * width);
    for (let k = 0; k < width; k += 4) storeLanes(at(out, r * width + k), load4(row, k), width - k);
  }
}

/** The reverse of `pickRows`. */
export function addToRows(rows: i32, width: i32, given: usize, indices: usize, table: usize): void {
  for (let r = 0; r < rows; r++) {
    const row = at(table, load<i32>(at(indices, r)) * width);
    addValues(0, width, 0, row, at(given, r * width), row);
  }
}

/** A moment that only decays would end as a denormal number, which some processors are very slow with. */
// @inline
function flushed(x: v128): v128 {
  return v128.andnot(x, f32x4.lt(f32x4.abs(x), f32x4.splat(1e-30)));
}

/** AdamW (Loshchilov and Hutter 2019). `unbias1` and `unbias2` are 1 / (1 - βᵗ) at step t. */
export function adamStep(
  begin: i32,
  end: i32,
  _scratch: usize,
  weights: usize,
  gradients: usize,
  means: usize,
  squares: usize,
  rate: f32,
  decay: f32,
  beta1: f64,
  beta2: f64,
  epsilon: f32,
  unbias1: f32,
  unbias2: f32,
): void {
  for (let k = begin; k < end; k += 4) {
    const g = load4(gradients, k);
    const m = madd(load4(means, k), f32x4.splat(<f32>beta1), f32x4.mul(g, f32x4.splat(<f32>(1 - beta1))));
    const v = madd(
      load4(squares, k),
      f32x4.splat(<f32>beta2),
      f32x4.mul(f32x4.mul(g, g), f32x4.splat(<f32>(1 - beta2))),
    );
    const deviation = f32x4.add(f32x4.sqrt(f32x4.mul(v, f32x4.splat(unbias2))), f32x4.splat(epsilon));
    const w = load4(weights, k);
    const change = madd(w, f32x4.splat(decay), f32x4.div(f32x4.mul(m, f32x4.splat(unbias1)), deviation));
    storeLanes(at(weights, k), madd(change, f32x4.splat(-rate), w), end - k);
    storeLanes(at(means, k), flushed(m), end - k);
    storeLanes(at(squares, k), flushed(v), end - k);
  }
}
