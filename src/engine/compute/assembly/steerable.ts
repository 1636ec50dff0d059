// The fused stages of SEGNN at lmax = 1. Scalars are [rows, n] and vectors [rows, dim, n].
//
// The vector output is [s a, v a₀] · W₁ = a ⊗ (s · W₁ₛ) + v · (a₀ W₁ᵥ), so the scalars are multiplied once,
// not once per axis. A tile therefore has `mixed` rows [scalar outputs | gates | s · W₁ₛ], and `dim` rows of
// `carried` = v · (a₀ W₁ᵥ) for each of them.
import { at, load4, madd, sigmoid, storeLanes } from "./lanes";
import { Matrix, multiply, TILE, weightsOf } from "./matrix";

/** The weights that one input meets in a tensor product, with a₀ and 1/√3 folded in. */
@unmanaged
export class Product {
  fromScalars: Matrix;
  fromDots: Matrix;
  fromVectors: Matrix;
}

export const SILU_GAIN: f32 = 1.676562;
export const SIGMOID_GAIN: f32 = 1.846229;

/** v · a, for `count` vectors a row. */
// @inline
export function dotRows(rows: i32, dim: i32, vectors: usize, count: i32, attributes: usize, dots: usize): void {
  for (let r = 0; r < rows; r++) {
    const a = at(attributes, r * dim);
    const v = at(vectors, r * dim * count);
    const ax = v128.load32_splat(a);
    const ay = v128.load32_splat(a, 4);
    for (let k = 0; k < count; k += 4) {
      let dot = madd(ax, load4(v, k), f32x4.mul(ay, load4(v, count + k)));
      if (dim === 3) dot = madd(v128.load32_splat(a, 8), load4(v, 2 * count + k), dot);
      v128.store(at(dots, r * count + k), dot);
    }
  }
}

/** Multiplies one input into `mixed` and `carried`. `dots` is working space. */
export function multiplyInput(
  rows: i32,
  dim: i32,
  scalars: usize,
  vectors: usize,
  attributes: usize,
  product: Product,
  accumulate: bool,
  dots: usize,
  mixed: usize,
  carried: usize,
): void {
  const count = product.fromVectors.rows;
  dotRows(rows, dim, vectors, count, attributes, dots);
  const stride = product.fromScalars.columns;
  multiply(rows, scalars, product.fromScalars.rows, product.fromScalars, mixed, stride, accumulate);
  multiply(rows, dots, count, product.fromDots, mixed, stride, true);
  multiply(rows * dim, vectors, count, product.fromVectors, carried, product.fromVectors.columns, accumulate);
}

/** `multiplyInput` for the rows from `first` on of one or two inputs. `a` starts at that row. */
export function multiplyInputs(
  first: i32,
  rows: i32,
  dim: i32,
  a: usize,
  leftScalars: usize,
  leftVectors: usize,
  left: Product,
  rightScalars: usize,
  rightVectors: usize,
  right: Product,
  dots: usize,
  mixed: usize,
  carried: usize,
): void {
  for (let side = 0, sides = rightScalars ? 2 : 1; side < sides; side++) {
    const product = side ? right : left;
    const s = at(side ? rightScalars : leftScalars, first * product.fromScalars.rows);
    const v = at(side ? rightVectors : leftVectors, first * dim * product.fromVectors.rows);
    multiplyInput(rows, dim, s, v, a, product, side === 1, dots, mixed, carried);
  }
}

/** Turns one row of `mixed` and `carried` into scalars and vectors. With `add` it adds to what is there. */
// @inline
function finishRow(
  dim: i32,
  product: Product,
  gated: bool,
  add: bool,
  mixed: usize,
  carried: usize,
  attribute: usize,
  scalars: usize,
  scalarCount: i32,
  vectors: usize,
  vectorCount: i32,
): void {
  const stride = product.fromVectors.columns;
  const lifted = at(mixed, product.fromDots.columns);
  const gates = lifted - at(0, stride);
  for (let k = 0; k < scalarCount; k += 4) {
    let s = load4(mixed, k);
    if (gated) s = f32x4.mul(f32x4.mul(s, f32x4.splat(SILU_GAIN)), sigmoid(s));
    if (add) s = f32x4.add(s, load4(scalars, k));
    storeLanes(at(scalars, k), s, scalarCount - k);
  }
  for (let k = 0; k < vectorCount; k += 4) {
    const gate = gated ? f32x4.mul(sigmoid(load4(gates, k)), f32x4.splat(SIGMOID_GAIN)) : f32x4.splat(1);
    const s = load4(lifted, k);
    for (let axis = 0; axis < dim; axis++) {
      const target = at(vectors, axis * vectorCount + k);
      let v = f32x4.mul(madd(v128.load32_splat(at(attribute, axis)), s, load4(carried, axis * stride + k)), gate);
      if (add) v = f32x4.add(v, v128.load(target));
      storeLanes(target, v, vectorCount - k);
    }
  }
}

/** The tensor product of one or two inputs with the row's attribute. `rightScalars` may be null. */
export function tensorProductRows(
  begin: i32,
  end: i32,
  scratch: usize,
  dim: i32,
  attributes: usize,
  leftScalars: usize,
  leftVectors: usize,
  left: Product,
  rightScalars: usize,
  rightVectors: usize,
  right: Product,
  gated: bool,
  add: bool,
  scalars: usize,
  scalarCount: i32,
  vectors: usize,
  vectorCount: i32,
): void {
  const mixedStride = left.fromScalars.columns;
  const carriedStride = dim * left.fromVectors.columns;
  const carried = at(scratch, TILE * mixedStride);
  const dots = at(carried, TILE * carriedStride);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    const a = at(attributes, first * dim);
    multiplyInputs(
      first,
      rows,
      dim,
      a,
      leftScalars,
      leftVectors,
      left,
      rightScalars,
      rightVectors,
      right,
      dots,
      scratch,
      carried,
    );
    for (let r = 0; r < rows; r++) {
      const s = at(scalars, (first + r) * scalarCount);
      const v = at(vectors, (first + r) * dim * vectorCount);
      const mixed = at(scratch, r * mixedStride);
      const row = at(carried, r * carriedStride);
      finishRow(dim, left, gated, add, mixed, row, at(a, r * dim), s, scalarCount, v, vectorCount);
    }
  }
}

/**
 * A node's share of the first message product, which is linear in it. `out` gets 1 + dim rows per node:
 * s · fromScalars, then for each axis [v · fromDots | v · fromVectors].
 */
export function projectSteerableRows(
  begin: i32,
  end: i32,
  _scratch: usize,
  dim: i32,
  scalars: usize,
  vectors: usize,
  product: Product,
  out: usize,
): void {
  const n = product.fromScalars.rows;
  const width = product.fromScalars.columns;
  const stride = (1 + dim) * width;
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    multiply(rows, at(scalars, first * n), n, product.fromScalars, at(out, first * stride), stride, false);
    for (let axis = 0; axis < dim; axis++) {
      const v = at(vectors, (first * dim + axis) * n);
      const target = at(out, first * stride + (1 + axis) * width);
      multiply(rows, v, dim * n, product.fromDots, target, stride, false);
      multiply(rows, v, dim * n, product.fromVectors, at(target, product.fromDots.columns), stride, false);
    }
  }
}

/** One edge's first product, from its two nodes' shares and its own `feature` (d, |d|). */
// @inline
function gatherEdge(
  dim: i32,
  sender: usize,
  receiver: usize,
  feature: usize,
  attribute: usize,
  own: Product,
  mixed: usize,
  carried: usize,
): void {
  const width = own.fromScalars.columns;
  const scalarWidth = own.fromDots.columns;
  const vectorWidth = own.fromVectors.columns;
  // The edge brings one scalar and one vector, so each matrix is one row.
  const fromLength = weightsOf(own.fromScalars);
  const fromDot = weightsOf(own.fromDots);
  const fromVector = weightsOf(own.fromVectors);
  const length = v128.load32_splat(at(feature, dim));
  const ax = v128.load32_splat(attribute);
  const ay = v128.load32_splat(attribute, 4);
  let dot = madd(ax, v128.load32_splat(feature), f32x4.mul(ay, v128.load32_splat(feature, 4)));
  if (dim === 3) dot = madd(v128.load32_splat(attribute, 8), v128.load32_splat(feature, 8), dot);
  for (let k = 0; k < width; k += 4) {
    let s = madd(length, load4(fromLength, k), both(sender, receiver, k));
    if (k < scalarWidth) {
      s = madd(dot, load4(fromDot, k), s);
      s = madd(ax, both(sender, receiver, width + k), s);
      s = madd(ay, both(sender, receiver, 2 * width + k), s);
      if (dim === 3) s = madd(v128.load32_splat(attribute, 8), both(sender, receiver, 3 * width + k), s);
    }
    v128.store(at(mixed, k), s);
  }
  for (let axis = 0; axis < dim; axis++) {
    const d = v128.load32_splat(at(feature, axis));
    const start = (1 + axis) * width + scalarWidth;
    for (let k = 0; k < vectorWidth; k += 4) {
      v128.store(at(carried, axis * vectorWidth + k), madd(d, load4(fromVector, k), both(sender, receiver, start + k)));
    }
  }
}

// @inline
function both(sender: usize, receiver: usize, k: i32): v128 {
  return f32x4.add(load4(sender, k), load4(receiver, k));
}

/** The first gated product of the edges from `first` on. `a` starts at that edge. */
export function firstMessages(
  first: i32,
  rows: i32,
  dim: i32,
  n: i32,
  senders: usize,
  receivers: usize,
  asSender: usize,
  asReceiver: usize,
  features: usize,
  a: usize,
  own: Product,
  mixed: usize,
  carried: usize,
  hiddenScalars: usize,
  hiddenVectors: usize,
): void {
  const width = own.fromScalars.columns;
  const carriedStride = dim * own.fromVectors.columns;
  for (let r = 0; r < rows; r++) {
    const sender = at(asSender, load<i32>(at(senders, first + r)) * (1 + dim) * width);
    const receiver = at(asReceiver, load<i32>(at(receivers, first + r)) * (1 + dim) * width);
    const feature = at(features, (first + r) * (dim + 1));
    gatherEdge(
      dim,
      sender,
      receiver,
      feature,
      at(a, r * dim),
      own,
      at(mixed, r * width),
      at(carried, r * carriedStride),
    );
  }
  for (let r = 0; r < rows; r++) {
    const s = at(hiddenScalars, r * n);
    const v = at(hiddenVectors, r * dim * n);
    finishRow(dim, own, true, false, at(mixed, r * width), at(carried, r * carriedStride), at(a, r * dim), s, n, v, n);
  }
}

/** Two gated products for each edge into receivers `begin` to `end`, summed by receiver. */
export function steerableMessageRows(
  begin: i32,
  end: i32,
  scratch: usize,
  dim: i32,
  offsets: usize,
  senders: usize,
  receivers: usize,
  asSender: usize,
  asReceiver: usize,
  features: usize,
  attributes: usize,
  own: Product,
  second: Product,
  scalars: usize,
  vectors: usize,
): void {
  const n = second.fromScalars.rows;
  const width = second.fromScalars.columns;
  const carriedStride = dim * second.fromVectors.columns;
  const carried = at(scratch, TILE * width);
  const hiddenScalars = at(carried, TILE * carriedStride);
  const hiddenVectors = at(hiddenScalars, TILE * n);
  const dots = at(hiddenVectors, TILE * dim * n);
  const last = load<i32>(at(offsets, end));
  memory.fill(at(scalars, begin * n), 0, at(0, (end - begin) * n));
  memory.fill(at(vectors, begin * dim * n), 0, at(0, (end - begin) * dim * n));
  for (let first = load<i32>(at(offsets, begin)); first < last; first += TILE) {
    const rows = min(TILE, last - first);
    const a = at(attributes, first * dim);
    firstMessages(
      first,
      rows,
      dim,
      n,
      senders,
      receivers,
      asSender,
      asReceiver,
      features,
      a,
      own,
      scratch,
      carried,
      hiddenScalars,
      hiddenVectors,
    );
    multiplyInput(rows, dim, hiddenScalars, hiddenVectors, a, second, false, dots, scratch, carried);
    for (let r = 0; r < rows; r++) {
      const receiver = load<i32>(at(receivers, first + r));
      const s = at(scalars, receiver * n);
      const v = at(vectors, receiver * dim * n);
      finishRow(
        dim,
        second,
        true,
        true,
        at(scratch, r * width),
        at(carried, r * carriedStride),
        at(a, r * dim),
        s,
        n,
        v,
        n,
      );
    }
  }
}
