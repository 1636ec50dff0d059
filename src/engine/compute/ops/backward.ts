// What a fused backward pass works with. A weight's gradient is a sum over all rows, and the order of a sum decides
// its last bits. So the rows are cut into parts by their number alone, and the parts are added in order.
import * as tf from "@tensorflow/tfjs-core";
import { Arena } from "../heap.ts";
import { runParallel, runSerial, type Work } from "../pool.ts";
import type { SimdBackend } from "../simd-backend.ts";
import { type Block, blockRows, HEADER, headerOf, layOut, Packer, padded } from "./pack.ts";

/** Each part has its own copy of the weights' gradient to clear and to add, so it must be worth that. */
const LEAST_ROWS_PER_PART = 160;
export const MOST_PARTS = 16;

/** Packs matrices with their transposes, and with room for each part's gradient. */
class GradientPacker extends Packer {
  /** The kernel that fills these gradients must run with this. */
  readonly work: Work;
  private readonly parts: number;
  private readonly packed: { matrix: Float32Array; rows: number; blocks: Block[] }[] = [];

  constructor(backend: SimdBackend, arena: Arena, items: number, rows: number) {
    super(backend, arena);
    this.parts = Math.max(1, Math.min(MOST_PARTS, 2 ** Math.floor(Math.log2(rows / LEAST_ROWS_PER_PART))));
    this.work = { items, chunk: Math.ceil(items / this.parts) };
  }

  override matrix(rows: number, blocks: Block[]): Float32Array {
    const matrix = super.matrix(rows, blocks);
    const header = headerOf(matrix);
    const [, width, stride] = header;
    const size = HEADER + (1 + blockRows(rows)) * stride;
    const partials = this.arena.allocateDirty(Float32Array, this.parts * size);
    for (let part = 0; part < this.parts; part++) partials[part * size] = 0;
    const biased = Number(blocks.some(({ bias }) => bias));
    header.set([biased, this.zeros(width, padded(rows)).byteOffset, partials.byteOffset, 4 * size, this.work.chunk], 4);
    runSerial("packTranspose", { matrix });
    this.packed.push({ matrix, rows, blocks });
    return matrix;
  }

  unpack(gradientOf: (input: tf.Tensor) => Float32Array): void {
    for (const { matrix, rows, blocks } of this.packed) {
      for (const { source, bias, firstColumn, start, stride, first, count, scale } of layOut(blocks).placed) {
        const shared = { matrix, parts: this.parts, first, count, stride };
        const work = { items: rows, chunk: 32, scratch: count };
        runParallel("unpackGradient", work, {
          ...shared,
          firstRow: 1,
          target: gradientOf(source).subarray(start),
          scale,
        });
        if (!bias) continue;
        const target = gradientOf(bias).subarray(firstColumn);
        runParallel("unpackGradient", { ...work, items: 1 }, { ...shared, firstRow: 0, target, scale: 1 });
      }
    }
  }
}

export class Backward implements Disposable {
  readonly arena = new Arena();
  private readonly packers: GradientPacker[] = [];
  private readonly gradients = new Map<tf.Tensor, tf.Tensor>();

  constructor(readonly backend: SimdBackend) {}

  /** The packer for a kernel over `items` that handles `rows` rows in all. Whatever it packs gets its gradient. */
  packer(items: number, rows = items): GradientPacker {
    const packer = new GradientPacker(this.backend, this.arena, items, rows);
    this.packers.push(packer);
    return packer;
  }

  /** The array of an input's gradient. It is not zeroed, because a kernel fills it. */
  gradientOf(input: tf.Tensor): Float32Array {
    const gradient =
      this.gradients.get(input) ?? tf.engine().makeTensorFromTensorInfo(this.backend.output(input.shape));
    this.gradients.set(input, gradient);
    return this.backend.onHeap(gradient) as Float32Array;
  }

  finish(): Map<tf.Tensor, tf.Tensor> {
    for (const packer of this.packers) packer.unpack((input) => this.gradientOf(input));
    return this.gradients;
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
