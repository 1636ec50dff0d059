// The curl of the velocity, from a plane that is fitted to each particle's neighbours. That is exact for any linear flow, at a surface too.
import { HeapOwner } from "../compute/heap.ts";
import { minimumImage, periods } from "../space/domain.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { isWall, type Particles } from "../space/particles.ts";
import { allocatePoints, writePoints } from "../space/points.ts";

/** In dx. */
const REACH = 2.5;
/** Added to the moments' diagonal, in dx², so that a particle with too few neighbours gets about 0. */
const DAMPING = 1e-3;

/** The inverse of a symmetric 3 × 3 matrix, in place. */
function invert(m: Float64Array): void {
  const [a, b, c, , d, e, , , f] = m;
  const cofactors = [d * f - e * e, c * e - b * f, b * e - c * d, 0, a * f - c * c, b * c - a * e, 0, 0, a * d - b * b];
  const determinant = a * cofactors[0] + b * cofactors[1] + c * cofactors[2];
  for (let row = 0; row < 3; row++) {
    for (let column = row; column < 3; column++)
      m[3 * row + column] = m[3 * column + row] = cofactors[3 * row + column] / determinant;
  }
}

export class VorticityField extends HeapOwner {
  private readonly neighbours: NeighbourList;
  private readonly points: Float32Array;

  constructor(private readonly particles: Particles) {
    super();
    this.neighbours = this.arena.own(new NeighbourList(particles.domain, particles.types.length, REACH * particles.dx));
    this.points = allocatePoints(this.arena, particles.types.length);
  }

  /** Three components a particle, of which a 2D flow has only the last. Walls get 0, and do not count as neighbours. */
  of(frame: Float32Array, velocities: ArrayLike<number>): Float32Array {
    const { domain, dx, types } = this.particles;
    const { dim } = domain;
    const wraps = periods(domain);
    writePoints(this.points, frame, dim);
    this.neighbours.build(this.points);
    const { offsets, indices } = this.neighbours;
    const curls = new Float32Array(3 * types.length);
    const [gap, moments, sums] = [3, 9, 9].map((length) => new Float64Array(length));
    /** ∂u_a/∂x_b */
    const slope = (a: number, b: number) =>
      (sums[3 * a] * moments[b] + sums[3 * a + 1] * moments[3 + b] + sums[3 * a + 2] * moments[6 + b]) / dx;
    for (let i = 0; i < types.length; i++) {
      if (isWall(types[i])) continue;
      sums.fill(0);
      for (let k = 0; k < 9; k++) moments[k] = k % 4 === 0 ? DAMPING : 0;
      for (let entry = offsets[i]; entry < offsets[i + 1]; entry++) {
        const j = indices[entry];
        if (isWall(types[j])) continue;
        for (let a = 0; a < dim; a++) gap[a] = minimumImage(frame[j * dim + a] - frame[i * dim + a], wraps[a]) / dx;
        const weight = 1 - (gap[0] ** 2 + gap[1] ** 2 + gap[2] ** 2) / REACH ** 2;
        for (let a = 0; a < dim; a++) {
          for (let b = 0; b < dim; b++) {
            moments[3 * a + b] += weight * gap[a] * gap[b];
            sums[3 * a + b] += weight * (velocities[j * dim + a] - velocities[i * dim + a]) * gap[b];
          }
        }
      }
      invert(moments);
      for (let axis = 0; axis < 3; axis++)
        curls[3 * i + axis] = slope((axis + 2) % 3, (axis + 1) % 3) - slope((axis + 1) % 3, (axis + 2) % 3);
    }
    return curls;
  }
}
