import { HeapOwner } from "../compute/heap.ts";
import { runSerial } from "../compute/pool.ts";
import { type Domain, displacements, lengths } from "./domain.ts";
import { CellGrid } from "./grid.ts";
import { anyDiffers, indicesWhere, isWall, type Particles, selectRows } from "./particles.ts";
import { allocatePoints, writePoints } from "./points.ts";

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
    const { domain, ids } = this;
    const { dim } = domain;
    if (!anyDiffers(ids, dim, frame, frameBefore)) {
      this.moves.fill(0);
      return 0;
    }
    const moves = new Float32Array(
      displacements(domain, selectRows(frame, dim, ids), selectRows(frameBefore, dim, ids)),
    );
    writePoints(this.moves, moves, dim);
    return lengths(moves, dim).reduce((most, length) => Math.max(most, length), 0);
  }

  private sort(): void {
    this.cells.sort(this.points);
    runSerial("markCellsNear", { grid: this.cells.struct, reach: CLEAR_CELLS, marks: this.nearWalls });
  }
}
