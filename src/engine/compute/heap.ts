import { InputError } from "../base/errors.ts";

const PAGE = 65_536;
const MOST_PAGES = 65_536;
export const MOST_HEAP_BYTES = PAGE * MOST_PAGES;
/** Blocks start on a cache line, so that two threads writing to different blocks never share one. */
const ALIGNMENT = 64;
/** The first page holds the kernels' constants. */
const BASE = PAGE;
/** Kernels read whole vectors and whole blocks of rows, which may run past the end of the last array. */
const SLACK = 16 * PAGE;

type HeapArray = Float32Array | Float64Array | Int32Array | Uint32Array | Uint8Array;
interface ArrayType<T extends HeapArray> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/** Hands out typed arrays in the WebAssembly memory that all threads share. First fit, with merging. */
class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 32, maximum: MOST_PAGES, shared: true });
  /** Free ranges below `top`, by address. */
  private readonly gaps: { start: number; size: number }[] = [];
  private readonly sizes = new Map<number, number>();
  private top = BASE;
  bytesInUse = 0;

  /** The contents are whatever the last owner left. */
  allocate<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const size = sizeClass(length * type.BYTES_PER_ELEMENT);
    const start = this.takeGap(size) ?? this.takeTop(size);
    this.sizes.set(start, size);
    this.bytesInUse += size;
    return new type(this.memory.buffer, start, length);
  }

  free(array: ArrayBufferView): void {
    let start = array.byteOffset;
    let size = this.sizes.get(start);
    if (size === undefined) throw new Error("Freed an array that the heap does not hold.");
    this.sizes.delete(start);
    this.bytesInUse -= size;
    let index = this.gaps.findLastIndex((gap) => gap.start < start) + 1;
    if (this.gaps[index]?.start === start + size) size += this.gaps.splice(index, 1)[0].size;
    const before = this.gaps[index - 1];
    if (before && before.start + before.size === start) {
      start = before.start;
      size += this.gaps.splice(--index, 1)[0].size;
    }
    if (start + size === this.top) this.top = start;
    else this.gaps.splice(index, 0, { start, size });
  }

  private takeGap(size: number): number | undefined {
    const index = this.gaps.findIndex((gap) => gap.size >= size);
    if (index < 0) return undefined;
    const { start, size: room } = this.gaps[index];
    if (room === size) this.gaps.splice(index, 1);
    else this.gaps[index] = { start: start + size, size: room - size };
    return start;
  }

  private takeTop(size: number): number {
    const pages = Math.ceil((this.top + size + SLACK) / PAGE);
    if (pages > MOST_PAGES) {
      throw new InputError(
        undefined,
        "This job needs more than the 4 GB that the kernels can address.",
        "Use fewer particles or a narrower model.",
      );
    }
    const missing = pages - this.memory.buffer.byteLength / PAGE;
    if (missing > 0) this.memory.grow(missing);
    this.top += size;
    return this.top - size;
  }
}

/** Rounds up by at most an eighth, so that an array whose length drifts from step to step reuses its block. */
function sizeClass(bytes: number): number {
  const step = Math.max(ALIGNMENT, 2 ** Math.floor(Math.log2(bytes / 8)));
  return Math.max(1, Math.ceil(bytes / step)) * step;
}

export const heap = new Heap();

/** Zeroed heap arrays, and other things to dispose, that are released together. */
export class Arena implements Disposable {
  private readonly arrays = new Set<ArrayBufferView>();
  private readonly owned: Disposable[] = [];

  allocate<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const array = this.allocateDirty(type, length);
    array.fill(0);
    return array;
  }

  /** Allocates without zeroing, for an array that a kernel fills. */
  allocateDirty<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const array = heap.allocate(type, length);
    this.arrays.add(array);
    return array;
  }

  /** A table of addresses and whole numbers, which is how a kernel takes a struct. */
  table(fields: (ArrayBufferView | number)[]): Uint32Array {
    const table = this.allocate(Uint32Array, fields.length);
    table.set(fields.map((field) => (typeof field === "number" ? field : field.byteOffset)));
    return table;
  }

  free(array: ArrayBufferView): void {
    if (this.arrays.delete(array)) heap.free(array);
  }

  own<T extends Disposable>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  [Symbol.dispose](): void {
    for (const resource of this.owned.splice(0).reverse()) resource[Symbol.dispose]();
    for (const array of this.arrays) this.free(array);
  }
}

/** A heap array whose length changes from step to step. It keeps its block for as long as that is large enough. */
export class GrowingArray<T extends HeapArray> {
  private block: T | undefined;

  constructor(
    private readonly arena: Arena,
    private readonly type: ArrayType<T>,
  ) {}

  /** The contents are not kept. */
  ofLength(length: number): T {
    if (!this.block || this.block.length < length) {
      if (this.block) this.arena.free(this.block);
      this.block = this.arena.allocateDirty(this.type, Math.ceil(1.05 * length));
    }
    return this.block.subarray(0, length) as T;
  }
}

/** A base for objects that hold heap memory until they are disposed. */
export abstract class HeapOwner implements Disposable {
  protected readonly arena = new Arena();

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }
}
