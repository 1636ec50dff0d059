import { at, load4, madd, storeLanes } from "./lanes";
import * as native from "./native";

/** Rows that a fused kernel carries through all its stages at once. They stay in the nearest caches. */
export const TILE = 48;

/**
 * Weights laid out for `multiply`: this header, a bias row, then `rows` rows. `columns` is a multiple of 8, and
 * the padding holds zeros. ops/pack.ts builds it.
 */
@unmanaged
export class Matrix {
  rows: i32;
  columns: i32;
  /** Floats from one row to the next. */
  stride: i32;
  /** 0 for WebAssembly, or the instructions of the native product. */
  native: i32;
  // The rest is for a backward pass.
  biased: i32;
  transposed: usize;
  /** One partial gradient for each `chunk` items of the kernel, each laid out like this matrix. */
  partials: usize;
  partialBytes: i32;
  chunk: i32;
}

const HEADER = 64;

// @inline
export function biasOf(matrix: Matrix): usize {
  return changetype<usize>(matrix) + HEADER;
}

// @inline
export function weightsOf(matrix: Matrix): usize {
  return at(biasOf(matrix), matrix.stride);
}

// @inline
export function transposeOf(matrix: Matrix): Matrix {
  return changetype<Matrix>(matrix.transposed);
}

/** Copies `count` columns of a row-major `source`, times `scale`, to the matrix from column `first` on. */
export function packColumns(matrix: Matrix, first: i32, count: i32, source: usize, stride: i32, scale: f32): void {
  const factor = f32x4.splat(scale);
  for (let row = 0; row < matrix.rows; row++) {
    const from = at(source, row * stride);
    const to = at(weightsOf(matrix), row * matrix.stride + first);
    for (let k = 0; k < count; k += 4) storeLanes(at(to, k), f32x4.mul(load4(from, k), factor), count - k);
  }
}

/** Fills `matrix.transposed`, four rows at a time. */
export function packTranspose(matrix: Matrix): void {
  const other = transposeOf(matrix);
  for (let row = 0; row < matrix.rows; row += 4) {
    const from = at(weightsOf(matrix), row * matrix.stride);
    const lanes = matrix.rows - row;
    for (let k = 0; k < matrix.columns; k += 2) {
      const ab = v128.shuffle<f32>(load4(from, k), load4(from, matrix.stride + k), 0, 4, 1, 5);
      const cd = v128.shuffle<f32>(load4(from, 2 * matrix.stride + k), load4(from, 3 * matrix.stride + k), 0, 4, 1, 5);
      const to = at(weightsOf(other), k * other.stride + row);
      storeLanes(to, v128.shuffle<f64>(ab, cd, 0, 2), lanes);
      storeLanes(at(to, other.stride), v128.shuffle<f64>(ab, cd, 1, 3), lanes);
    }
  }
}

/**
 * c = start + a · b, where `columns` is a multiple of 8 and `instructions` is a `Matrix.native`. Element (r, k) of `a`
 * is at r · aStride + k · aNext.
 * Whole 4 × 8 blocks may be written, so `c` needs room for `rows` rounded up to 4. Each row's result is
 * independent of the block it falls in.
 */
export function product(
  instructions: i32,
  rows: i32,
  columns: i32,
  inner: i32,
  a: usize,
  aStride: i32,
  aNext: i32,
  b: usize,
  bStride: i32,
  start: usize,
  startStride: i32,
  c: usize,
  cStride: i32,
): void {
  if (instructions) {
    native.product(instructions, rows, columns, inner, a, aStride, aNext, b, bStride, start, startStride, c, cStride);
    return;
  }
  const aRow = at(0, aStride);
  const aStep = at(0, aNext);
  const bRow = at(0, bStride);
  const cRow = at(0, cStride);
  const startRow = at(0, startStride);
  for (let column = 0; column < columns; column += 8) {
    const panel = at(b, column);
    const panelEnd = at(panel, inner * bStride);
    for (let row = 0; row < rows; row += 4) {
      const first = at(start, row * startStride + column);
      let c00 = v128.load(first);
      let c01 = v128.load(first, 16);
      let c10 = v128.load(first + startRow);
      let c11 = v128.load(first + startRow, 16);
      let c20 = v128.load(first + 2 * startRow);
      let c21 = v128.load(first + 2 * startRow, 16);
      let c30 = v128.load(first + 3 * startRow);
      let c31 = v128.load(first + 3 * startRow, 16);
      let a0 = at(a, row * aStride);
      for (let p = panel; p < panelEnd; p += bRow, a0 += aStep) {
        const b0 = v128.load(p);
        const b1 = v128.load(p, 16);
        let x = v128.load32_splat(a0);
        c00 = madd(x, b0, c00);
        c01 = madd(x, b1, c01);
        x = v128.load32_splat(a0 + aRow);
        c10 = madd(x, b0, c10);
        c11 = madd(x, b1, c11);
        x = v128.load32_splat(a0 + 2 * aRow);
        c20 = madd(x, b0, c20);
        c21 = madd(x, b1, c21);
        x = v128.load32_splat(a0 + 3 * aRow);
        c30 = madd(x, b0, c30);
        c31 = madd(x, b1, c31);
      }
      const target = at(c, row * cStride + column);
      v128.store(target, c00);
      v128.store(target, c01, 16);
      v128.store(target + cRow, c10);
      v128.store(target + cRow, c11, 16);
      v128.store(target + 2 * cRow, c20);
      v128.store(target + 2 * cRow, c21, 16);
      v128.store(target + 3 * cRow, c30);
      v128.store(target + 3 * cRow, c31, 16);
    }
  }
}

/** c = a · matrix + (`accumulate` ? c : bias). Strides count floats. `c` needs the room that `product` does. */
export function multiply(
  rows: i32,
  a: usize,
  aStride: i32,
  matrix: Matrix,
  c: usize,
  cStride: i32,
  accumulate: bool,
): void {
  const start = accumulate ? c : biasOf(matrix);
  const b = weightsOf(matrix);
  product(
    matrix.native,
    rows,
    matrix.columns,
    matrix.rows,
    a,
    aStride,
    1,
    b,
    matrix.stride,
    start,
    accumulate ? cStride : 0,
    c,
    cStride,
  );
}

/** out = input · matrix + bias, for rows `begin` to `end`. `begin` is a multiple of 4. */
export function projectRows(
  begin: i32,
  end: i32,
  _scratch: usize,
  input: usize,
  matrix: Matrix,
  out: usize,
  outStride: i32,
): void {
  for (let row = begin; row < end; row += TILE) {
    const from = at(input, row * matrix.rows);
    multiply(min(TILE, end - row), from, matrix.rows, matrix, at(out, row * outStride), outStride, false);
  }
}

/** The bias row of the partial gradient of the chunk that starts at `begin`. Its first word says if it is in use. */
export function partialOf(matrix: Matrix, begin: i32): usize {
  const partial = matrix.partials + <usize>(begin / matrix.chunk) * <usize>matrix.partialBytes;
  if (!load<i32>(partial)) {
    memory.fill(partial, 0, matrix.partialBytes);
    store<i32>(partial, 1);
  }
  return partial + HEADER;
}

/** For y = x · matrix + bias: adds xᵀ · dy to the chunk's gradient of the matrix, and Σ dy to that of the bias. */
export function addGradient(
  begin: i32,
  rows: i32,
  x: usize,
  xStride: i32,
  matrix: Matrix,
  dy: usize,
  dyStride: i32,
): void {
  const bias = partialOf(matrix, begin);
  const stride = matrix.stride;
  product(
    matrix.native,
    matrix.rows,
    matrix.columns,
    rows,
    x,
    1,
    xStride,
    dy,
    dyStride,
    at(bias, stride),
    stride,
    at(bias, stride),
    stride,
  );
  if (!matrix.biased) return;
  for (let k = 0; k < matrix.columns; k += 8) {
    let low = load4(bias, k);
    let high = load4(bias, k + 4);
    for (let r = 0; r < rows; r++) {
      low = f32x4.add(low, load4(dy, r * dyStride + k));
      high = f32x4.add(high, load4(dy, r * dyStride + k + 4));
    }
    v128.store(at(bias, k), low);
    v128.store(at(bias, k), high, 16);
  }
}

/**
 * The reverse of `packColumns`: sums rows `firstRow + begin` to `firstRow + end` of the partial gradients, in
 * which row 0 is the bias. The order is fixed, so the sum does not depend on which thread made which part.
 */
export function unpackGradient(
  begin: i32,
  end: i32,
  scratch: usize,
  matrix: Matrix,
  parts: i32,
  firstRow: i32,
  first: i32,
  count: i32,
  target: usize,
  stride: i32,
  scale: f32,
): void {
  for (let row = begin; row < end; row++) {
    for (let k = 0; k < count; k += 4) v128.store(at(scratch, k), f32x4.splat(0));
    for (let part = 0, partial = matrix.partials; part < parts; part++, partial += matrix.partialBytes) {
      if (!load<i32>(partial)) continue;
      const from = at(partial + HEADER, (firstRow + row) * matrix.stride + first);
      for (let k = 0; k < count; k += 4) v128.store(at(scratch, k), f32x4.add(load4(scratch, k), load4(from, k)));
    }
    const to = at(target, row * stride);
    for (let k = 0; k < count; k += 4)
      storeLanes(at(to, k), f32x4.mul(load4(scratch, k), f32x4.splat(scale)), count - k);
  }
}

/** Writes `width` columns of a padded tile as dense rows, plus the dense rows of `plus` unless that is null. */
export function storeRows(rows: i32, tile: usize, stride: i32, plus: usize, out: usize, width: i32): void {
  for (let r = 0; r < rows; r++) {
    for (let k = 0; k < width; k += 4) {
      const value = load4(tile, r * stride + k);
      storeLanes(at(out, r * width + k), plus ? f32x4.add(value, load4(plus, r * width + k)) : value, width - k);
    }
  }
}

/** Writes a · matrix + `plus` as dense rows. Where the product would write past them, it goes through the tile `spare`. */
export function multiplyInto(
  rows: i32,
  a: usize,
  matrix: Matrix,
  spare: usize,
  plus: usize,
  out: usize,
  width: i32,
): void {
  if (width === matrix.columns && rows % 4 === 0) {
    const start = plus ? plus : biasOf(matrix);
    product(
      matrix.native,
      rows,
      matrix.columns,
      matrix.rows,
      a,
      matrix.rows,
      1,
      weightsOf(matrix),
      matrix.stride,
      start,
      plus ? width : 0,
      out,
      width,
    );
  } else {
    multiply(rows, a, matrix.rows, matrix, spare, matrix.columns, false);
    storeRows(rows, spare, matrix.columns, plus, out, width);
  }
}
