// The coarse operations of GNS.
import * as tf from "@tensorflow/tfjs-core";
import { runParallel, runSerial } from "../pool.ts";
import { defineOperation, type Graph, graphOnHeap, outgoingEdges } from "./define.ts";
import { blockRows, Packer, padded, TILE } from "./pack.ts";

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

/** What all the fused kernels take after their first layer. */
function packTail({ w2, b2, scale, offset }: MlpWeights, packer: Packer) {
  return {
    second: packer.matrix(w2.shape[0], [{ source: w2, firstRow: 0, bias: b2 }]),
    norm: scale ? packer.matrix(1, [{ source: scale, firstRow: 0, bias: offset }]) : null,
  };
}

interface MlpInputs extends MlpWeights {
  left: tf.Tensor;
  right?: tf.Tensor;
}

function mlpArguments(inputs: MlpInputs, packer: Packer) {
  const { left, right, w1, b1, w2 } = inputs;
  const [, leftWidth] = left.shape;
  const [, width] = w2.shape;
  return {
    left: packer.backend.onHeap(left),
    fromLeft: packer.matrix(leftWidth, [{ source: w1, firstRow: 0, bias: b1 }]),
    right: right ? packer.backend.onHeap(right) : null,
    fromRight: packer.matrix(w1.shape[0] - leftWidth, [{ source: w1, firstRow: leftWidth }]),
    ...packTail(inputs, packer),
    width,
  };
}

/** Room for a tile of each layer, one more of whichever layer or input is widest, and LayerNorm's moments. */
function scratchFor({ w1, w2 }: MlpWeights): number {
  const [hidden, width] = w2.shape.map(padded);
  return TILE * (hidden + width + Math.max(hidden, width, padded(w1.shape[0])) + 2);
}

/** MLP([left, right]), plus `left` with `residual`. */
export const mlp = defineOperation<MlpInputs, { residual: boolean }, [tf.Tensor]>({
  name: "NeuralSphMlp",

  stock(inputs, { residual }) {
    const output = stockMlp(inputs.right ? [inputs.left, inputs.right] : [inputs.left], inputs);
    return [residual ? tf.add(output, inputs.left) : output];
  },

  fused(inputs, { residual }, backend, arena) {
    const [rows] = inputs.left.shape;
    const shared = mlpArguments(inputs, new Packer(backend, arena));
    const out = backend.output([rows, shared.width]);
    runParallel(
      "mlpRows",
      { items: rows, chunk: TILE, scratch: scratchFor(inputs) },
      { ...shared, residual: residual ? shared.left : null, out: backend.onHeap(out) },
    );
    return [out];
  },

  gradient(inputs, { residual }, [dOut], backward) {
    const packer = backward.packer(inputs.left.shape[0]);
    runParallel(
      "mlpGradientRows",
      { ...packer.work, scratch: scratchFor(inputs) },
      {
        ...mlpArguments(inputs, packer),
        residual,
        dOut: backward.backend.onHeap(dOut),
        dLeft: backward.gradientOf(inputs.left),
        dRight: inputs.right ? backward.gradientOf(inputs.right) : null,
      },
    );
  },
});

interface EdgeInputs extends MlpWeights, Graph {
  nodes: tf.Tensor;
  edges: tf.Tensor;
}

/** The first layer is linear, so its sender and receiver parts are multiplied once per node, not per edge. */
function nodeMatrix({ w1, b1, w2 }: EdgeInputs, packer: Packer): Float32Array {
  const [width] = w2.shape;
  return packer.matrix(width, [
    { source: w1, firstRow: 0, bias: b1 },
    { source: w1, firstRow: width },
  ]);
}

function edgeArguments(inputs: EdgeInputs, matrix: Float32Array, packer: Packer) {
  const { backend, arena } = packer;
  const [count, width] = inputs.nodes.shape;
  const outStride = 2 * padded(width);
  const projected = arena.allocateDirty(Float32Array, blockRows(count) * outStride);
  const input = backend.onHeap(inputs.nodes);
  runParallel("projectRows", { items: count, chunk: TILE }, { input, matrix, out: projected, outStride });
  return {
    ...graphOnHeap(inputs, backend),
    projected,
    edges: backend.onHeap(inputs.edges),
    fromEdge: packer.matrix(width, [{ source: inputs.w1, firstRow: 2 * width }]),
    ...packTail(inputs, packer),
  };
}

/** m = MLP([sender, receiver, edge]). Returns the edges plus m, and Σ m by receiver. */
export const edgeUpdate = defineOperation<EdgeInputs, NoAttributes, [tf.Tensor, tf.Tensor]>({
  name: "NeuralSphEdgeUpdate",

  stock(inputs) {
    const { nodes, edges, senders, receivers } = inputs;
    const messages = stockMlp([tf.gather(nodes, senders), tf.gather(nodes, receivers), edges], inputs);
    return [tf.add(edges, messages), tf.unsortedSegmentSum(messages, receivers as tf.Tensor1D, nodes.shape[0])];
  },

  fused(inputs, _, backend, arena) {
    const packer = new Packer(backend, arena);
    const shared = edgeArguments(inputs, nodeMatrix(inputs, packer), packer);
    const outputs = [backend.output(inputs.edges.shape), backend.output(inputs.nodes.shape)];
    const [nextEdges, sums] = outputs.map((output) => backend.onHeap(output));
    const work = { items: inputs.nodes.shape[0], chunk: 32, scratch: scratchFor(inputs) };
    runParallel("edgeUpdateRows", work, { ...shared, nextEdges, sums });
    return outputs;
  },

  gradient(inputs, _, dOutputs, backward) {
    const { backend, arena } = backward;
    const [count, width] = inputs.nodes.shape;
    const [edges] = inputs.edges.shape;
    const [dNextEdges, dSums] = dOutputs.map((gradient) => backend.onHeap(gradient));
    const [byEdge, byNode] = [backward.packer(count, edges), backward.packer(count)];
    const matrix = nodeMatrix(inputs, byNode);
    const dHidden = arena.allocateDirty(Float32Array, edges * padded(width));
    const scratch = scratchFor(inputs);
    runParallel(
      "edgeGradientRows",
      { ...byEdge.work, scratch },
      {
        ...edgeArguments(inputs, matrix, byEdge),
        dNextEdges,
        dSums,
        dHidden,
        dEdges: backward.gradientOf(inputs.edges),
      },
    );
    runParallel(
      "nodeGradientRows",
      { ...byNode.work, scratch },
      {
        ...outgoingEdges(inputs, backend, arena),
        nodes: backend.onHeap(inputs.nodes),
        matrix,
        dHidden,
        dNodes: backward.gradientOf(inputs.nodes),
      },
    );
  },
});

/** The rows of `table` that `indices` names. The CPU backend's gather works out an index for every element. */
export const lookUp = defineOperation<{ table: tf.Tensor; indices: tf.Tensor }, NoAttributes, [tf.Tensor]>({
  name: "NeuralSphLookUp",

  stock: ({ table, indices }) => [tf.gather(table, indices)],

  fused(inputs, _, backend) {
    const out = backend.output([inputs.indices.size, inputs.table.shape[1] ?? 1]);
    const [table, indices, values] = [inputs.table, inputs.indices, out].map((tensor) => backend.onHeap(tensor));
    runSerial("pickRows", { rows: indices.length, width: out.shape[1], table, indices, out: values });
    return [out];
  },

  gradient(inputs, _, [dOut], backward) {
    const [indices, given] = [inputs.indices, dOut].map((tensor) => backward.backend.onHeap(tensor));
    const table = backward.gradientOf(inputs.table).fill(0);
    runSerial("addToRows", { rows: indices.length, width: dOut.shape[1] ?? 1, given, indices, table });
  },
});
