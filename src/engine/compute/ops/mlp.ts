// The coarse operations of GNS.
import * as tf from "@tensorflow/tfjs-core";
import type { Arena } from "../heap.ts";
import { runParallel } from "../pool.ts";
import type { SimdBackend } from "../simd-backend.ts";
import { defineOperation, type Graph, graphOnHeap } from "./define.ts";
import { blockRows, packMatrix, padded, TILE } from "./pack.ts";

/** linear, ReLU, linear, and LayerNorm when `scale` and `offset` are given. */
export interface MlpWeights {
  w1: tf.Tensor;
  b1: tf.Tensor;
  w2: tf.Tensor;
  b2: tf.Tensor;
  scale?: tf.Tensor;
  offset?: tf.Tensor;
}

type NoAttributes = Record<string, never>;

const LAYER_NORM_EPSILON = 1e-5;

function stockMlp(parts: tf.Tensor[], { w1, b1, w2, b2, scale, offset }: MlpWeights): tf.Tensor {
  const hidden = tf.relu(tf.add(tf.matMul(tf.concat(parts, 1), w1), b1));
  const output = tf.add(tf.matMul(hidden, w2), b2);
  if (!scale || !offset) return output;
  const { mean, variance } = tf.moments(output, 1, true);
  return tf.add(tf.mul(tf.mul(tf.sub(output, mean), tf.rsqrt(tf.add(variance, LAYER_NORM_EPSILON))), scale), offset);
}

/** What both fused kernels take after their first layer. */
function packTail(weights: MlpWeights, backend: SimdBackend, arena: Arena) {
  const [hidden, width] = weights.w2.shape;
  const block = { source: backend.onHeap(weights.w2), stride: width, firstRow: 0, bias: backend.onHeap(weights.b2) };
  return {
    second: packMatrix(arena, hidden, [block]),
    scale: weights.scale ? backend.onHeap(weights.scale) : null,
    offset: weights.offset ? backend.onHeap(weights.offset) : null,
    scratch: TILE * (padded(hidden) + padded(width) + 2),
  };
}

/** MLP([left, right]), plus `left` with `residual`. */
export const mlp = defineOperation<
  MlpWeights & { left: tf.Tensor; right?: tf.Tensor },
  { residual: boolean },
  [tf.Tensor]
>({
  name: "NeuralSphMlp",

  stock(inputs, { residual }) {
    const output = stockMlp(inputs.right ? [inputs.left, inputs.right] : [inputs.left], inputs);
    return [residual ? tf.add(output, inputs.left) : output];
  },

  fused(inputs, { residual }, backend, arena) {
    const [rows, leftWidth] = inputs.left.shape;
    const [hidden, width] = inputs.w2.shape;
    const w1 = { source: backend.onHeap(inputs.w1), stride: hidden };
    const { scratch, ...tail } = packTail(inputs, backend, arena);
    const left = backend.onHeap(inputs.left);
    const out = backend.output([rows, width]);
    runParallel(
      "mlpRows",
      { items: rows, chunk: TILE, scratch },
      {
        left,
        fromLeft: packMatrix(arena, leftWidth, [{ ...w1, firstRow: 0, bias: backend.onHeap(inputs.b1) }]),
        right: inputs.right ? backend.onHeap(inputs.right) : null,
        fromRight: packMatrix(arena, inputs.w1.shape[0] - leftWidth, [{ ...w1, firstRow: leftWidth }]),
        ...tail,
        residual: residual ? left : null,
        out: backend.onHeap(out),
        width,
      },
    );
    return [out];
  },
});

/** m = MLP([sender, receiver, edge]). Returns the edges plus m, and Σ m by receiver. */
export const edgeUpdate = defineOperation<
  MlpWeights & Graph & { nodes: tf.Tensor; edges: tf.Tensor },
  NoAttributes,
  [tf.Tensor, tf.Tensor]
>({
  name: "NeuralSphEdgeUpdate",

  stock(inputs) {
    const { nodes, edges, senders, receivers } = inputs;
    const messages = stockMlp([tf.gather(nodes, senders), tf.gather(nodes, receivers), edges], inputs);
    return [tf.add(edges, messages), tf.unsortedSegmentSum(messages, receivers as tf.Tensor1D, nodes.shape[0])];
  },

  fused(inputs, _, backend, arena) {
    const [count, width] = inputs.nodes.shape;
    const w1 = { source: backend.onHeap(inputs.w1), stride: width };

    // The first layer is linear, so its sender and receiver parts are multiplied once per node, not per edge.
    const outStride = 2 * padded(width);
    const projected = arena.allocateDirty(Float32Array, blockRows(count) * outStride);
    const matrix = packMatrix(arena, width, [
      { ...w1, firstRow: 0, bias: backend.onHeap(inputs.b1) },
      { ...w1, firstRow: width },
    ]);
    const input = backend.onHeap(inputs.nodes);
    runParallel("projectRows", { items: count, chunk: TILE }, { input, matrix, out: projected, outStride });

    const { scratch, ...tail } = packTail(inputs, backend, arena);
    const nextEdges = backend.output(inputs.edges.shape);
    const sums = backend.output([count, width]);
    runParallel(
      "edgeUpdateRows",
      { items: count, chunk: 16, scratch },
      {
        ...graphOnHeap(inputs, backend),
        projected,
        edges: backend.onHeap(inputs.edges),
        fromEdge: packMatrix(arena, width, [{ ...w1, firstRow: 2 * width }]),
        ...tail,
        nextEdges: backend.onHeap(nextEdges),
        sums: backend.onHeap(sums),
      },
    );
    return [nextEdges, sums];
  },
});

/** The rows of `table` that `indices` names. The CPU backend's gather works out an index for every element. */
export const lookUp = defineOperation<{ table: tf.Tensor; indices: tf.Tensor }, NoAttributes, [tf.Tensor]>({
  name: "NeuralSphLookUp",

  stock: ({ table, indices }) => [tf.gather(table, indices)],

  fused(inputs, _, backend) {
    const [, width] = inputs.table.shape;
    const table = backend.onHeap(inputs.table);
    const indices = backend.onHeap(inputs.indices);
    const out = backend.output([indices.length, width]);
    const values = backend.onHeap(out);
    for (let row = 0; row < indices.length; row++) {
      for (let k = 0; k < width; k++) values[row * width + k] = table[indices[row] * width + k];
    }
    return [out];
  },
});
