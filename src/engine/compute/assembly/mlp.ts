// The fused stages of GNS. Scratch holds a tile of the hidden layer, a tile of the output layer, and each
// output row's mean and inverse deviation. A `norm` is LayerNorm as a matrix: one row of scales, and the offsets as bias.
import { at, firstLanes, load4, madd, storeLanes, totals } from "./lanes";
import { biasOf, Matrix, multiply, TILE, weightsOf } from "./matrix";

const LAYER_NORM_EPSILON: f32 = 1e-5;

/** ReLU in place on `hidden`, then the second linear layer. */
export function outputLayer(rows: i32, hidden: usize, stride: i32, second: Matrix, out: usize): void {
  const zero = f32x4.splat(0);
  for (let p = hidden, stop = at(hidden, rows * stride); p < stop; p += 32) {
    v128.store(p, f32x4.pmax(v128.load(p), zero));
    v128.store(p, f32x4.pmax(v128.load(p, 16), zero), 16);
  }
  multiply(rows, hidden, stride, second, out, second.columns, false);
}

// @inline
function addSquare(sum: v128, values: v128, mean: usize, mask: v128): v128 {
  const centred = v128.and(f32x4.sub(values, v128.load32_splat(mean)), mask);
  return madd(centred, centred, sum);
}

/** LayerNorm's statistics of a tile whose padding is zero. Four rows at a time hide the latency of the sums. */
export function measureRows(rows: i32, tile: usize, stride: i32, width: i32, moments: usize): void {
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

/** LayerNorm of columns `k` to `k + 3` of a row. */
// @inline
function normalised(row: usize, k: i32, mean: v128, inverse: v128, scale: usize, offset: usize): v128 {
  return madd(f32x4.mul(f32x4.sub(load4(row, k), mean), inverse), load4(scale, k), load4(offset, k));
}

/** The first layer of rows from `first` on. */
export function rowHidden(
  first: i32,
  rows: i32,
  left: usize,
  fromLeft: Matrix,
  right: usize,
  fromRight: Matrix,
  hidden: usize,
): void {
  const stride = fromLeft.columns;
  multiply(rows, at(left, first * fromLeft.rows), fromLeft.rows, fromLeft, hidden, stride, false);
  if (right) multiply(rows, at(right, first * fromRight.rows), fromRight.rows, fromRight, hidden, stride, true);
}

/** out = LayerNorm(MLP([left, right])) + residual. `right`, `norm` and `residual` may be null. */
export function mlpRows(
  begin: i32,
  end: i32,
  scratch: usize,
  left: usize,
  fromLeft: Matrix,
  right: usize,
  fromRight: Matrix,
  second: Matrix,
  norm: Matrix,
  residual: usize,
  out: usize,
  width: i32,
): void {
  const stride = fromLeft.columns;
  const scale = changetype<usize>(norm) ? weightsOf(norm) : 0;
  const offset = biasOf(norm);
  const results = at(scratch, TILE * stride);
  const moments = at(results, TILE * second.columns);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    rowHidden(first, rows, left, fromLeft, right, fromRight, scratch);
    outputLayer(rows, scratch, stride, second, results);
    if (scale) measureRows(rows, results, second.columns, width, moments);
    for (let r = 0; r < rows; r++) {
      const result = at(results, r * second.columns);
      const mean = v128.load32_splat(at(moments, r));
      const inverse = v128.load32_splat(at(moments, TILE + r));
      const row = (first + r) * width;
      for (let k = 0; k < width; k += 4) {
        let value = scale ? normalised(result, k, mean, inverse, scale, offset) : load4(result, k);
        if (residual) value = f32x4.add(value, load4(residual, row + k));
        storeLanes(at(out, row + k), value, width - k);
      }
    }
  }
}

/** The first layer of edges from `first` on. A row of `projected` is a node's share of it as a sender, then as a receiver. */
export function edgeHidden(
  first: i32,
  rows: i32,
  senders: usize,
  receivers: usize,
  projected: usize,
  edges: usize,
  fromEdge: Matrix,
  hidden: usize,
): void {
  const width = fromEdge.rows;
  const stride = fromEdge.columns;
  for (let r = 0; r < rows; r++) {
    const sender = at(projected, load<i32>(at(senders, first + r)) * 2 * stride);
    const receiver = at(projected, (load<i32>(at(receivers, first + r)) * 2 + 1) * stride);
    const row = at(hidden, r * stride);
    for (let k: usize = 0, stop = at(0, stride); k < stop; k += 32) {
      v128.store(row + k, f32x4.add(v128.load(sender + k), v128.load(receiver + k)));
      v128.store(row + k, f32x4.add(v128.load(sender + k, 16), v128.load(receiver + k, 16)), 16);
    }
  }
  multiply(rows, at(edges, first * width), width, fromEdge, hidden, stride, true);
}

/** The messages into receivers `begin` to `end`, added to their edges and summed by receiver. */
export function edgeUpdateRows(
  begin: i32,
  end: i32,
  scratch: usize,
  offsets: usize,
  senders: usize,
  receivers: usize,
  projected: usize,
  edges: usize,
  fromEdge: Matrix,
  second: Matrix,
  norm: Matrix,
  nextEdges: usize,
  sums: usize,
): void {
  const width = fromEdge.rows;
  const stride = fromEdge.columns;
  const scale = weightsOf(norm);
  const offset = biasOf(norm);
  const messages = at(scratch, TILE * stride);
  const moments = at(messages, TILE * stride);
  const last = load<i32>(at(offsets, end));
  memory.fill(at(sums, begin * width), 0, at(0, (end - begin) * width));
  for (let first = load<i32>(at(offsets, begin)); first < last; first += TILE) {
    const rows = min(TILE, last - first);
    edgeHidden(first, rows, senders, receivers, projected, edges, fromEdge, scratch);
    outputLayer(rows, scratch, stride, second, messages);
    measureRows(rows, messages, stride, width, moments);
    for (let r = 0; r < rows; r++) {
      const row = at(messages, r * stride);
      const mean = v128.load32_splat(at(moments, r));
      const inverse = v128.load32_splat(at(moments, TILE + r));
      const edge = at(edges, (first + r) * width);
      const next = at(nextEdges, (first + r) * width);
      const sum = at(sums, load<i32>(at(receivers, first + r)) * width);
      let k = 0;
      for (; k + 4 <= width; k += 4) deliver(normalised(row, k, mean, inverse, scale, offset), edge, next, sum, k, 4);
      if (k < width) deliver(normalised(row, k, mean, inverse, scale, offset), edge, next, sum, k, width - k);
    }
  }
}

// @inline
function deliver(message: v128, edge: usize, nextEdge: usize, sum: usize, k: i32, lanes: i32): void {
  storeLanes(at(nextEdge, k), f32x4.add(load4(edge, k), message), lanes);
  storeLanes(at(sum, k), f32x4.add(load4(sum, k), message), lanes);
}
