// The backward passes of steerable.ts. Like those of GNS they repeat each tile's forward pass, and a name with d in
// front is the loss's gradient with respect to that thing.
import { addRow, at, firstLanes, load4, madd, sigmoid } from "./lanes";
import { addGradient, multiply, storeRows, TILE, transposeOf } from "./matrix";
import { dotRows, firstMessages, multiplyInput, multiplyInputs, Product, SIGMOID_GAIN, SILU_GAIN } from "./steerable";

/** The reverse of `finishRow`: turns a row of `mixed` and `carried` into its own gradient, with zeros as padding. */
function unfinishRow(
  dim: i32,
  product: Product,
  gated: bool,
  mixed: usize,
  carried: usize,
  attribute: usize,
  dScalars: usize,
  scalarCount: i32,
  dVectors: usize,
  vectorCount: i32,
  dVectorStride: i32,
): void {
  const one = f32x4.splat(1);
  const stride = product.fromVectors.columns;
  const lifted = at(mixed, product.fromDots.columns);
  const gates = lifted - at(0, stride);
  for (let k = 0, stop = gated ? stride : product.fromDots.columns; k < stop; k += 4) {
    let d = v128.and(load4(dScalars, k), firstLanes(scalarCount - k));
    if (gated) {
      const x = load4(mixed, k);
      const s = sigmoid(x);
      d = f32x4.mul(f32x4.mul(d, f32x4.splat(SILU_GAIN)), madd(f32x4.mul(x, s), f32x4.sub(one, s), s));
    }
    v128.store(at(mixed, k), d);
  }
  for (let k = 0; k < stride; k += 4) {
    const s = gated ? sigmoid(load4(gates, k)) : one;
    const gate = gated ? f32x4.mul(s, f32x4.splat(SIGMOID_GAIN)) : one;
    const lift = load4(lifted, k);
    let dLift = f32x4.splat(0);
    let dGate = dLift;
    for (let axis = 0; axis < dim; axis++) {
      const a = v128.load32_splat(at(attribute, axis));
      const place = at(carried, axis * stride + k);
      const d = f32x4.mul(v128.and(load4(dVectors, axis * dVectorStride + k), firstLanes(vectorCount - k)), gate);
      dGate = madd(d, madd(a, lift, v128.load(place)), dGate);
      dLift = madd(a, d, dLift);
      v128.store(place, d);
    }
    v128.store(at(lifted, k), dLift);
    if (gated) v128.store(at(gates, k), f32x4.mul(dGate, f32x4.sub(one, s)));
  }
}

/** The reverse of `multiplyInput`, whose `dots` it needs and overwrites. The results are padded tiles. */
function backThroughInput(
  begin: i32,
  rows: i32,
  dim: i32,
  scalars: usize,
  vectors: usize,
  attributes: usize,
  product: Product,
  dots: usize,
  dMixed: usize,
  dCarried: usize,
  dScalars: usize,
  dVectors: usize,
): void {
  const count = product.fromVectors.rows;
  const width = product.fromScalars.columns;
  const carriedStride = product.fromVectors.columns;
  addGradient(begin, rows, scalars, product.fromScalars.rows, product.fromScalars, dMixed, width);
  addGradient(begin, rows, dots, count, product.fromDots, dMixed, width);
  addGradient(begin, rows * dim, vectors, count, product.fromVectors, dCarried, carriedStride);

  const toScalars = transposeOf(product.fromScalars);
  const stride = transposeOf(product.fromVectors).columns;
  multiply(rows, dMixed, width, toScalars, dScalars, toScalars.columns, false);
  multiply(rows, dMixed, width, transposeOf(product.fromDots), dots, stride, false);
  for (let r = 0; r < rows; r++) {
    for (let row = r * dim; row < (r + 1) * dim; row++) {
      const a = v128.load32_splat(at(attributes, row));
      for (let k = 0; k < stride; k += 4)
        v128.store(at(dVectors, row * stride + k), f32x4.mul(a, load4(dots, r * stride + k)));
    }
  }
  multiply(rows * dim, dCarried, carriedStride, transposeOf(product.fromVectors), dVectors, stride, true);
}

/** `widest` is the most padded scalars or vectors that an input has. */
export function tensorProductGradientRows(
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
  scalarCount: i32,
  vectorCount: i32,
  widest: i32,
  dScalars: usize,
  dVectors: usize,
  dLeftScalars: usize,
  dLeftVectors: usize,
  dRightScalars: usize,
  dRightVectors: usize,
): void {
  const mixedStride = left.fromScalars.columns;
  const carriedStride = dim * left.fromVectors.columns;
  const carried = at(scratch, TILE * mixedStride);
  const dots = at(carried, TILE * carriedStride);
  const scalarTile = at(dots, TILE * widest);
  const vectorTile = at(scalarTile, TILE * widest);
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
      const ds = at(dScalars, (first + r) * scalarCount);
      const dv = at(dVectors, (first + r) * dim * vectorCount);
      const row = at(carried, r * carriedStride);
      unfinishRow(
        dim,
        left,
        gated,
        at(scratch, r * mixedStride),
        row,
        at(a, r * dim),
        ds,
        scalarCount,
        dv,
        vectorCount,
        vectorCount,
      );
    }
    for (let side = 0, sides = rightScalars ? 2 : 1; side < sides; side++) {
      const product = side ? right : left;
      const scalars = product.fromScalars.rows;
      const vectors = product.fromVectors.rows;
      const s = at(side ? rightScalars : leftScalars, first * scalars);
      const v = at(side ? rightVectors : leftVectors, first * dim * vectors);
      dotRows(rows, dim, v, vectors, a, dots);
      backThroughInput(begin, rows, dim, s, v, a, product, dots, scratch, carried, scalarTile, vectorTile);
      const ds = at(side ? dRightScalars : dLeftScalars, first * scalars);
      const dv = at(side ? dRightVectors : dLeftVectors, first * dim * vectors);
      storeRows(rows, scalarTile, transposeOf(product.fromScalars).columns, 0, ds, scalars);
      storeRows(rows * dim, vectorTile, transposeOf(product.fromVectors).columns, 0, dv, vectors);
    }
  }
}

/** What the edges' own (d, |d|) add to the first product's gradient. `spare` has room for 1 + dim values a row. */
function addOwnGradient(
  begin: i32,
  rows: i32,
  dim: i32,
  features: usize,
  attributes: usize,
  own: Product,
  dMixed: usize,
  dCarried: usize,
  spare: usize,
): void {
  const vectors = at(spare, rows);
  for (let r = 0; r < rows; r++) {
    let dot: f32 = 0;
    for (let axis = 0; axis < dim; axis++) {
      const d = load<f32>(at(features, r * (dim + 1) + axis));
      dot += d * load<f32>(at(attributes, r * dim + axis));
      store<f32>(at(vectors, r * dim + axis), d);
    }
    store<f32>(at(spare, r), dot);
  }
  const width = own.fromScalars.columns;
  addGradient(begin, rows, at(features, dim), dim + 1, own.fromScalars, dMixed, width);
  addGradient(begin, rows, spare, 1, own.fromDots, dMixed, width);
  addGradient(begin, rows * dim, vectors, 1, own.fromVectors, dCarried, own.fromVectors.columns);
}

/** The edges' half of the backward pass of `steerableMessageRows`. It leaves the first product's `dMixed` and `dCarried`. */
export function messageGradientRows(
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
  dScalars: usize,
  dVectors: usize,
  dMixed: usize,
  dCarried: usize,
): void {
  const n = second.fromScalars.rows;
  const width = second.fromScalars.columns;
  const stride = second.fromVectors.columns;
  const carried = at(scratch, TILE * width);
  const hiddenScalars = at(carried, TILE * dim * stride);
  const hiddenVectors = at(hiddenScalars, TILE * stride);
  const dots = at(hiddenVectors, TILE * dim * stride);
  const dHiddenScalars = at(dots, TILE * stride);
  const dHiddenVectors = at(dHiddenScalars, TILE * stride);
  const last = load<i32>(at(offsets, end));
  for (let first = load<i32>(at(offsets, begin)); first < last; first += TILE) {
    const rows = min(TILE, last - first);
    const a = at(attributes, first * dim);
    const firstMixed = at(dMixed, first * width);
    const firstCarried = at(dCarried, first * dim * stride);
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
      firstMixed,
      firstCarried,
      hiddenScalars,
      hiddenVectors,
    );
    multiplyInput(rows, dim, hiddenScalars, hiddenVectors, a, second, false, dots, scratch, carried);
    for (let r = 0; r < rows; r++) {
      const receiver = load<i32>(at(receivers, first + r));
      const ds = at(dScalars, receiver * n);
      const dv = at(dVectors, receiver * dim * n);
      unfinishRow(
        dim,
        second,
        true,
        at(scratch, r * width),
        at(carried, r * dim * stride),
        at(a, r * dim),
        ds,
        n,
        dv,
        n,
        n,
      );
    }
    backThroughInput(
      begin,
      rows,
      dim,
      hiddenScalars,
      hiddenVectors,
      a,
      second,
      dots,
      scratch,
      carried,
      dHiddenScalars,
      dHiddenVectors,
    );
    for (let r = 0; r < rows; r++) {
      const ds = at(dHiddenScalars, r * stride);
      const dv = at(dHiddenVectors, r * dim * stride);
      const row = at(firstCarried, r * dim * stride);
      unfinishRow(dim, own, true, at(firstMixed, r * width), row, at(a, r * dim), ds, n, dv, n, stride);
    }
    addOwnGradient(begin, rows, dim, at(features, first * (dim + 1)), a, own, firstMixed, firstCarried, scratch);
  }
}

/** The reverse of `gatherEdge`, for one of the edge's two nodes. */
// @inline
function scatterEdge(dim: i32, stride: i32, attribute: usize, dMixed: usize, dCarried: usize, dNode: usize): void {
  addRow(dNode, dMixed, 3 * stride);
  for (let axis = 0; axis < dim; axis++) {
    const a = v128.load32_splat(at(attribute, axis));
    const row = at(dNode, (1 + axis) * 3 * stride);
    for (let k: usize = 0, stop = at(0, 2 * stride); k < stop; k += 32) {
      v128.store(row + k, madd(a, v128.load(dMixed + k), v128.load(row + k)));
      v128.store(row + k, madd(a, v128.load(dMixed + k, 16), v128.load(row + k, 16)), 16);
    }
    addRow(at(row, 2 * stride), at(dCarried, axis * stride), stride);
  }
}

/** The nodes' half, which is the reverse of `projectSteerableRows` for both roles. */
export function steerableNodeGradientRows(
  begin: i32,
  end: i32,
  scratch: usize,
  dim: i32,
  offsets: usize,
  outgoingOffsets: usize,
  outgoing: usize,
  attributes: usize,
  scalars: usize,
  vectors: usize,
  sender: Product,
  receiver: Product,
  dMixed: usize,
  dCarried: usize,
  dScalars: usize,
  dVectors: usize,
): void {
  const n = sender.fromScalars.rows;
  const stride = sender.fromVectors.columns;
  const width = 3 * stride;
  const nodeStride = (1 + dim) * width;
  const scalarTile = at(scratch, TILE * nodeStride);
  const vectorTile = at(scalarTile, TILE * stride);
  for (let first = begin; first < end; first += TILE) {
    const rows = min(TILE, end - first);
    for (let role = 0; role < 2; role++) {
      const product = role ? receiver : sender;
      const ranges = at(role ? offsets : outgoingOffsets, first);
      memory.fill(scratch, 0, at(0, rows * nodeStride));
      for (let r = 0; r < rows; r++) {
        for (let k = load<i32>(at(ranges, r)); k < load<i32>(at(ranges, r + 1)); k++) {
          const edge = role ? k : load<i32>(at(outgoing, k));
          const a = at(attributes, edge * dim);
          scatterEdge(
            dim,
            stride,
            a,
            at(dMixed, edge * width),
            at(dCarried, edge * dim * stride),
            at(scratch, r * nodeStride),
          );
        }
      }
      addGradient(begin, rows, at(scalars, first * n), n, product.fromScalars, scratch, nodeStride);
      multiply(rows, scratch, nodeStride, transposeOf(product.fromScalars), scalarTile, stride, role === 1);
      for (let axis = 0; axis < dim; axis++) {
        const v = at(vectors, (first * dim + axis) * n);
        const dDots = at(scratch, (1 + axis) * width);
        const dPlain = at(dDots, 2 * stride);
        const dv = at(vectorTile, axis * stride);
        addGradient(begin, rows, v, dim * n, product.fromDots, dDots, nodeStride);
        addGradient(begin, rows, v, dim * n, product.fromVectors, dPlain, nodeStride);
        multiply(rows, dDots, nodeStride, transposeOf(product.fromDots), dv, dim * stride, role === 1);
        multiply(rows, dPlain, nodeStride, transposeOf(product.fromVectors), dv, dim * stride, true);
      }
    }
    storeRows(rows, scalarTile, stride, 0, at(dScalars, first * n), n);
    storeRows(rows * dim, vectorTile, stride, 0, at(dVectors, first * dim * n), n);
  }
}
