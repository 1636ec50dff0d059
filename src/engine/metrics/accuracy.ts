// How far a flow is from the solver's, on a coarse grid, whichever particle is where.
import { displacements, extent } from "../space/domain.ts";
import { freeCount, isWall, type Particles } from "../space/particles.ts";

/** A cell is this share of the domain's longest side, and at least this many dx, so that the particles' jitter does not count. */
const CELL = { share: 1 / 16, least: 4 };
/** A flow that is slower than this, in dx a frame, is at rest, and its velocities are compared with this instead. */
const AT_REST = 0.05;

export interface Accuracy {
  /** The share of the fluid that would have to move to another cell to lie as the solver's does. */
  misplacedShare: number;
  /** The root-mean-square difference of the cells' velocities, over the solver's highest root-mean-square speed so far. */
  velocityError: number;
}

/** Compares the steps of one window, in order. */
export class AccuracyMeter {
  private readonly counts: number[];
  private fastest: number;

  constructor(private readonly particles: Particles) {
    const { domain, dx } = particles;
    const sides = domain.lower.map((_, axis) => extent(domain, axis));
    const width = Math.max(CELL.share * Math.max(...sides), CELL.least * dx);
    this.counts = sides.map((side) => Math.max(1, Math.round(side / width)));
    this.fastest = AT_REST * dx;
  }

  /** Each is the frame before, and then the frame. */
  compare(predicted: [Float32Array, Float32Array], reference: [Float32Array, Float32Array]): Accuracy {
    const width = this.particles.domain.dim + 1;
    const [own, other] = [this.onGrid(...predicted), this.onGrid(...reference)];
    let [misplaced, shared, differences, speeds] = [0, 0, 0, 0];
    for (let cell = 0; cell < own.length; cell += width) {
      const common = Math.min(own[cell], other[cell]);
      misplaced += Math.abs(own[cell] - other[cell]) / 2;
      shared += common;
      for (let k = cell + 1; k < cell + width; k++) {
        if (other[cell] > 0) speeds += other[k] ** 2 / other[cell];
        if (common > 0) differences += common * (own[k] / own[cell] - other[k] / other[cell]) ** 2;
      }
    }
    const fluid = Math.max(1, freeCount(this.particles.types));
    this.fastest = Math.max(this.fastest, Math.sqrt(speeds / fluid));
    return {
      misplacedShare: misplaced / fluid,
      velocityError: shared > 0 ? Math.sqrt(differences / shared) / this.fastest : 1,
    };
  }

  /** For each node of the grid, with linear weights: the particles, and then the sum of their moves. */
  private onGrid(before: Float32Array, frame: Float32Array): Float64Array {
    const { counts } = this;
    const { domain, types } = this.particles;
    const { dim, lower, periodic } = domain;
    const moves = displacements(domain, frame, before);
    const nodes = counts.map((count, axis) => count + Number(!periodic[axis]));
    const perLength = counts.map((count, axis) => count / extent(domain, axis));
    const grid = new Float64Array((dim + 1) * nodes.reduce((product, count) => product * count));
    for (let i = 0; i < types.length; i++) {
      if (isWall(types[i])) continue;
      for (let corner = 0; corner < 1 << dim; corner++) {
        let [node, weight] = [0, 1];
        for (let axis = 0; axis < dim; axis++) {
          const place = Math.max(
            0,
            Math.min(counts[axis] - 1e-9, (frame[i * dim + axis] - lower[axis]) * perLength[axis]),
          );
          const index = Math.floor(place) + ((corner >> axis) & 1);
          node = node * nodes[axis] + (index % nodes[axis]);
          weight *= 1 - Math.abs(place - index);
        }
        grid[(dim + 1) * node] += weight;
        for (let axis = 0; axis < dim; axis++) grid[(dim + 1) * node + 1 + axis] += weight * moves[i * dim + axis];
      }
    }
    return grid;
  }
}
