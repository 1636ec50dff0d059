// The encoding of GNS and SEGNN, as in LagrangeBench and the Neural SPH code.
import type * as tf from "@tensorflow/tfjs-core";
import { HeapOwner } from "../../compute/heap.ts";
import { displacements } from "../../space/domain.ts";
import { NeighbourList } from "../../space/neighbours.ts";
import { allocatePoints, writePoints } from "../../space/points.ts";
import { type EncodedStep, type Encoding, edgeLimit, type Weights } from "./encoding.ts";
import { buildFeatures, type Features, normalisation } from "./features.ts";
import type { FlowMetadata } from "./flow-metadata.ts";
import { forceKicks } from "./force-smoothing.ts";
import { flowAsTrained, type NetworkSpec } from "./spec.ts";

/**
 * The width over which the force is smoothed, by dimension. The Neural SPH code fixes these, so its checkpoints need
 * them.
 */
export const PUBLISHED_FORCE_SIGMA = { 2: 0.025, 3: 0.05 } as const;

/** Returns the normalised acceleration, as dim values for each particle. Call it inside `tf.tidy`. */
export type PaperNetwork = (spec: NetworkSpec, weights: Weights, features: Features) => tf.Tensor;

export class PaperEncoding extends HeapOwner implements Encoding {
  private readonly flow: FlowMetadata;
  private readonly points: Float32Array;
  private readonly neighbours: NeighbourList;

  constructor(
    private readonly network: PaperNetwork,
    private readonly spec: NetworkSpec,
    flow: FlowMetadata,
    private readonly types: Int32Array,
  ) {
    super();
    this.flow = flowAsTrained(spec, flow);
    this.points = allocatePoints(this.arena, types.length);
    const limit = edgeLimit(this.flow, types.length, spec.width);
    this.neighbours = this.arena.own(new NeighbourList(flow.domain, types.length, this.flow.radius, limit));
  }

  countEdges(frame: Float32Array): number {
    writePoints(this.points, frame, this.flow.domain.dim);
    this.neighbours.build(this.points);
    return this.neighbours.pairs;
  }

  encode(history: Float32Array[]): EncodedStep {
    this.countEdges(history[history.length - 1]);
    const features = buildFeatures(this.spec, this.flow, this.types, history, this.neighbours);
    return {
      types: this.types,
      run: (weights) => this.network(this.spec, weights, features),
      move: (output) => this.move(history, output),
      outputFor: (before, frame, next) => this.output([before, frame], next),
    };
  }

  /** x_next - x = (x - x_prev) + a, where a = output · std + mean, plus Δt² g(x) if that was subtracted. */
  private move(history: Float32Array[], output: Float32Array): Float64Array {
    const { domain, acceleration } = this.flow;
    const [before, frame] = history.slice(-2);
    const { mean, std } = normalisation(acceleration, this.spec);
    const move = displacements(domain, frame, before);
    const known = this.knownAcceleration(frame);
    for (let axis = 0; axis < domain.dim; axis++) {
      for (let k = axis; k < move.length; k += domain.dim) move[k] += output[k] * std[axis] + mean[axis];
    }
    if (known) for (let k = 0; k < move.length; k++) move[k] += known[k];
    return move;
  }

  /** The reverse of `move`: the output that would lead from `history` to `next`. */
  private output(history: Float32Array[], next: Float32Array): Float64Array {
    const { domain, acceleration } = this.flow;
    const { std } = normalisation(acceleration, this.spec);
    const coasting = this.move(history, new Float32Array(next.length));
    const output = displacements(domain, next, history[history.length - 1]);
    for (let k = 0; k < output.length; k++) output[k] = (output[k] - coasting[k]) / std[k % domain.dim];
    return output;
  }

  /** Δt² g(x), for a model that does not learn it. */
  private knownAcceleration(frame: Float32Array): Float64Array | undefined {
    const { spec, flow } = this;
    return forceKicks(spec, flow, frame, PUBLISHED_FORCE_SIGMA[flow.domain.dim]);
  }
}
