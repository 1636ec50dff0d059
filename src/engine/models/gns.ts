// Graph Network Simulator (Sanchez-Gonzalez et al. 2020), as LagrangeBench builds it.
import * as tf from "@tensorflow/tfjs-core";
import { edgeUpdate, lookUp, type MlpWeights, mlp } from "../compute/ops/mlp.ts";
import { type Column, interleave } from "./features.ts";
import type { Network, Weights } from "./network.ts";

function mlpWeights(weights: Weights, name: string): MlpWeights {
  const [w1, b1, w2, b2, scale, offset] = ["w1", "b1", "w2", "b2", "scale", "offset"].map(
    (key) => weights[`${name}.${key}`],
  );
  return { w1, b1, w2, b2, scale, offset };
}

export const gns: Network = (spec, weights, features, graph) => {
  const { count, dim } = features;
  const columns: Column[] = [
    ...features.velocities.map((values) => ({ values, width: dim })),
    ...features.magnitudes.map((values) => ({ values, width: 1 })),
    ...features.extraVectors.map((values) => ({ values, width: dim })),
  ];
  const nodeFeatures = tf.reshape(tf.tensor1d(interleave(count, columns)), [count, -1]);
  const edgeFeatures = tf.tensor2d(features.edges, [features.senders.length, dim + 1]);
  const [types] = lookUp({ table: weights.embedding, indices: tf.tensor1d(features.types, "int32") }, {});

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
};
