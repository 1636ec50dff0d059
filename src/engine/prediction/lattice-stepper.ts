// Runs a model that needs no solver: it starts from the lattice, and takes as many steps in a frame as it needs.

import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { HeapOwner } from "../compute/heap.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { WeightedSpec } from "../models/model.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import { BodyParticles } from "../scene/body-particles.ts";
import { needsPressure, parseGauge } from "../scene/gauges.ts";
import { depthOf, hasWalls } from "../scene/scene.ts";
import type { SolvedPressure, Stepper } from "../scene/stepper.ts";
import { frameKicks } from "../scene/tank-frame.ts";
import { gaugeInterval, keptTypes, type Setup, startingVelocities } from "../simulation/setup.ts";
import { longEstimate, RUN_SECONDS } from "../simulation/warnings.ts";
import { displacements, shift } from "../space/domain.ts";
import { FLUID, selectRows } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { latticeStart } from "./lattice-start.ts";

export const startsFromLattice = ({ spec }: WeightedSpec) => spec.architecture === "liquid";

export function stepsPerFrameOf({ case: given, particles, frameTime }: Setup): number {
  return Math.ceil(frameTime / gaugeInterval(given, particles.dx) - 1e-6);
}

/** A particle's step with its share of the figures and the gauges, by dimension, on two cores. */
const STEP_SECONDS = { 2: 1.2e-6, 3: 2e-6 };

/** About how long so many frames take. @throws InputError if they could not be finished. */
export function latticeSeconds(setup: Setup, frames: number): number {
  const seconds = frames * stepsPerFrameOf(setup) * setup.kept.length * STEP_SECONDS[setup.particles.domain.dim];
  if (seconds < RUN_SECONDS.most) return seconds;
  throw new InputError(
    undefined,
    `This would take ${longEstimate(seconds)}.`,
    "Use a larger `dx`, or a shorter `duration`.",
  );
}

export interface LatticeRun {
  model: WeightedSpec;
  relaxation: Relaxation;
  guarded: boolean;
  seed: number;
}

export class LatticeStepper extends HeapOwner implements Stepper {
  justBefore: Stepper["justBefore"];
  wallStops: number | undefined;
  readonly guide: Stepper["guide"];
  readonly start: Float32Array;
  private readonly step: LearnedStep;
  private readonly bodies: BodyParticles;
  private readonly stepTime: number;
  private readonly hasSubsteps: boolean;
  private frames: [before: Float32Array, now: Float32Array];
  private steps = 0;
  /** That of the last frame but one, which only the first step from it solves for. */
  private pressure: SolvedPressure | undefined;
  private readonly keepsPressure: boolean;

  constructor(
    { model, relaxation, guarded, seed }: LatticeRun,
    private readonly setup: Setup,
    private readonly flow: FlowMetadata,
    private readonly ticker: Ticker,
  ) {
    super();
    const { dx } = flow;
    // The guard keeps the fluid between the walls, so those axes need not wrap, which saves work on every pair.
    const domain = {
      ...flow.domain,
      periodic: flow.domain.periodic.map((_, axis) => !(guarded && hasWalls(setup.scene, axis))),
    };
    const types = keptTypes(setup);
    const kept = (values: Float32Array) => selectRows(values, domain.dim, setup.kept);
    const moved = (from: Float32Array, by: ArrayLike<number>, factor: number) => {
      const moves = Float64Array.from(by, (move, k) =>
        types[Math.floor(k / domain.dim)] === FLUID ? factor * move : 0,
      );
      return shift(domain, from, moves, new Float32Array(from.length));
    };
    const count = stepsPerFrameOf(setup);
    [this.stepTime, this.hasSubsteps] = [setup.frameTime / count, count > 1];
    const start = latticeStart(setup, domain, seed, model.spec.isMoulded);
    this.start = start;
    const isTooDeep = depthOf(setup.scene) / dx > (model.spec.deepest ?? Infinity);
    const spec = isTooDeep ? { ...model.spec, width: 0 } : model.spec;
    this.bodies = new BodyParticles(setup.scene, { dx, types }, start);
    const own = { ...flow, frameTime: this.stepTime, hasBodies: this.bodies.bodies.length > 0 };
    this.step = this.arena.own(
      new LearnedStep(
        { ...model, spec },
        own,
        { domain, dx, types },
        relaxation,
        [],
        guarded,
        setup.scene.hasFreeSurface,
      ),
    );
    this.guide = model.spec.guide;
    this.keepsPressure = Object.keys(setup.scene.gauges).some((name) => needsPressure(parseGauge(name, setup.scene)));
    this.wallStops = guarded ? 0 : undefined;

    // A move is the velocity of half a step earlier, so the one before the start lacks half of the first acceleration.
    const before = moved(start, kept(startingVelocities(setup, setup.positions)), -this.stepTime);
    const [last, next] = [
      displacements(domain, start, before),
      displacements(domain, this.stepAfter([before, start]), start),
    ];
    this.frames = [
      moved(
        before,
        next.map((move, k) => move - last[k]),
        0.5,
      ),
      start,
    ];
  }

  async advanceTo(time: number): Promise<Float32Array> {
    const { step, ticker } = this;
    const until = Math.round(time / this.stepTime);
    const count = until - this.steps;
    let stops = 0;
    while (this.steps < until) {
      const next = ticker.during(() => this.stepAfter(this.frames));
      this.frames = [step.departure ?? this.frames[1], next];
      if (this.keepsPressure && this.steps === until - count && this.steps > 0) this.pressure = step.pressure();
      // The verdict counts stops against the moves of a frame.
      stops += step.stops / count;
      if (++this.steps < until) await ticker.report();
    }
    if (this.wallStops !== undefined) this.wallStops = Math.ceil(stops - 1e-6);
    if (this.hasSubsteps) this.justBefore = { positions: this.frames[0], interval: this.stepTime };
    return this.frames[1];
  }

  /** The frame after `frames`, of which the second is that of the steps so far. */
  private stepAfter([before, now]: Float32Array[]): Float32Array {
    const { stepTime, bodies, start } = this;
    const time = this.steps * stepTime;
    const walls = bodies.bodies.length > 0 ? start.slice() : start;
    bodies.place(walls, time + stepTime);
    const kicks = frameKicks(this.setup.scene, time, stepTime, now, () => displacements(this.flow.domain, now, before));
    return this.step.stepFrom([before, now], walls, kicks);
  }

  solvedPressure(): SolvedPressure | undefined {
    return this.pressure;
  }
}
