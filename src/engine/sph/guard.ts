import { HeapOwner } from "../compute/heap.ts";
import { runParallel, runSerial } from "../compute/pool.ts";
import { displacements, lengths } from "../space/domain.ts";
import { anyDiffers, type Particles, selectRows } from "../space/particles.ts";
import { allocateFreePoints, allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { WallGrid } from "../space/wall-grid.ts";

/**
 * The radius of the ball around a wall particle, in dx, by dimension: a little more than closes a square lattice of
 * them.
 */
const RADIUS = { 2: 0.6, 3: 0.75 } as const;
/** The width of a cell of the grid in which walls are looked up, in dx. */
const CELL = 2;
/** A particle with no wall within this many cells needs no look at any. */
const CLEAR_CELLS = 2;

/** Stops at a wall each move that would cross it. The geometry is in compute/assembly/guard.ts. */
export class WallGuard extends HeapOwner {
  private readonly walls: WallGrid;
  private readonly wallMoves: Float32Array;
  private readonly arrays;
  /** Whether `nearWalls` is that of the walls as they were last sorted. */
  private isMarked = false;

  constructor(private readonly particles: Particles) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    this.walls = arena.own(new WallGrid(particles, CELL * dx));
    this.wallMoves = allocatePoints(arena, this.walls.ids.length);
    this.arrays = {
      guard: arena.table([this.walls.cells.struct, this.walls.points, this.wallMoves]),
      previous: allocatePoints(arena, types.length),
      points: allocateFreePoints(arena, types),
      lifts: allocatePoints(arena, types.length),
      stopped: arena.allocate(Int32Array, types.length),
      nearWalls: arena.allocate(
        Uint8Array,
        this.walls.cells.shape.reduce((cells, count) => cells * count),
      ),
      dx,
      radius: RADIUS[domain.dim] * dx,
      cell: CELL * dx,
    };
  }

  /** Corrects `frame` in place. Its walls must already be where they belong. */
  stop(frame: Float32Array, frameBefore: Float32Array): void {
    const { arrays, walls } = this;
    const { dim } = this.particles.domain;
    if (walls.ids.length === 0) {
      this.stopAtBounds(frame);
      return;
    }
    if (walls.follow(frameBefore)) this.isMarked = false;
    const sweep = this.followWallMoves(frame, frameBefore);
    if (!this.isMarked) {
      runSerial("markCellsNear", { grid: walls.cells.struct, reach: CLEAR_CELLS, marks: arrays.nearWalls });
      this.isMarked = true;
    }
    writePoints(arrays.previous, frameBefore, dim);
    writePoints(arrays.points, frame, dim);
    const work = { items: arrays.stopped.length, chunk: 128, scratch: walls.cells.scratch(Infinity) + 4 };
    runParallel("stopAtWalls", work, { ...arrays, sweep, clear: CLEAR_CELLS * arrays.cell - sweep });
    readPoints(arrays.points, frame, dim);
  }

  /** Returns the longest. */
  private followWallMoves(frame: Float32Array, frameBefore: Float32Array): number {
    const { domain } = this.particles;
    const { dim } = domain;
    const { ids } = this.walls;
    if (!anyDiffers(ids, dim, frame, frameBefore)) {
      this.wallMoves.fill(0);
      return 0;
    }
    const moves = new Float32Array(
      displacements(domain, selectRows(frame, dim, ids), selectRows(frameBefore, dim, ids)),
    );
    writePoints(this.wallMoves, moves, dim);
    return lengths(moves, dim).reduce((most, length) => Math.max(most, length), 0);
  }

  /**
   * `frameBefore`, as if each particle that is not yet counted had not been lifted off its wall. A particle that has sunk
   * between the balls is lifted by up to half a spacing at once, and as a speed that would keep still water boiling.
   */
  withoutLifts(frameBefore: Float32Array): Float32Array {
    const { stopped, lifts } = this.arrays;
    const { dim } = this.particles.domain;
    const frame = frameBefore.slice();
    for (let i = 0; i < stopped.length; i++)
      for (let axis = 0; stopped[i] && axis < dim; axis++) frame[i * dim + axis] += lifts[4 * i + axis];
    return frame;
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
