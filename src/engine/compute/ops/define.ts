import * as tf from "@tensorflow/tfjs-core";
import { pause } from "../../base/pauses.ts";
import { Arena } from "../heap.ts";
import { SIMD, type SimdBackend } from "../simd-backend.ts";
import { Backward } from "./backward.ts";

type Inputs<I> = { [K in keyof I]: tf.Tensor | undefined };

interface Definition<I, A, O> {
  name: string;
  /** The form in stock operations, which any other backend runs and the fused form is tested against. */
  stock(inputs: I, attributes: A): O;
  /** The form for the `simd` backend. It leaves its inputs unchanged, and `arena` is released when it returns. */
  fused(inputs: I, attributes: A, backend: SimdBackend, arena: Arena): tf.TensorInfo[];
  /** The backward pass of `fused`, given the gradient of each output. It leaves its results with `backward`. */
  gradient(inputs: I, attributes: A, dOutputs: tf.Tensor[], backward: Backward): void;
}

export interface Operation<I, A, O> {
  (inputs: I, attributes: A): O;
  stock(inputs: I, attributes: A): O;
}

/** The tape can save a kernel's inputs only as a list, so their names travel as an attribute. */
type Named<A> = A & { names: string[] };

/**
 * A coarse operation. The fused form is a TensorFlow.js kernel with a registered gradient, and all its inputs are
 * tensors, weights included, so the tape passes through it.
 */
export function defineOperation<I extends Inputs<I>, A extends object, O extends tf.Tensor[]>(
  definition: Definition<I, A, O>,
): Operation<I, A, O> {
  const byName = (list: object, { names }: Named<A>) =>
    Object.fromEntries(Object.values(list).map((tensor, k) => [names[k], tensor])) as I;
  tf.registerKernel({
    kernelName: definition.name,
    backendName: SIMD,
    kernelFunc: ({ inputs, attrs, backend }) => {
      using arena = new Arena();
      return definition.fused(byName(inputs, attrs as Named<A>), attrs as A, backend as SimdBackend, arena);
    },
  });
  tf.registerGradient({
    kernelName: definition.name,
    saveAllInputs: true,
    gradFunc(dOutputs, saved, attrs) {
      pause();
      using backward = new Backward(tf.backend() as SimdBackend);
      definition.gradient(byName(saved, attrs as Named<A>), attrs as A, [dOutputs].flat(), backward);
      const gradients = backward.finish();
      // The tape would hold these to its end, and nothing else needs them. This halves the peak of memory.
      tf.dispose([dOutputs, saved]);
      const entries = saved.map((input, k) => [k, gradients.get(input)] as const);
      return Object.fromEntries(entries.flatMap(([k, gradient]) => (gradient ? [[k, () => gradient]] : [])));
    },
  });
  const stock = (inputs: I, attributes: A) => tf.tidy(() => definition.stock(inputs, attributes));
  const run = (inputs: I, attributes: A): O => {
    pause();
    if (tf.getBackend() !== SIMD) return stock(inputs, attributes);
    const present = Object.entries(inputs).filter(([, tensor]) => tensor !== undefined);
    const list = present.map(([, tensor]) => tensor) as unknown as tf.NamedTensorMap;
    return tf.engine().runKernel<O>(definition.name, list, { ...attributes, names: present.map(([name]) => name) });
  };
  return Object.assign(run, { stock });
}

/** A graph whose edges are sorted by receiver. Those into node i are `offsets[i]` to `offsets[i + 1]`. */
export interface Graph {
  senders: tf.Tensor;
  receivers: tf.Tensor;
  offsets: tf.Tensor;
}

export type GraphIndices = Record<keyof Graph, Int32Array>;

/** Call it inside `tf.tidy`. */
export function graphOf(indices: GraphIndices): Graph {
  const [senders, receivers, offsets] = [indices.senders, indices.receivers, indices.offsets].map((values) =>
    tf.tensor1d(values, "int32"),
  );
  return { senders, receivers, offsets };
}

export function graphOnHeap(graph: Graph, backend: SimdBackend): Record<keyof Graph, ArrayBufferView> {
  return {
    senders: backend.onHeap(graph.senders),
    receivers: backend.onHeap(graph.receivers),
    offsets: backend.onHeap(graph.offsets),
  };
}

/** The edges in the order of their senders. Those out of node i are at `outgoingOffsets[i]` to `outgoingOffsets[i + 1]`. */
export function outgoingEdges(graph: Graph, backend: SimdBackend, arena: Arena) {
  const senders = backend.onHeap(graph.senders);
  const outgoingOffsets = arena.allocate(Int32Array, graph.offsets.size + 1);
  const outgoing = arena.allocateDirty(Int32Array, senders.length);
  for (let edge = 0; edge < senders.length; edge++) outgoingOffsets[senders[edge] + 2]++;
  for (let i = 2; i < outgoingOffsets.length; i++) outgoingOffsets[i] += outgoingOffsets[i - 1];
  for (let edge = 0; edge < senders.length; edge++) outgoing[outgoingOffsets[senders[edge] + 1]++] = edge;
  return { offsets: backend.onHeap(graph.offsets), outgoingOffsets, outgoing };
}
