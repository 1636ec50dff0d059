// Builds the packed matrices of compute/assembly/matrix.ts. Packing costs one pass over the weights, so it is
// done on every call and nothing has to notice when they change.
import type * as tf from "@tensorflow/tfjs-core";
import { instructionSet } from "../addon.ts";
import type { Arena } from "../heap.ts";
import { runSerial } from "../pool.ts";
import type { SimdBackend } from "../simd-backend.ts";

/** The rows in a tile, which must be the kernels' number too. */
export const TILE = 48;
export const HEADER = 16;
const LINE = 16;

export function padded(columns: number): number {
  return 8 * Math.ceil(columns / 8);
}

/** Room for `rows`, given that the matrix product writes four at a time. */
export function blockRows(rows: number): number {
  return 4 * Math.ceil(rows / 4);
}

/** Some columns of a matrix. */
export interface Block {
  source: tf.Tensor;
  firstRow: number;
  firstColumn?: number;
  columns?: number;
  scale?: number;
  /** A bias with one value for each column of the source. */
  bias?: tf.Tensor;
}

/** Puts blocks side by side, each padded to a multiple of 8 columns. `first` is where each begins. */
export function layOut(blocks: Block[]) {
  let width = 0;
  const placed = blocks.map(({ source, bias, firstRow, firstColumn = 0, columns, scale = 1 }) => {
    const stride = source.shape[source.rank - 1];
    const [first, count] = [width, columns ?? stride];
    width += padded(count);
    return { source, bias, firstColumn, start: firstRow * stride + firstColumn, stride, first, count, scale };
  });
  return { width, placed };
}

/** The fields of the kernels' `Matrix`. */
export function headerOf(matrix: Float32Array): Uint32Array {
  return new Uint32Array(matrix.buffer, matrix.byteOffset, HEADER);
}

export class Packer {
  constructor(
    readonly backend: SimdBackend,
    readonly arena: Arena,
  ) {}

  /** Packs `rows` rows of each block side by side, as one matrix. */
  matrix(rows: number, blocks: Block[]): Float32Array {
    const { width, placed } = layOut(blocks);
    const matrix = this.zeros(rows, width);
    for (const { source, bias, firstColumn, start, stride, first, count, scale } of placed) {
      const values = this.backend.onHeap(source).subarray(start);
      runSerial("packColumns", { matrix, first, count, source: values, stride, scale });
      if (bias) matrix.set(this.backend.onHeap(bias).subarray(firstColumn, firstColumn + count), HEADER + first);
    }
    return matrix;
  }

  protected zeros(rows: number, width: number): Float32Array {
    // With an odd number of cache lines to a row, a strip of columns spreads over all the sets of the cache.
    const stride = LINE * (Math.ceil(width / LINE) | 1);
    const matrix = this.arena.allocate(Float32Array, HEADER + (1 + rows) * stride);
    headerOf(matrix).set([rows, width, stride, instructionSet()]);
    return matrix;
  }
}
