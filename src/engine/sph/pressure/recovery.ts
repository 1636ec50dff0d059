// The pressure of a flow, from its positions alone.

import { InputError } from "../../base/errors.ts";
import { HeapOwner } from "../../compute/heap.ts";
import type { Scene } from "../../scene/scene.ts";
import type { GuideSettings, SolvedPressure } from "../../scene/stepper.ts";
import { displacements, shift } from "../../space/domain.ts";
import { forceField } from "../../space/force.ts";
import { isWall, type Particles } from "../../space/particles.ts";
import { Cells } from "./field.ts";
import { fitsPressureSolve, type OpenSpace } from "./open-space.ts";
import { PressureSolve } from "./solve.ts";

export interface Pressure {
  /** p/ρ at a point, in the data's units. */
  at(point: ArrayLike<number>): number;
  /** Where the walls leave room in this frame. It is the same object for as long as they stay. */
  space: OpenSpace;
  cells: Cells;
}

const withoutSuction = ({ value, isNearAir }: ReturnType<SolvedPressure>) => (isNearAir ? Math.max(0, value) : value);

/**
 * The guide's solve takes the divergence out of the next move. Part of that was in the last move already, as sound or as
 * a model's error, and needs no force to stay. So a second solve finds that part, and the pressure is the difference.
 */
export class PressureRecovery extends HeapOwner {
  private readonly cells: Cells;
  private readonly ahead: PressureSolve;
  private behind: PressureSolve | undefined;
  private guided: PressureSolve | undefined;

  constructor(
    private readonly particles: Particles,
    private readonly scene: Pick<Scene, "acceleration" | "units">,
    private readonly start: Float32Array,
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
    this.ahead = this.arena.own(new PressureSolve(particles, start));
  }

  /**
   * The frames lie `interval` apart. Of `next`, only the walls are used. The first frame has no `before`, and the last no
   * `next`. `solved` is the guide's solve of this frame, if a step has made that already. With `guide`, the frames were
   * moved by that guide, and its one solve is their pressure.
   */
  of(
    [before, frame, next]: [Float32Array | undefined, Float32Array, Float32Array | undefined],
    interval: number,
    { solved, guide }: { solved?: SolvedPressure; guide?: GuideSettings } = {},
  ): Pressure {
    if (guide && before) {
      const own = solved ?? this.solveAsGuide(guide, before, frame, interval);
      return this.pressureFrom((point) => withoutSuction(own(point)), interval);
    }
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
    const { units } = this.scene;
    const earlier = before ?? back(frame, moves);
    // Runs without units keep the readings that they have always had. A guide's own solve does not wet the walls.
    const wetsWalls = units !== undefined;
    const whole =
      (wetsWalls ? undefined : solved) ??
      this.ahead.solve(frame, back(frame, withWallsAhead), this.kicksOf(frame, interval), wetsWalls).pressure();
    this.behind ??= this.arena.own(new PressureSolve(this.particles, this.start));
    const old = this.behind.solve(earlier, back(earlier, moves), undefined, wetsWalls).pressure();
    return this.pressureFrom((point) => {
      const [a, b] = [whole(point), old(point)];
      // Without units each part is cut off by itself, which gives the readings that such runs have always had.
      return units ? withoutSuction({ ...a, value: a.value - b.value }) : withoutSuction(a) - withoutSuction(b);
    }, interval);
  }

  /** The walls of such frames stand still. */
  private solveAsGuide(
    guide: GuideSettings,
    before: Float32Array,
    frame: Float32Array,
    interval: number,
  ): SolvedPressure {
    this.guided ??= this.arena.own(new PressureSolve(this.particles, this.start, guide));
    return this.guided.solve(frame, before, this.kicksOf(frame, interval)).pressure();
  }

  /** Δt² g for each particle. */
  private kicksOf(frame: Float32Array, interval: number): Float64Array | undefined {
    const { acceleration } = this.scene;
    return acceleration && forceField(acceleration, this.particles.domain, frame).map((g) => g * interval ** 2);
  }

  /** `solvedAt` gives p Δt²/ρ. */
  private pressureFrom(solvedAt: Pressure["at"], interval: number): Pressure {
    return { at: (point) => solvedAt(point) / interval ** 2, space: this.ahead.openSpace, cells: this.cells };
  }
}
