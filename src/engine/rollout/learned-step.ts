import { BlowUpError } from "../base/errors.ts";
import { HeapOwner } from "../compute/heap.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { WeightedSpec } from "../models/model.ts";
import { LearnedSimulator } from "../models/simulator.ts";
import type { SolvedPressure } from "../scene/stepper.ts";
import { extent, shift } from "../space/domain.ts";
import { indicesWhere, isWall, type Particles, resetWalls } from "../space/particles.ts";
import { WallGuard } from "../sph/guard.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { Relaxer } from "../sph/relaxer.ts";
import { type InputSizes, inputSizes } from "../trust/inputs.ts";

/** The loop of Neural SPH: a learned step, the walls reset, then the relaxation. A guard may follow each. */
export class LearnedStep extends HeapOwner {
  /** The particles that the guard stopped in the last step. */
  stops = 0;
  private readonly simulator: LearnedSimulator;
  /** The one that the model was trained with, if any, then the one asked for. */
  private readonly relaxers: Relaxer[];
  private readonly guard: WallGuard | undefined;
  private readonly walls: Int32Array;
  private readonly history: Float32Array[];

  constructor(
    model: WeightedSpec,
    flow: FlowMetadata,
    private readonly particles: Particles,
    relaxation: Relaxation,
    inputFrames: Float32Array[],
    guarded = ARCHITECTURES[model.spec.architecture].guardsWalls,
    hasFreeSurface?: boolean,
  ) {
    super();
    this.history = [...inputFrames];
    this.simulator = this.arena.own(new LearnedSimulator(model, flow, particles.types));
    this.relaxers = [model.spec.relaxation, relaxation].flatMap((setting) =>
      setting?.loops ? [this.arena.own(new Relaxer(particles, setting, hasFreeSurface))] : [],
    );
    this.guard = guarded ? this.arena.own(new WallGuard(particles)) : undefined;
    this.walls = indicesWhere(particles.types, isWall);
  }

  /**
   * The next frame. `prescribed` is the data's frame, of which only the walls are used.
   * @throws BlowUpError
   */
  step(prescribed: Float32Array): Float32Array {
    const next = this.stepFrom(this.history, prescribed);
    this.history.shift();
    this.history.push(next);
    return next;
  }

  /** The frame after `history`, which takes the place of the frames that the stepper keeps. */
  stepFrom(history: Float32Array[], prescribed: Float32Array): Float32Array {
    const { domain } = this.particles;
    const { dim } = domain;
    const { walls } = this;
    const current = history[history.length - 1];
    const move = this.simulator.predictMove(history);
    for (let wall = 0; wall < walls.length; wall++)
      for (let axis = 0; axis < dim; axis++) move[walls[wall] * dim + axis] = 0;
    this.checkMove(move);

    const next = shift(domain, current, move, new Float32Array(move.length));
    resetWalls(this.particles, next, prescribed);
    this.guard?.stop(next, current);
    for (const relaxer of this.relaxers) relaxer.relax(next, current);
    if (this.relaxers.length > 0) this.guard?.stop(next, current);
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
