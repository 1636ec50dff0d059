import * as tf from "@tensorflow/tfjs-core";
import { HeapOwner } from "../compute/heap.ts";
import { displacements } from "../space/domain.ts";
import { NeighbourList } from "../space/neighbours.ts";
import { allocatePoints, writePoints } from "../space/points.ts";
import { buildFeatures, normalisation } from "./features.ts";
import type { Flow } from "./flow.ts";
import { forceField } from "./force.ts";
import { gns } from "./gns.ts";
import type { Model } from "./model.ts";
import type { Weights } from "./network.ts";
import { parameterShapes } from "./parameters.ts";
import { segnn } from "./segnn.ts";

const NETWORKS = { gns, segnn };

/** By dimension. The Neural SPH code fixes these, so its checkpoints need them. */
const PUBLISHED_FORCE_SIGMA = { 2: 0.025, 3: 0.05 } as const;

/** A clump may grow the graph to this many bytes of edge state, within these multiples of its size at rest. */
const EDGE_BYTES = 160e6;
const EDGE_GROWTH = { least: 3, most: 20 };

function edgeLimit({ domain, radius, dx }: Flow, count: number, width: number): number {
  const atRest = count * (1 + (domain.dim === 2 ? Math.PI : (4 * Math.PI) / 3) * (radius / dx) ** domain.dim);
  const affordable = Math.min(EDGE_GROWTH.most * atRest, EDGE_BYTES / (4 * Math.max(width, 64)));
  return Math.min(2 ** 28, Math.ceil(Math.max(EDGE_GROWTH.least * atRest, affordable)));
}

/** A model, stepping one set of particles on the current device. */
export class LearnedSimulator extends HeapOwner {
  private readonly weights: Weights = {};
  private readonly points: Float32Array;
  private readonly neighbours: NeighbourList;

  constructor(
    private readonly model: Model,
    private readonly flow: Flow,
    private readonly types: Int32Array,
  ) {
    super();
    this.points = allocatePoints(this.arena, types.length);
    const limit = edgeLimit(flow, types.length, model.spec.width);
    this.neighbours = this.arena.own(new NeighbourList(flow.domain, types.length, flow.radius, limit));
    const shapes = parameterShapes(model.spec);
    for (const [name, values] of model.parameters) this.weights[name] = tf.tensor(values, shapes.get(name));
    this.arena.own({ [Symbol.dispose]: () => tf.dispose(this.weights) });
  }

  /** The network's output for `history`, oldest frame first. */
  networkOutput(history: Float32Array[]): Float32Array {
    const { spec } = this.model;
    const { neighbours } = this;
    writePoints(this.points, history[history.length - 1], this.flow.domain.dim);
    neighbours.build(this.points);
    const features = buildFeatures(spec, this.flow, this.types, history, neighbours);
    return tf.tidy(() => {
      const [senders, receivers, offsets] = [features.senders, features.receivers, features.offsets].map((indices) =>
        tf.tensor1d(indices, "int32"),
      );
      return NETWORKS[spec.architecture](spec, this.weights, features, {
        senders,
        receivers,
        offsets,
      }).dataSync<"float32">();
    });
  }

  /** x_next - x = (x - x_prev) + a, where a = output · std + mean, plus Δt² g(x) if that was subtracted. */
  predictMove(history: Float32Array[]): Float64Array {
    const { spec } = this.model;
    const { domain, force, frameTime, acceleration } = this.flow;
    const [before, frame] = history.slice(-2);
    const { mean, std } = normalisation(acceleration, spec);
    const output = this.networkOutput(history);
    const move = displacements(domain, frame, before);
    for (let axis = 0; axis < domain.dim; axis++) {
      for (let k = axis; k < move.length; k += domain.dim) move[k] += output[k] * std[axis] + mean[axis];
    }
    if (spec.force !== "keep" && force) {
      const g = forceField(force, domain, frame, spec.force === "smooth" ? PUBLISHED_FORCE_SIGMA[domain.dim] : 0);
      for (let k = 0; k < move.length; k++) move[k] += frameTime * frameTime * g[k];
    }
    return move;
  }
}
