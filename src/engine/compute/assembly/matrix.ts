import { at, madd } from "./lanes";

/** Rows that a fused kernel carries through all its stages at once. They stay in the first-level cache. */
export const TILE = 32;

/**
 * Weights laid out for `multiply`: this header, a bias row, then panels of `rows × 8` values.
 * `columns` is a multiple of 8, and the padding holds zeros.
 */
@unmanaged
export class Matrix {
  rows: i32;
  columns: i32;
}

// @inline
function biasOf(matrix: Matrix): usize {
  return changetype<usize>(matrix) + 64;
}

// @inline
export function panelsOf(matrix: Matrix): usize {
  return at(biasOf(matrix), matrix.columns);
}

/** Copies `count` columns of a row-major `source`, times `scale`, to the panels from column `first` on. */
export function packColumns(matrix: Matrix, first: i32, count: i32, source: usize, stride: i32, scale: f32): void {
  const rows = matrix.rows;
  const factor = f32x4.splat(scale);
  for (let column = 0; column < count; column += 8) {
    let target = at(panelsOf(matrix), (first + column) * rows);
    for (let row = 0; row < rows; row++, target += 32) {
      const from = at(source, row * stride + column);
      if (count - column >= 8) {
        v128.store(target, f32x4.mul(v128.load(from), factor));
        v128.store(target, f32x4.mul(v128.load(from, 16), factor), 16);
      } else {
        for (let k = 0; k < count - column; k++) store<f32>(at(target, k), load<f32>(at(from, k)) * scale);
      }
    }
  }
}

/**
 * c = a · matrix + (`accumulate` ? c : bias). Strides count floats. Whole 4 × 8 blocks are written, so `c`
 * needs room for `rows` rounded up to 4. Each row's result is independent of the block it falls in.
 */
export function multiply(
  rows: i32,
  a: usize,
  aStride: i32,
  matrix: Matrix,
  c: usize,
  cStride: i32,
  accumulate: bool,
): void {
  const inner = matrix.rows;
  const columns = matrix.columns;
  const aRow = at(0, aStride);
  const cRow = at(0, cStride);
  const startRow = accumulate ? cRow : 0;
  for (let column = 0; column < columns; column += 8) {
    const panel = at(panelsOf(matrix), column * inner);
    const panelEnd = at(panel, inner * 8);
    for (let row = 0; row < rows; row += 4) {
      const target = at(c, row * cStride + column);
      const start = accumulate ? target : at(biasOf(matrix), column);
      let c00 = v128.load(start);
      let c01 = v128.load(start, 16);
      let c10 = v128.load(start + startRow);
      let c11 = v128.load(start + startRow, 16);
      let c20 = v128.load(start + 2 * startRow);
      let c21 = v128.load(start + 2 * startRow, 16);
      let c30 = v128.load(start + 3 * startRow);
      let c31 = v128.load(start + 3 * startRow, 16);
      let a0 = at(a, row * aStride);
      for (let b = panel; b < panelEnd; b += 32, a0 += 4) {
        const b0 = v128.load(b);
        const b1 = v128.load(b, 16);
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
