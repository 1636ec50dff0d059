import { HeapOwner } from "../compute/heap.ts";
import { pause } from "../compute/pauses.ts";
import { runParallel } from "../compute/pool.ts";
import { displacements, shift } from "../space/domain.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { allocatePoints, readPoints, writePoints } from "../space/points.ts";
import { DensityField } from "./density.ts";
import type { Relaxation } from "./relaxation.ts";
import { SphSystem } from "./system.ts";

const SKIN = 0.5;
/** Of our methods. It damps the shortest waves, which overshoot, and speeds up the longest. */
const MOMENTUM = 0.3;
/** A flow has a free surface when more than this share of its fluid is below this density. */
const SURFACE = { share: 0.002, density: 0.9 };

function isClosed(particles: Particles, frame: Float32Array): boolean {
  using field = new DensityField(particles);
  const fluid = field.update(frame).density.filter((_, i) => particles.types[i] === FLUID);
  return fluid.filter((density) => density < SURFACE.density).length <= SURFACE.share * fluid.length;
}

/** A flow that is nearly at rest moves mostly by the network's noise, which must not be given back. */
const MOST_STRETCH = 0.01;

/** Stretches the fluid's relaxed moves until the correction is orthogonal to the predicted ones, and so does no work on them. */
function undoWork(
  { domain, types }: Particles,
  predicted: Float64Array,
  frame: Float32Array,
  frameBefore: Float32Array,
): void {
  const moves = displacements(domain, frame, frameBefore);
  let wanted = 0;
  let kept = 0;
  for (let k = 0; k < moves.length; k++) {
    if (types[Math.floor(k / domain.dim)] !== FLUID) moves[k] = 0;
    else {
      wanted += predicted[k] * predicted[k];
      kept += predicted[k] * moves[k];
    }
  }
  const stretch = wanted / kept - 1;
  if (!(Math.abs(stretch) <= MOST_STRETCH)) return;
  for (let k = 0; k < moves.length; k++) moves[k] *= stretch;
  shift(domain, frame, moves, frame);
}

/** Relaxes frame after frame of one set of particles. The equations are in compute/assembly/relaxation.ts. */
export class Relaxer extends HeapOwner {
  private readonly system;
  private isFirstFrame = true;

  constructor(
    private readonly particles: Particles,
    relaxation: Relaxation,
  ) {
    super();
    const previous = allocatePoints(this.arena, particles.types.length);
    const weightless = { force: null, stiffness: 1, dry: 0 };
    const moves = relaxation.method ? allocatePoints(this.arena, particles.types.length) : null;
    const extra = { ...relaxation, ...weightless, previous, moves, momentum: MOMENTUM, closed: false };
    this.system = this.arena.own(new SphSystem(particles, relaxation.loops > 1 ? SKIN : 0, extra));
  }

  /** Relaxes `frame` in place. Its walls must already be where they belong. */
  relax(frame: Float32Array, frameBefore: Float32Array): void {
    const { system } = this;
    const { arrays, work, wallWork } = system;
    const { dim } = this.particles.domain;
    writePoints(arrays.points, frame, dim);
    writePoints(arrays.previous, frameBefore, dim);
    arrays.stale[0] = 1;
    arrays.moves?.fill(0);
    // In a rollout, the frame before the first is the solver's.
    if (arrays.method && this.isFirstFrame) arrays.closed = isClosed(this.particles, frameBefore);
    this.isFirstFrame = false;
    for (let loop = 0; loop < arrays.loops; loop++) {
      pause();
      system.refreshNeighbours();
      runParallel("relaxDensity", work, arrays);
      runParallel("mirrorWalls", wallWork, arrays);
      runParallel("relaxMove", work, arrays);
    }
    const conserves = arrays.method === "conserving" && arrays.closed;
    const predicted = conserves ? displacements(this.particles.domain, frame, frameBefore) : undefined;
    readPoints(arrays.points, frame, dim);
    if (predicted) undoWork(this.particles, predicted, frame, frameBefore);
  }
}
