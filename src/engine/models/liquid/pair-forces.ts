import { HeapOwner } from "../../compute/heap.ts";
import { runParallel } from "../../compute/pool.ts";
import type { Domain } from "../../space/domain.ts";
import { CellGrid } from "../../space/grid.ts";
import { allocatePoints } from "../../space/points.ts";
import type { Guide } from "../guided/guide.ts";

/** For 2D and 3D; between fluid particles and at a wall; and the eight of compute/assembly/pair-forces.ts. */
export const PAIR_SHAPE = [2, 2, 8];
/** In dx. */
const REACH = 1.6;

/** The forces between neighbours that `liquid` has learned. */
export class PairForces extends HeapOwner {
  private readonly grid: CellGrid;
  private readonly arrays;

  constructor(domain: Domain, guide: Guide["arrays"], pairs: Float32Array, gates: { gate: number; speedGate: number }) {
    super();
    const { arena } = this;
    const { count, dx } = guide;
    const size = pairs.length / PAIR_SHAPE[0];
    this.grid = arena.own(new CellGrid(domain, count, REACH * dx));
    const [places, states, sorted] = [0, 1, 2].map(() => allocatePoints(arena, count));
    const weights = arena.allocate(Float32Array, size);
    weights.set(pairs.subarray((domain.dim - 2) * size, (domain.dim - 1) * size));
    this.arrays = { ...guide, ...gates, grid: this.grid.struct, places, states, sorted, weights };
  }

  /** Adds them to the guide's accelerations. */
  add(): void {
    const { arrays } = this;
    const work = { items: arrays.count, chunk: 2048 };
    runParallel("placePairs", work, arrays);
    this.grid.sort(arrays.places);
    runParallel("sortStates", work, arrays);
    runParallel("addPairForces", { ...work, chunk: 256, scratch: this.grid.scratch() }, arrays);
  }
}
