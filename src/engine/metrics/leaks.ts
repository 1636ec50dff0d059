import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { WallGrid } from "../space/wall-grid.ts";
import { SUPPORT } from "../sph/kernel.ts";

/** Notes when each fluid particle first passes through a wall. The test is in compute/assembly/leaks.ts. */
export class LeakTracker extends HeapOwner {
  /** The step, or 0 while the particle has not leaked. */
  readonly leakedAt: Int32Array;
  private readonly walls: WallGrid;
  private readonly points: Float32Array;
  private readonly previous: Float32Array;
  private readonly sides: Float32Array;
  private readonly seenAt: Float32Array;
  /** Without wall particles or periodic axes, the domain's bounds are the walls. */
  private readonly boundsAreWalls: boolean;

  constructor(
    private readonly particles: Particles,
    private frame: Float32Array,
  ) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    this.walls = arena.own(new WallGrid(particles, SUPPORT * dx));
    this.boundsAreWalls = this.walls.ids.length === 0 && !domain.periodic.includes(true);
    this.leakedAt = arena.allocate(Int32Array, types.length);
    this.points = allocatePoints(arena, types.length, types);
    this.previous = allocatePoints(arena, types.length);
    this.sides = allocatePoints(arena, types.length);
    this.seenAt = allocatePoints(arena, types.length);
    writePoints(this.points, frame, domain.dim);
    this.follow(frame, 0);
  }

  /** Moves on to `frame`, and returns how many particles have leaked so far. */
  follow(frame: Float32Array, step: number): number {
    const grid = this.walls.cells;
    const { points, previous, sides, seenAt, leakedAt } = this;
    const { domain, dx } = this.particles;
    if (this.boundsAreWalls) this.markOutsideBounds(frame, step);
    if (this.walls.ids.length > 0) {
      previous.set(points);
      writePoints(points, frame, domain.dim);
      this.walls.follow(frame);
      const { moves, nearWalls } = this.walls;
      const wallMoves = this.walls.followMoves(frame, this.frame) > 0 ? moves : null;
      this.frame = frame;
      const work = { items: leakedAt.length, chunk: 256, scratch: grid.scratch() };
      const walls = { walls: grid.struct, wallMoves, nearWalls };
      runParallel("followLeaks", work, { ...walls, previous, points, dx, step, sides, seenAt, leakedAt });
    }
    let leaked = 0;
    for (let i = 0; i < leakedAt.length; i++) if (leakedAt[i] > 0) leaked++;
    return leaked;
  }

  private markOutsideBounds(frame: Float32Array, step: number): void {
    const { domain, dx, types } = this.particles;
    for (let k = 0; k < frame.length; k++) {
      const axis = k % domain.dim;
      const i = (k - axis) / domain.dim;
      const outside = frame[k] < domain.lower[axis] - dx || frame[k] > domain.upper[axis] + dx;
      if (outside && types[i] === FLUID) this.leakedAt[i] ||= step;
    }
  }
}
