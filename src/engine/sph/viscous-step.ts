// An implicit step of viscosity, which is stable however thick the liquid is.
import { pause } from "../base/pauses.ts";
import { HeapOwner } from "../compute/heap.ts";
import { runParallel, runSerial } from "../compute/pool.ts";
import { isWall, type Particles } from "../space/particles.ts";
import { allocatePoints } from "../space/points.ts";
import { Laplacian } from "./laplacian.ts";

/** The solve stops when the residual is this share of what it began with. It begins from the last step's answer. */
const TOLERANCE = 1e-3;
const MOST_ROUNDS = 400;

/**
 * It follows the pressure solve, which is told of the viscous force of the step before. So a steady flow is both free of
 * divergence and in balance, and a liquid at rest is not stirred.
 */
export class ViscousStep extends HeapOwner {
  /** What viscosity added to each move in the last step. */
  readonly kicks: Float64Array;
  private readonly laplacian: Laplacian;
  private readonly vectors;

  /** `diffusion` is ν Δt / dx². */
  constructor(
    private readonly particles: Particles,
    private readonly diffusion: number,
  ) {
    super();
    const { arena } = this;
    const count = particles.types.length;
    this.kicks = new Float64Array(count * particles.domain.dim);
    this.laplacian = arena.own(new Laplacian(particles));
    const [moves, residual, direction, product] = [0, 1, 2, 3].map(() => allocatePoints(arena, count));
    this.vectors = { moves, residual, direction, product, sizes: arena.allocate(Float32Array, 4) };
  }

  /** A step that knows nothing of the one before. */
  applyAlone(move: Float64Array, frame: Float32Array, wallMoves: ArrayLike<number>): void {
    this.kicks.fill(0);
    this.apply(move, frame, wallMoves);
  }

  /** `move` has the old `kicks` in it, and gets the new ones in their place. Of `wallMoves`, only the walls' are read. */
  apply(move: Float64Array, frame: Float32Array, wallMoves: ArrayLike<number>): void {
    const { kicks, laplacian, diffusion, vectors } = this;
    const { domain, dx, types } = this.particles;
    const { dim } = domain;
    const { moves, residual, direction, sizes } = vectors;
    for (let i = 0; i < types.length; i++) {
      for (let axis = 0, k = i * dim; axis < dim; axis++, k++) {
        moves[4 * i + axis] = (isWall(types[i]) ? wallMoves[k] : move[k]) / dx;
        residual[4 * i + axis] = (move[k] - kicks[k]) / dx;
      }
    }

    const arrays = { ...laplacian.weigh(frame), ...vectors, diffusion };
    const work = { items: types.length, chunk: 1024 };
    for (let [round, goal] = [0, 0]; round < MOST_ROUNDS; round++) {
      pause();
      runParallel("applyViscosity", work, { ...arrays, values: round === 0 ? moves : direction });
      runSerial("descendViscosity", { ...arrays, isFirst: round === 0 });
      const size = sizes[0] + sizes[1] + sizes[2];
      if (round === 0) goal = TOLERANCE ** 2 * size;
      if (!(size > goal)) break;
    }

    for (let i = 0; i < types.length; i++) {
      if (isWall(types[i])) continue;
      for (let axis = 0, k = i * dim; axis < dim; axis++, k++) {
        const next = moves[4 * i + axis] * dx;
        kicks[k] += next - move[k];
        move[k] = next;
      }
    }
  }
}
