import * as tf from "@tensorflow/tfjs-core";
import { usesAddon } from "../compute/addon.ts";
import { HeapOwner } from "../compute/heap.ts";
import { SIMD } from "../compute/simd-backend.ts";
import { ARCHITECTURES } from "./architectures.ts";
import type { EncodedStep, Encoding, Weights } from "./common/encoding.ts";
import type { FlowMetadata } from "./common/flow-metadata.ts";
import { NARROW_WIDTH, NarrowNetwork } from "./common/narrow-network.ts";
import type { ModelSpec, WeightedSpec } from "./model.ts";

import { parameterShapes } from "./parameters.ts";

export function createEncoding(spec: ModelSpec, flow: FlowMetadata, types: Int32Array, start: Float32Array): Encoding {
  return ARCHITECTURES[spec.architecture].encoding(spec, flow, types, start);
}

/** A model's weights as tensors on the current device. The caller disposes them. */
export function weightsOf({ spec, parameters }: WeightedSpec): Weights {
  const shapes = parameterShapes(spec);
  return Object.fromEntries([...parameters].map(([name, values]) => [name, tf.tensor(values, shapes.get(name))]));
}

/** A model, stepping one set of particles on the current device. */
export class LearnedSimulator extends HeapOwner {
  private weights: Weights | undefined;
  private encoding: Encoding | undefined;
  private narrow: NarrowNetwork | undefined;
  lastStep: EncodedStep | undefined;

  constructor(
    private readonly model: WeightedSpec,
    private readonly flow: FlowMetadata,
    private readonly types: Int32Array,
  ) {
    super();
    this.arena.own({ [Symbol.dispose]: () => this.weights && tf.dispose(this.weights) });
  }

  /** The network's output for `history`, oldest frame first. */
  networkOutput(history: Float32Array[]): Float32Array {
    return this.outputOf(this.encode(history)).slice();
  }

  /** x_next - x. The next call may overwrite it. */
  predictMove(history: Float32Array[]): Float64Array {
    const step = this.encode(history);
    return step.move(this.outputOf(step));
  }

  private encode(history: Float32Array[]): EncodedStep {
    this.encoding ??= this.arena.own(createEncoding(this.model.spec, this.flow, this.types, history[0]));
    this.lastStep = this.encoding.encode(history);
    return this.lastStep;
  }

  private outputOf(step: EncodedStep): Float32Array {
    const { spec, parameters } = this.model;
    if (step.runOnHeap) {
      step.runOnHeap(parameters);
      return new Float32Array(0);
    }
    if (step.graph && spec.width === NARROW_WIDTH && usesAddon() && tf.getBackend() === SIMD) {
      this.narrow ??= this.arena.own(new NarrowNetwork(spec, parameters));
      return this.narrow.run(step.graph);
    }
    this.weights ??= weightsOf(this.model);
    const { weights } = this;
    // tidy would search every element of a returned array for tensors.
    const output = tf.tidy(() => step.run(weights));
    const values = output.dataSync<"float32">();
    output.dispose();
    return values;
  }
}
