// Builds the packed matrices of compute/assembly/matrix.ts. Packing costs one pass over the weights, so it is
// done on every call and nothing has to notice when they change.
import type { Arena } from "../heap.ts";
import { runSerial } from "../pool.ts";

/** As in the kernels. */
export const TILE = 32;
const HEADER = 16;

export function padded(columns: number): number {
  return 8 * Math.ceil(columns / 8);
}

/** Room for `rows`, given that the matrix product writes four at a time. */
export function blockRows(rows: number): number {
  return 4 * Math.ceil(rows / 4);
}

/** Some columns of a row-major matrix on the heap. */
export interface Block {
  source: Float32Array | Int32Array;
  /** The source's number of columns. */
  stride: number;
  firstRow: number;
  firstColumn?: number;
  columns?: number;
  scale?: number;
  /** As wide as the source. */
  bias?: Float32Array | Int32Array;
}

/** Puts blocks of `rows` rows side by side, each padded to a multiple of 8 columns. */
export function packMatrix(arena: Arena, rows: number, blocks: Block[]): Float32Array {
  const width = blocks.reduce((sum, block) => sum + padded(block.columns ?? block.stride), 0);
  const matrix = arena.allocate(Float32Array, HEADER + (1 + rows) * width);
  new Int32Array(matrix.buffer, matrix.byteOffset, 2).set([rows, width]);
  let first = 0;
  for (const { source, stride, firstRow, firstColumn = 0, columns: count = stride, scale = 1, bias } of blocks) {
    const start = source.subarray(firstRow * stride + firstColumn);
    runSerial("packColumns", { matrix, first, count, source: start, stride, scale });
    if (bias) matrix.set(bias.subarray(firstColumn, firstColumn + count), HEADER + first);
    first += padded(count);
  }
  return matrix;
}
