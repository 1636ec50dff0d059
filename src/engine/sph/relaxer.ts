import { pause } from "../base/pauses.ts";
import { usesAddon } from "../compute/addon.ts";
import { HeapOwner } from "../compute/heap.ts";
import { displacements } from "../space/domain.ts";
import type { Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { showsFreeSurface } from "./density.ts";
import type { RelaxationMethod } from "./methods/method.ts";
import { methodOf, type Relaxation } from "./relaxation.ts";
import { ListLoop, type LoopTerms, type RelaxationLoop, TileLoop } from "./relaxation-loop.ts";

/** Relaxes frame after frame of one set of particles. */
export class Relaxer extends HeapOwner {
  private readonly loop: RelaxationLoop;
  private readonly loops: number;
  private readonly terms: LoopTerms;
  private readonly method: RelaxationMethod;
  private isClosed: boolean | undefined;

  /** Frames that come without a scene have to show whether they have a free surface. */
  constructor(
    private readonly particles: Particles,
    { alpha, loops, beta, method }: Relaxation,
    private readonly hasFreeSurface?: boolean,
  ) {
    super();
    this.method = methodOf(method);
    const { momentum } = this.method;
    const points = () => allocatePoints(this.arena, particles.types.length);
    this.terms = { alpha, beta, momentum, previous: points(), moves: momentum > 0 ? points() : null };
    this.loop = this.arena.own(
      usesAddon() ? new TileLoop(particles, this.terms) : new ListLoop(particles, this.terms, loops),
    );
    this.loops = loops;
  }

  /** Relaxes `frame` in place. Its walls must already be where they belong. */
  relax(frame: Float32Array, frameBefore: Float32Array): void {
    const { loop, terms, method } = this;
    const { dim } = this.particles.domain;
    writePoints(loop.points, frame, dim);
    writePoints(terms.previous, frameBefore, dim);
    terms.moves?.fill(0);
    // In a rollout, the frame before the first is the solver's.
    this.isClosed ??=
      (method.closesGaps || method.finish !== undefined) &&
      !(this.hasFreeSurface ?? showsFreeSurface(this.particles, frameBefore));
    loop.begin(method.closesGaps && this.isClosed);
    for (let done = 0; done < this.loops; done++) {
      pause();
      loop.run();
    }
    const predicted =
      method.finish && this.isClosed ? displacements(this.particles.domain, frame, frameBefore) : undefined;
    readPoints(loop.points, frame, dim);
    if (predicted) method.finish?.(this.particles, predicted, frame, frameBefore);
  }
}
