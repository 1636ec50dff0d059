// The pressure of a flow, from its positions alone.
import { InputError } from "../../base/errors.ts";
import { HeapOwner } from "../../compute/heap.ts";
import { displacements, shift } from "../../space/domain.ts";
import { type ExternalForce, forceField } from "../../space/force.ts";
import { isWall, type Particles } from "../../space/particles.ts";
import { Cells, PressureGrid } from "./field.ts";
import { fitsPressureSolve, type OpenSpace } from "./open-space.ts";
import { PressureSolve } from "./solve.ts";

export interface Pressure {
  /** p/ρ at a point, in the data's units. */
  at(point: ArrayLike<number>): number;
  /** Where the walls leave room in this frame. It is the same object for as long as they stay. */
  space: OpenSpace;
  cells: Cells;
}

/**
 * The guide's solve takes the divergence out of the next move. Part of that was in the last move already, as sound or as
 * a model's error, and needs no force to stay. So a second solve finds that part, and the pressure is the difference.
 */
export class PressureRecovery extends HeapOwner {
  private readonly cells: Cells;
  private readonly ahead: PressureSolve;
  private readonly behind: PressureSolve;

  constructor(
    private readonly particles: Particles,
    private readonly frameTime: number,
    private readonly force: ExternalForce | undefined,
    start: Float32Array,
  ) {
    super();
    if (!fitsPressureSolve(particles)) {
      throw new InputError(
        undefined,
        "The domain is too large for the pressure solve.",
        "Draw the bounds closer around the flow, or use a coarser spacing.",
      );
    }
    this.cells = new Cells(particles.domain, particles.dx);
    [this.ahead, this.behind] = [0, 1].map(() => this.arena.own(new PressureSolve(particles, start)));
  }

  /** Of `next`, only the walls are used. The first frame has no `before`, and the last no `next`. */
  of(before: Float32Array | undefined, frame: Float32Array, next: Float32Array | undefined): Pressure {
    const { domain, types } = this.particles;
    const nextMoves = next && displacements(domain, next, frame);
    const moves = before ? displacements(domain, frame, before) : (nextMoves ?? new Float64Array(frame.length));
    const back = (from: Float32Array, by: Float64Array) =>
      shift(
        domain,
        from,
        by.map((move) => -move),
        new Float32Array(from.length),
      );
    const withWallsAhead = moves.map((move, k) =>
      nextMoves && isWall(types[Math.floor(k / domain.dim)]) ? nextMoves[k] : move,
    );
    const kicks = this.force && forceField(this.force, domain, frame).map((g) => g * this.frameTime ** 2);
    const earlier = before ?? back(frame, moves);
    const [whole, old] = [
      this.ahead.solve(frame, back(frame, withWallsAhead), kicks),
      this.behind.solve(earlier, back(earlier, moves)),
    ].map((solve) => new PressureGrid(this.cells, solve));
    return {
      at: (point) => (whole.at(point) - old.at(point)) / this.frameTime ** 2,
      space: this.ahead.openSpace,
      cells: this.cells,
    };
  }
}
