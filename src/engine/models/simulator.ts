import * as tf from "@tensorflow/tfjs-core";
import { HeapOwner } from "../compute/heap.ts";
import { Encoding } from "./encoding.ts";
import type { Features } from "./features.ts";
import type { Flow } from "./flow.ts";
import { gns } from "./gns.ts";
import type { ModelSpec, WeightedSpec } from "./model.ts";
import type { Weights } from "./network.ts";
import { parameterShapes } from "./parameters.ts";
import { segnn } from "./segnn.ts";

const NETWORKS = { gns, segnn };

/** On the current device. The caller disposes them. */
export function weightsOf({ spec, parameters }: WeightedSpec): Weights {
  const shapes = parameterShapes(spec);
  return Object.fromEntries([...parameters].map(([name, values]) => [name, tf.tensor(values, shapes.get(name))]));
}

/** Call it inside `tf.tidy`. */
export function runNetwork(spec: ModelSpec, weights: Weights, features: Features): tf.Tensor {
  const [senders, receivers, offsets] = [features.senders, features.receivers, features.offsets].map((indices) =>
    tf.tensor1d(indices, "int32"),
  );
  return NETWORKS[spec.architecture](spec, weights, features, { senders, receivers, offsets });
}

/** A model, stepping one set of particles on the current device. */
export class LearnedSimulator extends HeapOwner {
  private readonly spec: ModelSpec;
  private readonly weights: Weights;
  private readonly encoding: Encoding;

  constructor(model: WeightedSpec, flow: Flow, types: Int32Array) {
    super();
    this.spec = model.spec;
    this.encoding = this.arena.own(new Encoding(model.spec, flow, types));
    this.weights = weightsOf(model);
    this.arena.own({ [Symbol.dispose]: () => tf.dispose(this.weights) });
  }

  /** The network's output for `history`, oldest frame first. */
  networkOutput(history: Float32Array[]): Float32Array {
    const features = this.encoding.features(history);
    // tidy would search every element of a returned array for tensors.
    const output = tf.tidy(() => runNetwork(this.spec, this.weights, features));
    const values = output.dataSync<"float32">();
    output.dispose();
    return values;
  }

  /** x_next - x */
  predictMove(history: Float32Array[]): Float64Array {
    return this.encoding.move(history, this.networkOutput(history));
  }
}
