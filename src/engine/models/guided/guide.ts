// The guide: the acceleration that the external force, the pressure and the viscosity give.

import * as tf from "@tensorflow/tfjs-core";
import { HeapOwner } from "../../compute/heap.ts";
import { displacements } from "../../space/domain.ts";
import { freeCount } from "../../space/particles.ts";
import { PressureSolve } from "../../sph/pressure/solve.ts";
import { ViscousStep } from "../../sph/viscous-step.ts";
import type { EncodedStep, Encoding } from "../common/encoding.ts";
import { type FlowMetadata, quadraticMean } from "../common/flow-metadata.ts";
import { forceKicks } from "../common/force-smoothing.ts";
import type { NetworkSpec } from "../common/spec.ts";

export class Guide extends PressureSolve {
  private readonly fluidCount: number;
  private lastMove: Float64Array | undefined;
  private kicks: Float32Array | undefined;
  private readonly viscous: ViscousStep | undefined;

  constructor(
    private readonly spec: NetworkSpec,
    private readonly flow: FlowMetadata,
    types: Int32Array,
    start: Float32Array,
  ) {
    super({ domain: flow.domain, dx: flow.dx, types }, start, spec.guide, flow.hasBodies);
    this.fluidCount = freeCount(types);
    const { domain, dx, frameTime } = flow;
    if (spec.viscosity)
      this.viscous = this.arena.own(new ViscousStep({ domain, dx, types }, (spec.viscosity * frameTime) / dx ** 2));
  }

  /** Solves for the last frame of `history`. A model that keeps the force in its target gets a guide without it. */
  update(history: Float32Array[]): void {
    const { spec, flow } = this;
    const [before, frame] = history.slice(-2);
    if (!this.kicks || flow.force?.kind !== "constant") {
      const kicks = forceKicks(spec, flow, frame, quadraticMean(flow.velocity.std));
      this.kicks = kicks && new Float32Array(kicks);
    }
    this.solve(frame, before, this.kicks);
    if (!this.viscous) return;
    // Viscosity acts on what the pressure leaves of the force, so that a liquid at rest is not stirred. Its own force then
    // needs a pressure too, as where a lid drags the fluid into a corner.
    const { viscous, kicks } = this;
    viscous.applyAlone(this.move(), frame, displacements(flow.domain, frame, before));
    this.solve(frame, before, kicks ? viscous.kicks.map((kick, k) => kick + kicks[k]) : viscous.kicks);
  }

  /** The root mean square of p Δt² / (ρ dx²) over the fluid. */
  pressureSize(): number {
    const { count, dx, samples } = this.arrays;
    let squares = 0;
    for (let i = 0; i < count; i++) squares += samples[2 * i] * samples[2 * i];
    return Math.sqrt(squares / Math.max(1, this.fluidCount)) / dx ** 2;
  }

  /** v + a_guide, in the same array every time. */
  move(): Float64Array {
    const { dim, count, moves, accelerations } = this.arrays;
    this.lastMove ??= new Float64Array(count * dim);
    const move = this.lastMove;
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < dim; axis++) move[i * dim + axis] = moves[4 * i + axis] + accelerations[4 * i + axis];
    }
    return move;
  }
}

/** The guide as a model of its own. Its network has no rows. */
export class GuideEncoding extends HeapOwner implements Encoding {
  protected readonly guide: Guide;

  constructor(spec: NetworkSpec, flow: FlowMetadata, types: Int32Array, start: Float32Array) {
    super();
    this.guide = this.arena.own(new Guide(spec, flow, types, start));
  }

  countEdges(): number {
    return 0;
  }

  encode(history: Float32Array[]): EncodedStep {
    this.guide.update(history);
    return {
      types: new Int32Array(0),
      run: () => tf.zeros([0]),
      move: () => this.guide.move(),
      pressure: () => this.guide.pressure(),
      outputFor: () => new Float64Array(0),
    };
  }
}
