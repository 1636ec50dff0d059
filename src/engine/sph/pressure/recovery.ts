// The pressure of a flow, from its positions alone.

import { InputError } from "../../base/errors.ts";
import { HeapOwner } from "../../compute/heap.ts";
import { movingBodies, type Scene } from "../../scene/scene.ts";
import type { GuideSettings, SolvedPressure } from "../../scene/stepper.ts";
import { frameKicks } from "../../scene/tank-frame.ts";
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
    private readonly scene: Scene,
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
    this.ahead = this.newSolve();
  }

  /**
   * The frames lie `interval` apart. Of `next`, only the walls are used. The first frame has no `before`, and the last no
   * `next`. `solved` is the guide's solve of this frame, if a step has made that already. With `guide`, the frames were
   * moved by that guide, and its one solve is their pressure. `time` is that of `frame`, which a moving tank needs.
   */
  of(
    [before, frame, next]: [Float32Array | undefined, Float32Array, Float32Array | undefined],
    interval: number,
    { solved, guide, time = 0 }: { solved?: SolvedPressure; guide?: GuideSettings; time?: number } = {},
  ): Pressure {
    const { domain, types } = this.particles;
    const kicks = () => this.kicksOf(frame, before ?? frame, time, interval);
    if (guide && before) {
      const own = solved ?? this.solveAsGuide(guide).solve(frame, before, kicks()).pressure();
      return this.pressureFrom((point) => withoutSuction(own(point)), interval);
    }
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
      this.ahead.solve(frame, back(frame, withWallsAhead), kicks(), wetsWalls).pressure();
    this.behind ??= this.newSolve();
    const old = this.behind.solve(earlier, back(earlier, moves), undefined, wetsWalls).pressure();
    return this.pressureFrom((point) => {
      const [a, b] = [whole(point), old(point)];
      // Without units each part is cut off by itself, which gives the readings that such runs have always had.
      return units ? withoutSuction({ ...a, value: a.value - b.value }) : withoutSuction(a) - withoutSuction(b);
    }, interval);
  }

  private newSolve(guide?: GuideSettings): PressureSolve {
    return this.arena.own(new PressureSolve(this.particles, this.start, guide, movingBodies(this.scene).length > 0));
  }

  private solveAsGuide(guide: GuideSettings): PressureSolve {
    this.guided ??= this.newSolve(guide);
    return this.guided;
  }

  /** Δt² g for each particle, with what the tank's motion adds. */
  private kicksOf(frame: Float32Array, before: Float32Array, time: number, interval: number): Float64Array | undefined {
    const { scene } = this;
    const { domain } = this.particles;
    const added = frameKicks(scene, time, interval, frame, () => displacements(domain, frame, before));
    const own = scene.acceleration && forceField(scene.acceleration, domain, frame);
    return own?.map((g, k) => g * interval ** 2 + (added?.[k] ?? 0)) ?? added;
  }

  /** `solvedAt` gives p Δt²/ρ. */
  private pressureFrom(solvedAt: Pressure["at"], interval: number): Pressure {
    return { at: (point) => solvedAt(point) / interval ** 2, space: this.ahead.openSpace, cells: this.cells };
  }
}
