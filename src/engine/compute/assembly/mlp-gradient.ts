// The backward passes of mlp.ts. Each repeats its tile's forward pass, so that nothing has to be kept from it but
// the inputs. A name with d in front is the loss's gradient with respect to that thing.
import { addRow, at, firstLanes, load4 } from "./lanes";
import { addGradient, Matrix, multiply, multiplyInto, TILE, transposeOf } from "./matrix";
import { edgeHidden, outputLayer, rowHidden } from "./mlp";
import { addPicked, backThroughNorm } from "./rows";

/**
 * From a tile of `hidden` before its ReLU, and of `dOut` with zeros as padding, to `dHidden`, which may be `hidden`.
 * `spare` has room for a tile of the wider layer, and for the moments after that.
 */
function backThroughTail(
  begin: i32,
  rows: i32,
  hidden: usize,
  second: Matrix,
  norm: Matrix,
  width: i32,
  dOut: usize,
  spare: usize,
  dHidden: usize,
): void {
  const stride = transposeOf(second).columns;
  outputLayer(rows, hidden, stride, second, spare);
  if (changetype<usize>(norm)) backThroughNorm(begin, rows, spare, width, norm, at(spare, TILE * norm.columns), dOut);
  addGradient(begin, rows, hidden, stride, second, dOut, second.columns);
  multiply(rows, dOut, second.columns, transposeOf(second), spare, stride, false);
  const zero = f32x4.splat(0);
  for (let k: usize = 0, stop = at(0, rows * stride); k < stop; k += 32) {
    v128.store(dHidden + k, v128.and(v128.load(spare + k), f32x4.gt(v128.load(hidden + k), zero)));
    v128.store(dHidden + k, v128.and(v128.load(spare + k, 16), f32x4.gt(v128.load(hidden + k, 16), zero)), 16);
  }
}

/** For y = x · matrix, with dense rows of x: adds to the matrix's gradient, and writes dx + `plus`. */
function backThroughLinear(
  begin: i32,
  rows: i32,
  x: usize,
  matrix: Matrix,
  dy: usize,
  spare: usize,
  plus: usize,
  dx: usize,
): void {
  addGradient(begin, rows, x, matrix.rows, matrix, dy, matrix.columns);
  multiplyInto(rows, dy, transposeOf(matrix), spare, plus, dx, matrix.rows);
}

export function mlpGradientRows(
  begin: i32,
  end: i32,
  scratch: usize,
  left: usize,
  fromLeft: Matrix,
  right: usize,
  fromRight: Matrix,
  second: Matrix,
  norm: Matrix,
  residual: bool,
  width: i32,
  dOut: usize,
  dLeft: usize,
  dRight: usize,
): void {
  const tile = at(scratch, TILE * fromLeft.columns);
  const spare = at(tile, TILE * second.columns);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    const given = at(dOut, first * width);
    for (let r = 0; r < rows; r++) {
      for (let k = 0; k < second.columns; k += 4) {
        v128.store(at(tile, r * second.columns + k), v128.and(load4(given, r * width + k), firstLanes(width - k)));
      }
    }
    rowHidden(first, rows, left, fromLeft, right, fromRight, scratch);
    backThroughTail(begin, rows, scratch, second, norm, width, tile, spare, scratch);
    let start = first * fromLeft.rows;
    backThroughLinear(begin, rows, at(left, start), fromLeft, scratch, spare, residual ? given : 0, at(dLeft, start));
    start = first * fromRight.rows;
    if (right) backThroughLinear(begin, rows, at(right, start), fromRight, scratch, spare, 0, at(dRight, start));
  }
}

/** The edges' half of the backward pass of `edgeUpdateRows`. It leaves `dHidden` for `nodeGradientRows`. */
export function edgeGradientRows(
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
  dNextEdges: usize,
  dSums: usize,
  dHidden: usize,
  dEdges: usize,
): void {
  const width = fromEdge.rows;
  const stride = fromEdge.columns;
  const dMessages = at(scratch, TILE * stride);
  const spare = at(dMessages, TILE * stride);
  const last = load<i32>(at(offsets, end));
  for (let first = load<i32>(at(offsets, begin)); first < last; first += TILE) {
    const rows = min(TILE, last - first);
    const start = first * width;
    addPicked(fromEdge, rows, width, at(dNextEdges, start), 0, dSums, at(receivers, first), width, dMessages);
    edgeHidden(first, rows, senders, receivers, projected, edges, fromEdge, scratch);
    const kept = at(dHidden, first * stride);
    backThroughTail(begin, rows, scratch, second, norm, width, dMessages, spare, kept);
    backThroughLinear(begin, rows, at(edges, start), fromEdge, kept, spare, at(dNextEdges, start), at(dEdges, start));
  }
}

/** The nodes' half. The edges that leave node i are `outgoing[outgoingOffsets[i] … outgoingOffsets[i + 1])`. */
export function nodeGradientRows(
  begin: i32,
  end: i32,
  scratch: usize,
  offsets: usize,
  outgoingOffsets: usize,
  outgoing: usize,
  nodes: usize,
  matrix: Matrix,
  dHidden: usize,
  dNodes: usize,
): void {
  const stride = matrix.columns / 2;
  const spare = at(scratch, TILE * matrix.columns);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    memory.fill(scratch, 0, at(0, rows * matrix.columns));
    for (let i = first; i < first + rows; i++) {
      const row = at(scratch, (i - first) * matrix.columns);
      for (let k = load<i32>(at(outgoingOffsets, i)); k < load<i32>(at(outgoingOffsets, i + 1)); k++) {
        addRow(row, at(dHidden, load<i32>(at(outgoing, k)) * stride), stride);
      }
      for (let k = load<i32>(at(offsets, i)); k < load<i32>(at(offsets, i + 1)); k++) {
        addRow(at(row, stride), at(dHidden, k * stride), stride);
      }
    }
    const start = first * matrix.rows;
    backThroughLinear(begin, rows, at(nodes, start), matrix, scratch, spare, 0, at(dNodes, start));
  }
}
