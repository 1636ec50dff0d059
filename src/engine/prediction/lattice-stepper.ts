// Runs a model that needs no solver: it starts from the lattice, and takes as many steps in a frame as it needs.

import type { Ticker } from "../base/job.ts";
import { HeapOwner } from "../compute/heap.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import type { WeightedSpec } from "../models/model.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import { BodyParticles } from "../scene/body-particles.ts";
import { needsPressure, parseGauge } from "../scene/gauges.ts";
import { hasWalls } from "../scene/scene.ts";
import type { SolvedPressure, Stepper } from "../scene/stepper.ts";
import { frameKicks } from "../scene/tank-frame.ts";
import { withLid } from "../scene/viscosity.ts";
import { keptTypes, type Setup, startingVelocities } from "../simulation/setup.ts";
import { type Domain, displacements, shift } from "../space/domain.ts";
import { FLUID, selectRows } from "../space/particles.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { ViscousStep } from "../sph/viscous-step.ts";
import { latticePlanOf } from "./lattice-plan.ts";
import { latticeStart } from "./lattice-start.ts";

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
  private readonly viscous: ViscousStep | undefined;
  private readonly isThick: boolean;
  private readonly types: Int32Array;
  private readonly domain: Domain;
  private readonly spare: { moves: Float64Array<ArrayBuffer>; kicks: Float64Array };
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
    const { stepsPerFrame: count, hasViscousStep, isThick, spec } = latticePlanOf(model, setup);
    [this.stepTime, this.hasSubsteps] = [setup.frameTime / count, count > 1];
    const start = latticeStart(setup, domain, seed, model.spec.isMoulded);
    this.start = start;
    this.types = types;
    this.domain = domain;
    this.spare = { moves: new Float64Array(start.length), kicks: new Float64Array(start.length) };
    const diffusion = ((setup.scene.viscosity ?? 0) * this.stepTime) / dx ** 2;
    this.viscous = hasViscousStep ? this.arena.own(new ViscousStep({ domain, dx, types }, diffusion)) : undefined;
    this.isThick = isThick;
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
    this.guide = spec.guide;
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

  /** Lets a flow become steady. Returns the frame from which time then counts. */
  async spinUp(time: number): Promise<Float32Array> {
    const frame = await this.advanceTo(time);
    [this.steps, this.pressure] = [0, undefined];
    return frame;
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
    const [[positions], { viscous }] = [this.frames, this];
    if (this.hasSubsteps || this.isThick) {
      const forPressure = viscous && this.isThick ? positions.map((x, k) => x - viscous.kicks[k]) : undefined;
      this.justBefore = { positions, interval: this.stepTime, forPressure };
    }
    return this.frames[1];
  }

  /** The frame after `frames`, of which the second is that of the steps so far. */
  private stepAfter([before, now]: Float32Array[]): Float32Array {
    const { stepTime, bodies, start, viscous } = this;
    const time = this.steps * stepTime;
    let walls = bodies.bodies.length > 0 ? start.slice() : start;
    bodies.place(walls, time + stepTime);
    const moves = () => displacements(this.domain, now, before, this.spare.moves);
    const kicks = frameKicks(this.setup.scene, time, stepTime, now, moves, this.spare.kicks);
    if (!viscous) return this.step.stepFrom([before, now], walls, kicks);
    const { scene } = this.setup;
    const { domain } = this.flow;
    const wallMoves = withLid(scene, this.types, displacements(domain, walls, now), stepTime);
    // Between side walls, a lid drags the liquid while its particles stay in place.
    if (this.setup.case.lid && !hasWalls(scene, 0))
      walls = shift(domain, now, withLid(scene, this.types, new Float64Array(now.length), stepTime), now.slice());
    const all = kicks?.map((kick, k) => kick + viscous.kicks[k]) ?? viscous.kicks;
    return this.step.stepFrom([before, now], walls, all, {
      amend: (move) => viscous.apply(move, now, wallMoves),
      isThick: this.isThick,
    });
  }

  solvedPressure(): SolvedPressure | undefined {
    return this.pressure;
  }
}
