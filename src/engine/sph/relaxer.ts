import { pause } from "../base/pauses.ts";
import { HeapOwner } from "../compute/heap.ts";
import { runParallel } from "../compute/pool.ts";
import { displacements } from "../space/domain.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { DensityField } from "./density.ts";
import type { RelaxationMethod } from "./methods/method.ts";
import { methodOf, type Relaxation } from "./relaxation.ts";
import { SphSystem } from "./system.ts";

const SKIN = 0.5;
/** A flow has a free surface when more than this share of its fluid is below this density. */
const SURFACE = { share: 0.002, density: 0.9 };

function isClosed(particles: Particles, frame: Float32Array): boolean {
  using field = new DensityField(particles);
  const fluid = field.update(frame).density.filter((_, i) => particles.types[i] === FLUID);
  return fluid.filter((density) => density < SURFACE.density).length <= SURFACE.share * fluid.length;
}

/** Relaxes frame after frame of one set of particles. The equations are in compute/assembly/relaxation.ts. */
export class Relaxer extends HeapOwner {
  private readonly system;
  private readonly method: RelaxationMethod;
  private isClosed: boolean | undefined;

  constructor(
    private readonly particles: Particles,
    relaxation: Relaxation,
  ) {
    super();
    const previous = allocatePoints(this.arena, particles.types.length);
    const weightless = { force: null, stiffness: 1, dry: 0 };
    this.method = methodOf(relaxation.method);
    const { momentum } = this.method;
    const { alpha, loops, beta } = relaxation;
    const moves = momentum > 0 ? allocatePoints(this.arena, particles.types.length) : null;
    const extra = { alpha, loops, beta, ...weightless, previous, moves, momentum, closed: false };
    this.system = this.arena.own(new SphSystem(particles, relaxation.loops > 1 ? SKIN : 0, extra));
  }

  /** Relaxes `frame` in place. Its walls must already be where they belong. */
  relax(frame: Float32Array, frameBefore: Float32Array): void {
    const { system, method } = this;
    const { arrays, work, wallWork } = system;
    const { dim } = this.particles.domain;
    writePoints(arrays.points, frame, dim);
    writePoints(arrays.previous, frameBefore, dim);
    arrays.stale[0] = 1;
    arrays.moves?.fill(0);
    // In a rollout, the frame before the first is the solver's.
    this.isClosed ??= (method.closesGaps || method.finish !== undefined) && isClosed(this.particles, frameBefore);
    arrays.closed = method.closesGaps && this.isClosed;
    for (let loop = 0; loop < arrays.loops; loop++) {
      pause();
      system.refreshNeighbours();
      runParallel("relaxDensity", work, arrays);
      runParallel("mirrorWalls", wallWork, arrays);
      runParallel("relaxMove", work, arrays);
    }
    const predicted =
      method.finish && this.isClosed ? displacements(this.particles.domain, frame, frameBefore) : undefined;
    readPoints(arrays.points, frame, dim);
    if (predicted) method.finish?.(this.particles, predicted, frame, frameBefore);
  }
}
