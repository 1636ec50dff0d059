import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { displacements, lengths } from "../space/domain.ts";
import { CellGrid } from "../space/grid.ts";
import { indicesWhere, isWall, type Particles, selectRows } from "../space/particles.ts";
import { allocateFreePoints, allocatePoints, readPoints, writePoints } from "../space/points.ts";

/**
 * The radius of the ball around a wall particle, in dx, by dimension: a little more than closes a square lattice of
 * them.
 */
const RADIUS = { 2: 0.6, 3: 0.75 } as const;
/** The width of a cell of the grid in which walls are looked up, in dx. */
const CELL = 2;

/** Stops at a wall each move that would cross it. The geometry is in compute/assembly/guard.ts. */
export class WallGuard extends HeapOwner {
  private readonly walls: Int32Array;
  private readonly grid: CellGrid;
  private readonly wallPoints: Float32Array;
  private readonly wallMoves: Float32Array;
  private readonly arrays;

  constructor(private readonly particles: Particles) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    this.walls = indicesWhere(types, isWall);
    this.grid = arena.own(new CellGrid(domain, this.walls.length, CELL * dx));
    this.wallPoints = allocatePoints(arena, this.walls.length);
    this.wallMoves = allocatePoints(arena, this.walls.length);
    this.arrays = {
      guard: arena.table([this.grid.struct, this.wallPoints, this.wallMoves]),
      previous: allocatePoints(arena, types.length),
      points: allocateFreePoints(arena, types),
      stopped: arena.allocate(Int32Array, types.length),
      dx,
      radius: RADIUS[domain.dim] * dx,
      cell: CELL * dx,
    };
  }

  /** Corrects `frame` in place. Its walls must already be where they belong. */
  stop(frame: Float32Array, frameBefore: Float32Array): void {
    const { arrays, walls, grid } = this;
    const { domain } = this.particles;
    const { dim } = domain;
    if (walls.length === 0) {
      this.stopAtBounds(frame);
      return;
    }
    const wallsBefore = selectRows(frameBefore, dim, walls);
    const moves = Float32Array.from(displacements(domain, selectRows(frame, dim, walls), wallsBefore));
    writePoints(this.wallPoints, wallsBefore, dim);
    writePoints(this.wallMoves, moves, dim);
    writePoints(arrays.previous, frameBefore, dim);
    writePoints(arrays.points, frame, dim);
    grid.sort(this.wallPoints);
    const sweep = lengths(moves, dim).reduce((most, length) => Math.max(most, length), 0);
    const work = { items: arrays.stopped.length, chunk: 256, scratch: grid.scratch(Infinity) + 4 };
    runParallel("stopAtWalls", work, { ...arrays, sweep });
    readPoints(arrays.points, frame, dim);
  }

  /** The particles that were stopped since the last call. */
  takeCount(): number {
    const { stopped } = this.arrays;
    let count = 0;
    for (let i = 0; i < stopped.length; i++) count += stopped[i];
    stopped.fill(0);
    return count;
  }

  /** Without wall particles, the bounds of the axes that are not periodic are the walls. */
  private stopAtBounds(frame: Float32Array): void {
    const { dim, lower, upper, periodic } = this.particles.domain;
    for (let axis = 0; axis < dim; axis++) {
      if (periodic[axis]) continue;
      const [least, most] = [Math.fround(lower[axis]), Math.fround(upper[axis])];
      for (let k = axis; k < frame.length; k += dim) {
        if (!(frame[k] < least || frame[k] > most)) continue;
        frame[k] = frame[k] < least ? least : most;
        this.arrays.stopped[(k - axis) / dim] = 1;
      }
    }
  }
}
