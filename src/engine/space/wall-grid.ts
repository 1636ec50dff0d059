import { HeapOwner } from "../compute/heap.ts";
import { CellGrid } from "./grid.ts";
import { indicesWhere, isWall, type Particles } from "./particles.ts";
import { allocatePoints } from "./points.ts";

/** The wall particles of a frame, sorted into cells at least `reach` wide. Walls that stay put are sorted only once. */
export class WallGrid extends HeapOwner {
  readonly ids: Int32Array;
  readonly points: Float32Array;
  readonly cells: CellGrid;
  private readonly dim: number;

  constructor({ domain, types }: Particles, reach: number) {
    super();
    this.dim = domain.dim;
    this.ids = indicesWhere(types, isWall);
    this.points = allocatePoints(this.arena, this.ids.length);
    this.cells = this.arena.own(new CellGrid(domain, this.ids.length, reach));
    this.cells.sort(this.points);
  }

  /** Returns whether any has moved. */
  follow(frame: Float32Array): boolean {
    const { ids, points, dim } = this;
    let moved = false;
    for (let wall = 0; wall < ids.length; wall++) {
      for (let axis = 0; axis < dim; axis++) {
        const x = frame[ids[wall] * dim + axis];
        if (x === points[4 * wall + axis]) continue;
        points[4 * wall + axis] = x;
        moved = true;
      }
    }
    if (moved) this.cells.sort(points);
    return moved;
  }
}
