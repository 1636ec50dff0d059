import * as tf from "@tensorflow/tfjs-core";
import { Arena } from "../heap.ts";
import { pause } from "../pauses.ts";
import { SIMD, type SimdBackend } from "../simd-backend.ts";

type Inputs<I> = { [K in keyof I]: tf.Tensor | undefined };

interface Definition<I, A, O> {
  name: string;
  /** In stock operations: what any other backend runs, and what the fused form is tested against. */
  stock(inputs: I, attributes: A): O;
  /** For the `simd` backend. It leaves its inputs unchanged, and `arena` is released when it returns. */
  fused(inputs: I, attributes: A, backend: SimdBackend, arena: Arena): tf.TensorInfo[];
}

export interface Operation<I, A, O> {
  (inputs: I, attributes: A): O;
  stock(inputs: I, attributes: A): O;
}

/**
 * A coarse operation. The fused form is a TensorFlow.js kernel whose inputs are all tensors, weights
 * included, so `tf.registerGradient` under the same name is all that the tape needs to pass through it.
 */
export function defineOperation<I extends Inputs<I>, A extends object, O extends tf.Tensor[]>(
  definition: Definition<I, A, O>,
): Operation<I, A, O> {
  tf.registerKernel({
    kernelName: definition.name,
    backendName: SIMD,
    kernelFunc: ({ inputs, attrs, backend }) => {
      using arena = new Arena();
      return definition.fused(inputs as I, attrs as A, backend as SimdBackend, arena);
    },
  });
  const stock = (inputs: I, attributes: A) => tf.tidy(() => definition.stock(inputs, attributes));
  const run = (inputs: I, attributes: A): O => {
    pause();
    if (tf.getBackend() !== SIMD) return stock(inputs, attributes);
    const present = Object.fromEntries(Object.entries(inputs).filter(([, tensor]) => tensor !== undefined));
    return tf.engine().runKernel<O>(definition.name, present as tf.NamedTensorMap, attributes as tf.NamedAttrMap);
  };
  return Object.assign(run, { stock });
}

/** A graph whose edges are sorted by receiver. Those into node i are `offsets[i]` to `offsets[i + 1]`. */
export interface Graph {
  senders: tf.Tensor;
  receivers: tf.Tensor;
  offsets: tf.Tensor;
}

export function graphOnHeap(graph: Graph, backend: SimdBackend): Record<keyof Graph, ArrayBufferView> {
  return {
    senders: backend.onHeap(graph.senders),
    receivers: backend.onHeap(graph.receivers),
    offsets: backend.onHeap(graph.offsets),
  };
}
