import { instructionSet } from "../compute/addon.ts";
import { HeapOwner } from "../compute/heap.ts";
import type { Pointer } from "../compute/kernels.generated.ts";
import { runParallel, type Work } from "../compute/pool.ts";
import { cellsOf } from "./grid.ts";
import { ClumpError, usualPairLimit } from "./neighbours.ts";
import type { Particles } from "./particles.ts";
import { allocateBox } from "./points.ts";

/** In dx. The cells are short along x, so that particles which follow each other in a row of them lie close together. */
const CELL = [1, 3, 3];
/** A tile never spans two chunks, so results do not depend on the threads. Few particles need small chunks to be shared evenly. */
const chunkFor = (count: number) => (count < 2048 ? 96 : 192);

/** Particles sorted into cells, for the addon's kernels on tiles: the grid of native/grid.h. */
export class TileGrid extends HeapOwner {
  /**
   * `starts` has each cell's first slot, `sorted` the four lanes of the points as four rows by slot, and `ids` each
   * slot's particle.
   */
  readonly arrays;
  /** The size of a kernel over all slots. In a clump, every particle may be near one tile. */
  readonly work: Work;
  private readonly sorting;

  constructor({ domain, dx, types: { length: count } }: Particles) {
    super();
    const { arena } = this;
    const cells = cellsOf(
      domain,
      count,
      CELL.map((width) => width * dx),
    );
    this.arrays = {
      instructions: instructionSet(),
      box: allocateBox(arena, domain),
      shape: arena.allocate(Int32Array, 3).fill(1),
      cellsPerLength: arena.allocate(Float32Array, 3),
      starts: arena.allocate(Int32Array, cells.total + 1),
      sorted: arena.allocate(Float32Array, 4 * count),
      ids: arena.allocate(Int32Array, count),
      count,
      dim: domain.dim,
      wraps: domain.periodic.includes(true),
      dx,
    };
    this.arrays.shape.set(cells.shape);
    this.arrays.cellsPerLength.set(cells.perLength);
    this.sorting = {
      ...this.arrays,
      points: null as Pointer,
      cellOf: arena.allocate(Int32Array, count),
      crowding: arena.allocate(Float64Array, 1),
    };
    this.work = { items: count, chunk: chunkFor(count), scratch: count };
  }

  /** @throws ClumpError if the pairs that share a cell are by themselves more than a neighbour list takes. */
  sort(points: Float32Array): void {
    const { sorting } = this;
    sorting.points = points;
    runParallel("sortIntoSlots", { items: 1, chunk: 1 }, sorting);
    const limit = usualPairLimit(sorting.count);
    if (sorting.crowding[0] > limit) throw new ClumpError(limit);
  }
}
