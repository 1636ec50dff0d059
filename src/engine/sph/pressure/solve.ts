// One pressure solve on a coarse grid, from two frames. The equations are in compute/assembly/projection.ts.

import { HeapOwner } from "../../compute/heap.ts";
import { runParallel, runSerial, type Work } from "../../compute/pool.ts";
import type { GuideSettings, SolvedPressure } from "../../scene/stepper.ts";
import { anyDiffers, indicesWhere, isWall, MOVING_WALL, type Particles } from "../../space/particles.ts";
import { allocateBox, allocateFreePoints, allocatePoints } from "../../space/points.ts";
import { Cells, PressureGrid } from "./field.ts";
import { allocateLevels, allocateMesh, meshShape, slotsOf } from "./mesh.ts";
import { findOpenSpace, type OpenSpace, spaceWithoutBodies } from "./open-space.ts";

/** The solve stops when the residual is this share of the divergence. */
const TOLERANCE = 2e-3;
/** The faces on three axes and the centres, and then two for the walls' moves. */
const FIELDS = { ofFluid: 4, all: 6 };
const CELLS_PER_CHUNK = 2048;
/** The mean fill may fall by this much before it is restored, because it moves so much with the order of the particles. */
const FILL_SLACK = 0.005;

/** The next move belongs to the time half a frame on. To weigh it there is steady, but damps a wave by a tenth in each period. */
const FIRST_GUIDE: GuideSettings = { lead: 0.5, swell: 0, fullest: 1 };

/** A training comes back to the same first frames thousands of times. */
const openSpaceAt = new WeakMap<Float32Array, OpenSpace>();

/**
 * Finds the pressure of one set of particles. Lengths are the data's and times are frames, so an acceleration is a
 * length too.
 */
export class PressureSolve extends HeapOwner {
  /**
   * All that the kernels are called with. After `solve`, `accelerations` has four lanes a particle, for the pressure
   * and the force together, and `samples` has p Δt²/ρ and the fill of the grid. Walls have zeros in both.
   */
  readonly arrays;
  private readonly walls: Int32Array;
  private readonly rows: Work;
  private readonly startSpace: OpenSpace;
  private space: OpenSpace | undefined;
  private startFill: number | undefined;
  private readonly bodies:
    | { ids: Int32Array; count: number; stillShares: Float32Array; scratch: Float32Array }
    | undefined;

  /**
   * `start` is an early frame of the same particles, which must not change. It shows which side of a wall is wet. With `hasBodies`
   * the moving walls are solid bodies, and the other walls stand still.
   */
  constructor(
    private readonly particles: Particles,
    private readonly start: Float32Array,
    private readonly settings: GuideSettings = FIRST_GUIDE,
    hasBodies = false,
  ) {
    super();
    const { arena } = this;
    const { domain, dx, types } = particles;
    const {
      lead,
      swell,
      fullest,
      fullestIfFast = fullest,
      shrink = 0,
      calm = 0,
      isSurfaceByDistance = false,
    } = settings;
    const count = types.length;
    const shape = meshShape(domain, dx);
    const slots = slotsOf(shape);
    const zeros = (length: number) => arena.allocate(Float32Array, length);
    this.startSpace = openSpaceAt.get(start) ?? (hasBodies ? spaceWithoutBodies : findOpenSpace)(particles, start);
    openSpaceAt.set(start, this.startSpace);
    this.walls = hasBodies ? new Int32Array(0) : indicesWhere(types, isWall);
    this.rows = { items: shape[1] * shape[2], chunk: Math.ceil(CELLS_PER_CHUNK / shape[0]) };
    this.arrays = {
      dim: domain.dim,
      dx,
      count,
      box: allocateBox(arena, domain),
      mesh: allocateMesh(arena, domain, dx),
      level: allocateLevels(arena, shape),
      frame: zeros(count * domain.dim),
      before: zeros(count * domain.dim),
      kicks: zeros(count * domain.dim),
      points: allocateFreePoints(arena, types),
      moves: allocatePoints(arena, count),
      facings: allocatePoints(arena, count),
      accelerations: allocatePoints(arena, count),
      samples: zeros(2 * count),
      surroundings: null as Float32Array | null,
      lead,
      swell,
      fullest,
      fullestIfFast,
      shrink,
      calm,
      isSurfaceByDistance,
      squeeze: 0,
      deepSums: zeros(2 * this.rows.items),
      shares: zeros(4 * slots),
      fields: zeros(4 * slots * FIELDS.all),
      fill: zeros(slots),
      solid: hasBodies ? zeros(12 * slots) : null,
      pressure: zeros(slots),
      direction: zeros(slots + 4),
      sealed: arena.allocate(Uint8Array, slots),
      full: false,
      tolerance: TOLERANCE,
      iterations: arena.allocate(Int32Array, 1),
    };
    if (!hasBodies) return;
    const moving = indicesWhere(types, (type) => type === MOVING_WALL);
    this.bodies = {
      ids: arena.allocate(Int32Array, moving.length),
      count: moving.length,
      stillShares: zeros(4 * slots),
      scratch: zeros(32),
    };
    this.bodies.ids.set(moving);
    this.bodies.stillShares.set(this.startSpace.shares);
  }

  /** That of the last frame that was solved, in which solid bodies do not count. */
  get openSpace(): OpenSpace {
    return this.space ?? this.startSpace;
  }

  /** `kicks` is Δt² g for each particle, as [count × dim]. `wetsWalls` closes a narrow gap between the fluid and a wall. */
  solve(frame: Float32Array, before: Float32Array, kicks?: ArrayLike<number>, wetsWalls = false): this {
    const { arrays, rows, start } = this;
    const restore = this.startSpace.full ? 0 : this.settings.restore;
    if (restore) this.startFill ??= Math.min(1, this.scatter(start, start).deepFill());
    this.scatter(frame, before, kicks);
    if (wetsWalls) runParallel("wetCutCells", rows, arrays);
    if (restore && this.startFill)
      arrays.squeeze = restore * Math.max(0, this.startFill - FILL_SLACK - this.deepFill());
    runParallel("buildEquations", rows, arrays);
    runSerial("solvePressure", arrays);
    if (this.settings.leavesWalls) runParallel("releaseFromWalls", rows, arrays);
    runParallel("changeFaces", rows, arrays);
    runParallel("gatherChanges", { items: arrays.count, chunk: 256, scratch: 16 }, arrays);
    return this;
  }

  /** Puts the particles' moves and their fill on the grid. */
  private scatter(frame: Float32Array, before: Float32Array, kicks?: ArrayLike<number>): this {
    const { arrays, rows } = this;
    this.follow(frame);
    arrays.frame.set(frame);
    arrays.before.set(before);
    if (kicks) arrays.kicks.set(kicks);
    else arrays.kicks.fill(0);
    const wallsMove = anyDiffers(this.walls, arrays.dim, frame, before);
    if (!wallsMove) arrays.fields.fill(0, (arrays.fields.length * FIELDS.ofFluid) / FIELDS.all);
    runParallel("takeFrames", { items: arrays.count, chunk: 4096 }, arrays);
    if (this.bodies) {
      const all = { ...arrays, ...this.bodies };
      runSerial("coverCells", all);
      runParallel("closeFaces", rows, all);
      runParallel("closeCells", rows, all);
    }
    runParallel("scatterMoves", { items: wallsMove ? FIELDS.all : FIELDS.ofFluid, chunk: 1, scratch: 16 }, arrays);
    runParallel("measureFill", rows, arrays);
    return this;
  }

  /** The mean fill of the cells under the surface. One cell's is too noisy to show that the liquid has swollen. */
  private deepFill(): number {
    const { deepSums } = this.arrays;
    runParallel("sumDeepCells", this.rows, this.arrays);
    let [count, room] = [0, 0];
    for (let k = 0; k < deepSums.length; k += 2) {
      count += deepSums[k];
      room += deepSums[k + 1];
    }
    return room > 0 ? count / room : 1;
  }

  /** p Δt²/ρ of the last solve, at any point. */
  pressure(): SolvedPressure {
    const grid = new PressureGrid(new Cells(this.particles.domain, this.particles.dx), this.arrays);
    return (point) => grid.at(point);
  }

  /** The open space depends on `start` and `frame` alone, and not on the frames that were solved before. */
  private follow(frame: Float32Array): void {
    const { startSpace, arrays } = this;
    const wallsMoved = anyDiffers(this.walls, arrays.dim, frame, this.start);
    const space = wallsMoved ? findOpenSpace(this.particles, frame, startSpace) : startSpace;
    if (space === this.space) return;
    this.space = space;
    arrays.shares.set(space.shares);
    arrays.facings.set(space.facings);
    arrays.full = space.full;
  }
}
