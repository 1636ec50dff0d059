// GNS's encoders, blocks and decoder, which the guided model uses too.

import * as tf from "@tensorflow/tfjs-core";
import { type GraphIndices, graphOf } from "../../compute/ops/define.ts";
import { edgeUpdate, lookUp, type MlpWeights, mlp } from "../../compute/ops/mlp.ts";
import { TYPE_SLOTS } from "../../space/particles.ts";
import type { GraphSize, Shapes } from "./architecture.ts";
import type { Weights } from "./encoding.ts";
import type { NetworkSpec } from "./spec.ts";

function mlpWeights(weights: Weights, name: string): MlpWeights {
  const [w1, b1, w2, b2, scale, offset] = ["w1", "b1", "w2", "b2", "scale", "offset"].map(
    (key) => weights[`${name}.${key}`],
  );
  return { w1, b1, w2, b2, scale, offset };
}

/** A graph with a row of numbers and a type for each node, and a row of numbers for each edge. */
export interface GraphInputs extends GraphIndices {
  types: Int32Array;
  nodes: Float32Array;
  edges: Float32Array;
}

/** A tensor keeps the array that it is made from, so it cannot be made from one on the heap. */
export function copyOfGraph({ types, nodes, edges, senders, receivers, offsets }: GraphInputs): GraphInputs {
  return {
    types: types.slice(),
    nodes: nodes.slice(),
    edges: edges.slice(),
    senders: senders.slice(),
    receivers: receivers.slice(),
    offsets: offsets.slice(),
  };
}

function rowsOf(values: Float32Array, rows: number): tf.Tensor {
  return tf.tensor2d(values, [rows, values.length / rows]);
}

/** The encoders, the blocks and the decoder. Call it inside `tf.tidy`. */
export function messagePassing(spec: NetworkSpec, weights: Weights, inputs: GraphInputs): tf.Tensor {
  const graph = graphOf(inputs);
  const nodeFeatures = rowsOf(inputs.nodes, inputs.types.length);
  const edgeFeatures = rowsOf(inputs.edges, inputs.senders.length);
  const [types] = lookUp({ table: weights.embedding, indices: tf.tensor1d(inputs.types, "int32") }, {});

  let [nodes] = mlp({ left: nodeFeatures, right: types, ...mlpWeights(weights, "encoder.node") }, { residual: false });
  let [edges] = mlp({ left: edgeFeatures, ...mlpWeights(weights, "encoder.edge") }, { residual: false });
  for (let layer = 0; layer < spec.layers; layer++) {
    const [nextEdges, sums] = edgeUpdate({ nodes, edges, ...graph, ...mlpWeights(weights, `block${layer}.edge`) }, {});
    const [nextNodes] = mlp(
      { left: nodes, right: sums, ...mlpWeights(weights, `block${layer}.node`) },
      { residual: true },
    );
    // Memory stays that of one block. A gradient tape keeps its own references.
    tf.dispose([nodes, edges, sums]);
    [nodes, edges] = [nextNodes, nextEdges];
  }
  return mlp({ left: nodes, ...mlpWeights(weights, "decoder") }, { residual: false })[0];
}

const TYPE_EMBEDDING_WIDTH = 16;

/**
 * The weights' shapes for any network of GNS's blocks, given how many numbers it takes for a node, its type aside, and
 * for an edge.
 */
export function messagePassingShapes({ layers, width, dim = 3 }: NetworkSpec, node: number, edge: number): Shapes {
  const mlp = (name: string, inputs: number, outputs = width): Shapes => [
    [`${name}.w1`, [inputs, width]],
    [`${name}.b1`, [width]],
    [`${name}.w2`, [width, outputs]],
    [`${name}.b2`, [outputs]],
  ];
  const normed = (name: string, inputs: number): Shapes => [
    ...mlp(name, inputs),
    [`${name}.scale`, [width]],
    [`${name}.offset`, [width]],
  ];
  const shapes: Shapes = [
    ["embedding", [TYPE_SLOTS, TYPE_EMBEDDING_WIDTH]],
    ...normed("encoder.node", node + TYPE_EMBEDDING_WIDTH),
    ...normed("encoder.edge", edge),
    ...mlp("decoder", width, dim),
  ];
  for (let layer = 0; layer < layers; layer++) {
    shapes.push(...normed(`block${layer}.edge`, 3 * width), ...normed(`block${layer}.node`, 2 * width));
  }
  return shapes;
}

export function messagePassingActivations(
  { layers, width }: NetworkSpec,
  { particles, edges }: GraphSize,
  fused: boolean,
): number {
  return fused
    ? width * ((layers + 4) * edges + (2 * layers + 6) * particles)
    : width * (layers + 3) * 12 * (edges + particles);
}
