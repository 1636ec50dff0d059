import * as tf from "@tensorflow/tfjs-core";
import { type GraphIndices, graphOf } from "../../compute/ops/define.ts";
import { edgeUpdate, lookUp, type MlpWeights, mlp } from "../../compute/ops/mlp.ts";
import type { Weights } from "../encoding.ts";
import { type Column, interleave } from "../features.ts";
import type { ModelSpec } from "../model.ts";
import type { PaperNetwork } from "../paper-encoding.ts";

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

function rowsOf(values: Float32Array, rows: number): tf.Tensor {
  return tf.tensor2d(values, [rows, values.length / rows]);
}

/** The encoders, the blocks and the decoder. Call it inside `tf.tidy`. */
export function messagePassing(spec: ModelSpec, weights: Weights, inputs: GraphInputs): tf.Tensor {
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

export const gns: PaperNetwork = (spec, weights, features) => {
  const { count, dim } = features;
  const columns: Column[] = [
    ...features.velocities.map((values) => ({ values, width: dim })),
    ...features.magnitudes.map((values) => ({ values, width: 1 })),
    ...features.extraVectors.map((values) => ({ values, width: dim })),
  ];
  return messagePassing(spec, weights, { ...features, nodes: interleave(count, columns) });
};
