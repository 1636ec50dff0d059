import { HeapOwner } from "../compute/heap.ts";
import { runSerial } from "../compute/pool.ts";
import { type Domain, minimumImage, periods } from "./domain.ts";
import { CellGrid } from "./grid.ts";
import { indicesWhere, isWall, type Particles } from "./particles.ts";
import { allocatePoints } from "./points.ts";

/** A particle with no wall within this many cells needs no look at any. */
export const CLEAR_CELLS = 2;

/** The wall particles of a frame, sorted into cells at least `reach` wide. Walls that stay put are sorted only once. */
export class WallGrid extends HeapOwner {
  readonly ids: Int32Array;
  readonly points: Float32Array;
  readonly moves: Float32Array;
  readonly cells: CellGrid;
  /** For each cell, whether a wall is within `CLEAR_CELLS` of it. */
  readonly nearWalls: Uint8Array;
  private readonly domain: Domain;

  constructor({ domain, types }: Particles, reach: number) {
    super();
    this.domain = domain;
    this.ids = indicesWhere(types, isWall);
    this.points = allocatePoints(this.arena, this.ids.length);
    this.moves = allocatePoints(this.arena, this.ids.length);
    this.cells = this.arena.own(new CellGrid(domain, this.ids.length, reach));
    this.nearWalls = this.arena.allocate(
      Uint8Array,
      this.cells.shape.reduce((cells, count) => cells * count),
    );
    this.sort();
  }

  follow(frame: Float32Array): void {
    const { ids, points } = this;
    const { dim } = this.domain;
    let moved = false;
    for (let wall = 0; wall < ids.length; wall++) {
      for (let axis = 0; axis < dim; axis++) {
        const x = frame[ids[wall] * dim + axis];
        if (x === points[4 * wall + axis]) continue;
        points[4 * wall + axis] = x;
        moved = true;
      }
    }
    if (moved) this.sort();
  }

  /** Sets `moves`, and returns the longest. */
  followMoves(frame: Float32Array, frameBefore: Float32Array): number {
    const { domain, ids, moves } = this;
    const { dim } = domain;
    const wraps = periods(domain);
    let most = 0;
    for (let wall = 0; wall < ids.length; wall++) {
      let squares = 0;
      for (let axis = 0, k = ids[wall] * dim; axis < dim; axis++, k++) {
        const move = Math.fround(minimumImage(frame[k] - frameBefore[k], wraps[axis]));
        moves[4 * wall + axis] = move;
        squares += move * move;
      }
      if (squares > most) most = squares;
    }
    return Math.fround(Math.sqrt(most));
  }

  private sort(): void {
    this.cells.sort(this.points);
    runSerial("markCellsNear", { grid: this.cells.struct, reach: CLEAR_CELLS, marks: this.nearWalls });
  }
}
