import { HeapOwner } from "../compute/heap.ts";
import { pause } from "../compute/pauses.ts";
import { runParallel } from "../compute/pool.ts";
import type { Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import type { Relaxation } from "./relaxation.ts";
import { SphSystem } from "./system.ts";

const SKIN = 0.5;

/** Relaxes frame after frame of one set of particles. The equations are in compute/assembly/relaxation.ts. */
export class Relaxer extends HeapOwner {
  private readonly system;

  constructor(
    private readonly particles: Particles,
    relaxation: Relaxation,
  ) {
    super();
    const previous = allocatePoints(this.arena, particles.types.length);
    const weightless = { force: null, stiffness: 1, dry: 0 };
    this.system = this.arena.own(
      new SphSystem(particles, relaxation.loops > 1 ? SKIN : 0, { ...relaxation, ...weightless, previous }),
    );
  }

  /** Relaxes `frame` in place. Its walls must already be where they belong. */
  relax(frame: Float32Array, frameBefore: Float32Array): void {
    const { system } = this;
    const { arrays, work, wallWork } = system;
    const { dim } = this.particles.domain;
    writePoints(arrays.points, frame, dim);
    writePoints(arrays.previous, frameBefore, dim);
    arrays.stale[0] = 1;
    for (let loop = 0; loop < arrays.loops; loop++) {
      pause();
      system.refreshNeighbours();
      runParallel("relaxDensity", work, arrays);
      runParallel("mirrorWalls", wallWork, arrays);
      runParallel("relaxMove", work, arrays);
    }
    readPoints(arrays.points, frame, dim);
  }
}
