import { HeapOwner } from "../compute/heap.ts";
import { runSerial } from "../compute/pool.ts";
import { type Domain, extent } from "./domain.ts";
import { allocateBox } from "./points.ts";

/** Keeps the cell table in proportion to the particles when the domain is mostly empty. */
const MOST_CELLS_PER_POINT = 8;

/** The cells over `domain` for `count` points, each at least `reaches` wide along the axes. */
export function cellsOf(domain: Domain, count: number, reaches: number[]) {
  // The margin covers the rounding of distances, which the kernels take in float32.
  const widths = domain.lower.map((_, axis) => 1.001 * reaches[axis] + 1e-6 * extent(domain, axis));
  const shape = widths.map((width, axis) => {
    const fit = extent(domain, axis) / width;
    return domain.periodic[axis] ? Math.max(1, Math.floor(fit)) : Math.floor(fit) + 1;
  });
  const total = () => shape.reduce((product, n) => product * n);
  while (total() > MOST_CELLS_PER_POINT * count + 64) {
    const longest = shape.indexOf(Math.max(...shape));
    shape[longest] = Math.ceil(shape[longest] / 2);
  }
  const perLength = shape.map((n, axis) =>
    domain.periodic[axis] ? n / Math.fround(extent(domain, axis)) : 1 / widths[axis],
  );
  return { shape, perLength, total: total() };
}

/** Points sorted into cells at least `reach` wide: the grid of compute/assembly/grid.ts. */
export class CellGrid extends HeapOwner {
  readonly box: Float32Array;
  readonly struct: Uint32Array;
  /** Cells along x, y and z. */
  readonly shape: Int32Array;
  private readonly cellOf: Int32Array;

  constructor(domain: Domain, count: number, reach: number) {
    super();
    const { arena } = this;
    this.box = allocateBox(arena, domain);
    this.shape = arena.allocate(Int32Array, 3).fill(1);
    const cellsPerLength = arena.allocate(Float64Array, 3);

    const cells = cellsOf(domain, count, [reach, reach, reach]);
    this.shape.set(cells.shape);
    cellsPerLength.set(cells.perLength);

    const starts = arena.allocate(Int32Array, cells.total + 1);
    const sorted = [0, 1, 2].map(() => arena.allocate(Float32Array, count + 4));
    const ids = arena.allocate(Int32Array, count + 4);
    this.struct = arena.table([this.box, this.shape, cellsPerLength, starts, ...sorted, ids]);
    this.cellOf = arena.allocate(Int32Array, count);
  }

  /** The working space that a query of up to `reach` cells in each direction needs. */
  scratch(reach = 1): number {
    const span = 2 * reach + 1;
    return 4 * Math.min(span, this.shape[1]) * Math.min(span, this.shape[2]) + 4;
  }

  sort(points: Float32Array): void {
    runSerial("sortIntoCells", { grid: this.struct, points, count: this.cellOf.length, cellOf: this.cellOf });
  }
}
