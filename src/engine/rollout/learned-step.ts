import { BlowUpError } from "../base/errors.ts";
import { HeapOwner } from "../compute/heap.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { WeightedSpec } from "../models/model.ts";
import { LearnedSimulator } from "../models/simulator.ts";
import type { SolvedPressure } from "../scene/stepper.ts";
import { displacements, extent, shift } from "../space/domain.ts";
import { indicesWhere, isWall, type Particles, resetWalls } from "../space/particles.ts";
import { WallGuard } from "../sph/guard.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { Relaxer } from "../sph/relaxer.ts";
import { type InputSizes, inputSizes } from "../trust/inputs.ts";

/** What viscosity does in a step. */
interface ViscousPart {
  /** Changes the model's move in place. */
  amend(move: Float64Array): void;
  /** The relaxation of a thick liquid moves particles and gives them no speed, or it would carry stress as a second viscosity does. */
  isThick: boolean;
}

/** The loop of Neural SPH: a learned step, the walls reset, then the relaxation. A guard may follow each. */
export class LearnedStep extends HeapOwner {
  /** The particles that the guard stopped in the last step. */
  stops = 0;
  /** Where the guard or the relaxation gives no speed: the frame that the last step is to have started from. */
  departure: Float32Array | undefined;
  private readonly simulator: LearnedSimulator;
  /** The one that the model was trained with, if any, then the one asked for. */
  private readonly relaxers: Relaxer[];
  private readonly guard: WallGuard | undefined;
  private readonly walls: Int32Array;
  private readonly history: Float32Array[];
  /** Whether the guide is told of the bodies' next move, in place of their last. */
  private readonly leadsWalls: boolean;

  constructor(
    private readonly model: WeightedSpec,
    flow: FlowMetadata,
    private readonly particles: Particles,
    relaxation: Relaxation,
    inputFrames: Float32Array[],
    guarded = ARCHITECTURES[model.spec.architecture].guardsWalls,
    hasFreeSurface?: boolean,
  ) {
    super();
    this.history = [...inputFrames];
    this.leadsWalls = Boolean(flow.hasBodies && model.spec.guide);
    this.simulator = this.arena.own(new LearnedSimulator(model, flow, particles.types));
    this.relaxers = [model.spec.relaxation, relaxation].flatMap((setting) =>
      setting?.loops ? [this.arena.own(new Relaxer(particles, setting, hasFreeSurface))] : [],
    );
    this.guard = guarded ? this.arena.own(new WallGuard(particles)) : undefined;
    this.walls = indicesWhere(particles.types, isWall);
  }

  /**
   * The next frame. `prescribed` is the data's frame, of which only the walls are used. `kicks` is what
   * the scene's motion adds to each move.
   * @throws BlowUpError
   */
  step(prescribed: Float32Array, kicks?: Float64Array): Float32Array {
    const next = this.stepFrom(this.history, prescribed, kicks);
    if (this.departure) this.history[this.history.length - 1] = this.departure;
    this.history.shift();
    this.history.push(next);
    return next;
  }

  /** The frame after `history`, which takes the place of the frames that the stepper keeps. */
  stepFrom(
    history: Float32Array[],
    prescribed: Float32Array,
    kicks?: Float64Array,
    viscous?: ViscousPart,
  ): Float32Array {
    const { domain } = this.particles;
    const { dim } = domain;
    const { walls } = this;
    const current = history[history.length - 1];
    const move = this.simulator.predictMove(
      kicks || this.leadsWalls ? this.kicked(history, prescribed, kicks) : history,
    );
    viscous?.amend(move);
    for (let wall = 0; wall < walls.length; wall++)
      for (let axis = 0; axis < dim; axis++) move[walls[wall] * dim + axis] = 0;
    this.checkMove(move);

    const next = shift(domain, current, move, new Float32Array(move.length));
    resetWalls(this.particles, next, prescribed);
    this.guard?.stop(next, current);
    const unrelaxed = viscous?.isThick ? next.slice() : undefined;
    for (const relaxer of this.relaxers) relaxer.relax(next, current);
    if (this.relaxers.length > 0) this.guard?.stop(next, current);
    if (this.model.spec.isGuardInelastic) this.departure = this.guard?.withoutLifts(current);
    if (unrelaxed) this.departure = shift(domain, current, displacements(domain, next, unrelaxed), current.slice());
    this.stops = this.guard?.takeCount() ?? 0;
    this.checkFrame(next);
    return next;
  }

  /** How large the inputs are, after a `step`. */
  inputSizes(): InputSizes {
    return inputSizes(this.particles, this.history.slice(-3), this.simulator.lastStep?.pressureSize?.());
  }

  /** p Δt²/ρ of the frame that the last step started from, if the model solves for it. */
  pressure(): SolvedPressure | undefined {
    return this.simulator.lastStep?.pressure?.();
  }

  /** The history as if the fluid had always moved faster by `kicks`, so that any model, and its pressure, answers them. */
  private kicked(history: Float32Array[], prescribed: Float32Array, kicks: Float64Array | undefined): Float32Array[] {
    const { dim } = this.particles.domain;
    const { walls } = this;
    const current = history[history.length - 1];
    return history.map((frame, index) => {
      const lag = history.length - 1 - index;
      if (lag === 0) return frame;
      const earlier = frame.slice();
      if (kicks) for (let k = 0; k < frame.length; k++) earlier[k] -= lag * kicks[k];
      for (let wall = 0; wall < walls.length; wall++) {
        for (let k = walls[wall] * dim, end = k + dim; k < end; k++)
          earlier[k] = this.leadsWalls ? current[k] - lag * (prescribed[k] - current[k]) : frame[k];
      }
      return earlier;
    });
  }

  /** Past half a period, the minimum image reads a move as one in the opposite direction. */
  private checkMove(move: Float64Array): void {
    const { domain } = this.particles;
    for (let axis = 0; axis < domain.dim; axis++) {
      const limit = extent(domain, axis) / 2;
      for (let k = axis; k < move.length; k += domain.dim) {
        if (Math.abs(move[k]) <= limit) continue;
        const what = Number.isNaN(move[k]) ? "has no finite position" : "crosses more than half the domain in one step";
        throw new BlowUpError(`particle ${(k - axis) / domain.dim} ${what}`);
      }
    }
  }

  private checkFrame(frame: Float32Array): void {
    const { domain } = this.particles;
    const margin = Math.max(...domain.lower.map((_, axis) => extent(domain, axis)));
    for (let axis = 0; axis < domain.dim; axis++) {
      const [lower, upper] = domain.periodic[axis]
        ? [-Infinity, Infinity]
        : [domain.lower[axis] - margin, domain.upper[axis] + margin];
      for (let k = axis; k < frame.length; k += domain.dim) {
        if (frame[k] > lower && frame[k] < upper) continue;
        const what = Number.isFinite(frame[k]) ? "has left the domain by more than its size" : "has no finite position";
        throw new BlowUpError(`particle ${(k - axis) / domain.dim} ${what}`);
      }
    }
  }
}
