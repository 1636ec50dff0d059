// The fused stages of GNS. Scratch holds a tile of the hidden layer, a tile of the output layer, and LayerNorm's moments.
import { at } from "./lanes";
import { Matrix, multiply, storeRows, TILE } from "./matrix";
import { addPicked, normalise } from "./rows";

/** ReLU in place on `hidden`, then the second linear layer. */
export function outputLayer(rows: i32, hidden: usize, stride: i32, second: Matrix, out: usize): void {
  const zero = f32x4.splat(0);
  for (let p = hidden, stop = at(hidden, rows * stride); p < stop; p += 32) {
    v128.store(p, f32x4.pmax(v128.load(p), zero));
    v128.store(p, f32x4.pmax(v128.load(p, 16), zero), 16);
  }
  multiply(rows, hidden, stride, second, out, second.columns, false);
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
  const results = at(scratch, TILE * stride);
  const moments = at(results, TILE * second.columns);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    rowHidden(first, rows, left, fromLeft, right, fromRight, scratch);
    outputLayer(rows, scratch, stride, second, results);
    const plus = residual ? at(residual, first * width) : 0;
    if (changetype<usize>(norm)) normalise(rows, width, results, norm, moments, plus, at(out, first * width), 0, 0);
    else storeRows(rows, results, second.columns, plus, at(out, first * width), width);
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
  const asReceiver = at(projected, stride);
  addPicked(
    fromEdge,
    rows,
    stride,
    projected,
    at(senders, first),
    asReceiver,
    at(receivers, first),
    2 * stride,
    hidden,
  );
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
  const messages = at(scratch, TILE * stride);
  const moments = at(messages, TILE * stride);
  const last = load<i32>(at(offsets, end));
  memory.fill(at(sums, begin * width), 0, at(0, (end - begin) * width));
  for (let first = load<i32>(at(offsets, begin)); first < last; first += TILE) {
    const rows = min(TILE, last - first);
    edgeHidden(first, rows, senders, receivers, projected, edges, fromEdge, scratch);
    outputLayer(rows, scratch, stride, second, messages);
    const start = first * width;
    normalise(rows, width, messages, norm, moments, at(edges, start), at(nextEdges, start), at(receivers, first), sums);
  }
}
