// What a viscous liquid drags along a body: the opposite of what that body's particles exert in the viscous step.
import { HeapOwner } from "../compute/heap.ts";
import { cross, plus, type Vector, vectorOf, ZERO } from "../scene/motion.ts";
import type { Scene } from "../scene/scene.ts";
import { withLid } from "../scene/viscosity.ts";
import { isWall, type Particles } from "../space/particles.ts";
import { Laplacian } from "../sph/laplacian.ts";

export class Friction extends HeapOwner {
  private readonly laplacian: Laplacian;

  constructor(
    private readonly scene: Scene,
    private readonly particles: Particles,
  ) {
    super();
    this.laplacian = this.arena.own(new Laplacian(particles));
  }

  /** The force on each particle of the walls, as [count × dim]. */
  forcesIn(frame: Float32Array, given: ArrayLike<number>): Float64Array {
    const { scene } = this;
    const { domain, dx, types } = this.particles;
    const { dim } = domain;
    const velocities = withLid(scene, types, Float64Array.from(given));
    const { offsets, indices, weights } = this.laplacian.weigh(frame);
    const factor = scene.density * (scene.viscosity ?? 0) * dx ** (dim - 2);
    const forces = new Float64Array(frame.length);
    for (let i = 0; i < types.length; i++) {
      for (let k = offsets[i]; !isWall(types[i]) && k < offsets[i + 1]; k++) {
        const j = indices[k];
        for (let axis = 0; isWall(types[j]) && axis < dim; axis++)
          forces[j * dim + axis] += factor * weights[k] * (velocities[i * dim + axis] - velocities[j * dim + axis]);
      }
    }
    return forces;
  }
}

/** The sum of `forces` over some particles, and its moment about a point of the frames. */
export function frictionLoad(
  forces: Float64Array,
  frame: Float32Array,
  ids: number[],
  dim: number,
  about: number[] = [],
): { force: Vector; moment: Vector } {
  const load = { force: ZERO, moment: ZERO };
  for (const i of ids) {
    const [push, point] = [forces, frame].map((values) => vectorOf([...values.subarray(i * dim, (i + 1) * dim)]));
    load.force = plus(load.force, push);
    load.moment = plus(load.moment, cross(plus(point, vectorOf(about), -1), push));
  }
  return load;
}
