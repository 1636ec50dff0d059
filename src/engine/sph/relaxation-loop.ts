// One loop of the relaxation, on neighbour lists in WebAssembly or on tiles in the addon. The equations are in
// compute/assembly/relaxation.ts.
import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import type { Particles } from "../space/particles.ts";
import { allocatePoints } from "../space/points.ts";
import { TileGrid } from "../space/tile-grid.ts";
import { NORMALISATION } from "./kernel.ts";
import { SphSystem } from "./system.ts";

const SKIN = 0.5;

export interface LoopTerms {
  alpha: number;
  beta: number;
  momentum: number;
  /** The points of the frame before. */
  previous: Float32Array;
  /** Each point's move in the last loop, for a method with momentum. */
  moves: Float32Array | null;
}

export interface RelaxationLoop extends Disposable {
  readonly points: Float32Array;
  /** Call it when `points` hold a new frame. In a `closed` flow a low density is a gap, and not a free surface. */
  begin(closed: boolean): void;
  run(): void;
}

export class ListLoop extends HeapOwner implements RelaxationLoop {
  readonly points: Float32Array;
  private readonly system;

  constructor(particles: Particles, terms: LoopTerms, loops: number) {
    super();
    const weightless = { force: null, stiffness: 1, dry: 0 };
    const extra = { ...terms, ...weightless, closed: false };
    this.system = this.arena.own(new SphSystem(particles, loops > 1 ? SKIN : 0, extra));
    this.points = this.system.arrays.points;
  }

  begin(closed: boolean): void {
    this.system.arrays.stale[0] = 1;
    this.system.arrays.closed = closed;
  }

  run(): void {
    const { arrays, work, wallWork } = this.system;
    this.system.refreshNeighbours();
    runParallel("relaxDensity", work, arrays);
    runParallel("mirrorWalls", wallWork, arrays);
    runParallel("relaxMove", work, arrays);
  }
}

export class TileLoop extends HeapOwner implements RelaxationLoop {
  readonly points: Float32Array;
  private readonly grid: TileGrid;
  private readonly arrays;

  constructor(particles: Particles, terms: LoopTerms) {
    super();
    const { arena } = this;
    const { domain, types } = particles;
    this.grid = arena.own(new TileGrid(particles));
    this.points = allocatePoints(arena, types.length, types);
    this.arrays = {
      ...this.grid.arrays,
      ...terms,
      points: this.points,
      excesses: arena.allocate(Float32Array, types.length),
      volumes: arena.allocate(Float32Array, types.length),
      velocities: arena.allocate(Float32Array, 3 * types.length),
      sigma: NORMALISATION[domain.dim],
      closed: false,
    };
  }

  begin(closed: boolean): void {
    this.arrays.closed = closed;
  }

  run(): void {
    const { grid, arrays } = this;
    grid.sort(this.points);
    runParallel("tileRelaxDensity", grid.work, arrays);
    runParallel("tileMirrorWalls", grid.work, arrays);
    runParallel("tileRelaxMove", grid.work, arrays);
  }
}
