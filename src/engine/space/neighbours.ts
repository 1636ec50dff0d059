import { BlowUpError } from "../base/errors.ts";
import { HeapOwner } from "../compute/heap.ts";
import { runParallel, runSerial, type Work } from "../compute/pool.ts";
import type { Domain } from "./domain.ts";
import { CellGrid } from "./grid.ts";

/** A pair takes 4 bytes here, and up to 12 more in a relaxation or a solver. */
const SMALLEST_PAIR_LIMIT = 2 ** 25;
const PAIRS_PER_POINT_LIMIT = 400;

export const usualPairLimit = (count: number) => Math.max(SMALLEST_PAIR_LIMIT, PAIRS_PER_POINT_LIMIT * count);

/** The particles are so crowded that their pairs would not fit in memory. */
export class ClumpError extends BlowUpError {
  constructor(limit: number) {
    super(`the particles clump into more than ${limit.toLocaleString("en")} neighbour pairs`);
  }
}

/**
 * Every pair closer than `radius`, by minimum image, each point with itself included. The neighbours of
 * point i are `indices[offsets[i] … offsets[i + 1])`. No point's list is capped; only the total is limited.
 */
export class NeighbourList extends HeapOwner {
  readonly offsets: Int32Array;
  indices: Int32Array;
  /** The size of a kernel that visits every point's neighbours. */
  readonly work: Work;
  private readonly grid: CellGrid;
  private readonly budget = this.arena.allocate(Int32Array, 1);
  private fluidBefore: Int32Array | null = null;

  constructor(
    domain: Domain,
    count: number,
    private readonly radius: number,
    private readonly pairLimit = usualPairLimit(count),
  ) {
    super();
    this.grid = this.arena.own(new CellGrid(domain, count, radius));
    this.offsets = this.arena.allocate(Int32Array, count + 1);
    this.indices = this.arena.allocate(Int32Array, 4);
    this.work = { items: count, chunk: 128, scratch: this.grid.scratch() };
  }

  /** From now on, a wall's neighbours are only the fluid. The points' spare lane must be 1 for fluid. */
  skipWallPairs(): void {
    this.fluidBefore = this.arena.allocate(Int32Array, this.work.items + 5);
  }

  get box(): Float32Array {
    return this.grid.box;
  }

  get pairs(): number {
    return this.offsets[this.work.items];
  }

  /** @throws ClumpError past `pairLimit`, after work in proportion to that limit. */
  build(points: Float32Array): void {
    const { offsets, budget, radius, work, fluidBefore } = this;
    const grid = this.grid.struct;
    this.grid.sort(points);
    if (fluidBefore) runSerial("countFluidInSlots", { grid, points, count: work.items, fluidBefore });
    budget[0] = this.pairLimit;
    runParallel("countNeighbours", work, { grid, points, radius, fluidBefore, counts: offsets.subarray(1), budget });
    if (budget[0] < 0) throw new ClumpError(this.pairLimit);
    for (let i = 0; i < work.items; i++) offsets[i + 1] += offsets[i];

    // Kernels take four entries at a time, so the three after the last must name a point too.
    if (this.indices.length < this.pairs + 3) {
      this.arena.free(this.indices);
      this.indices = this.arena.allocateDirty(Int32Array, Math.ceil(1.1 * this.pairs) + 3);
    }
    this.indices.fill(0, this.pairs, this.pairs + 3);
    runParallel("listNeighbours", work, { grid, points, radius, fluidBefore, offsets, indices: this.indices });
  }
}
