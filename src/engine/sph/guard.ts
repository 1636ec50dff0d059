import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import type { Particles } from "../space/particles.ts";
import { allocateFreePoints, allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { CLEAR_CELLS, WallGrid } from "../space/wall-grid.ts";

/**
 * The radius of the ball around a wall particle, in dx, by dimension: a little more than closes a square lattice of
 * them.
 */
const RADIUS = { 2: 0.6, 3: 0.75 } as const;
/** The width of a cell of the grid in which walls are looked up, in dx. */
const CELL = 2;

/** Stops at a wall each move that would cross it. The geometry is in compute/assembly/guard.ts. */
export class WallGuard extends HeapOwner {
  private readonly walls: WallGrid;
  private readonly arrays;

  constructor(private readonly particles: Particles) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    this.walls = arena.own(new WallGrid(particles, CELL * dx));
    this.arrays = {
      guard: arena.table([this.walls.cells.struct, this.walls.points, this.walls.moves]),
      previous: allocatePoints(arena, types.length),
      points: allocateFreePoints(arena, types),
      lifts: allocatePoints(arena, types.length),
      stopped: arena.allocate(Int32Array, types.length),
      nearWalls: this.walls.nearWalls,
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
    walls.follow(frameBefore);
    const sweep = walls.followMoves(frame, frameBefore);
    writePoints(arrays.previous, frameBefore, dim);
    writePoints(arrays.points, frame, dim);
    const work = { items: arrays.stopped.length, chunk: 128, scratch: walls.cells.scratch(Infinity) + 4 };
    runParallel("stopAtWalls", work, { ...arrays, sweep, clear: CLEAR_CELLS * arrays.cell - sweep });
    readPoints(arrays.points, frame, dim);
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
