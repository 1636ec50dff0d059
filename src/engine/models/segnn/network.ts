import * as tf from "@tensorflow/tfjs-core";
import { graphOf } from "../../compute/ops/define.ts";
import { type ProductWeights, type Steerable, steerableMessages, tensorProduct } from "../../compute/ops/steerable.ts";
import { TYPE_SLOTS } from "../../space/particles.ts";
import type { Weights } from "../common/encoding.ts";
import { type Column, type Features, interleave } from "../common/features.ts";
import type { PaperNetwork } from "../common/paper-encoding.ts";
import type { NetworkSpec } from "../common/spec.ts";

/** The spherical harmonics of degree 0 and 1. */
const Y0 = 1 / Math.sqrt(4 * Math.PI);
const Y1 = Math.sqrt(3 / (4 * Math.PI));

/** Y(v) = sqrt(3/4π) v/|v|, and 0 for v = 0, of the first `dim` values of each row. */
function harmonics(rows: Float32Array, stride: number, dim: number): Float32Array {
  const out = new Float32Array((rows.length / stride) * dim);
  for (let from = 0, to = 0; from < rows.length; from += stride, to += dim) {
    let squares = 0;
    for (let axis = 0; axis < dim; axis++) squares += rows[from + axis] * rows[from + axis];
    const scale = squares > 0 ? Y1 / Math.sqrt(squares) : 0;
    for (let axis = 0; axis < dim; axis++) out[to + axis] = scale * rows[from + axis];
  }
  return out;
}

/** Y(velocity) + the mean of Y(d) over incoming edges. */
function nodeAttributes(
  spec: NetworkSpec,
  { count, dim, velocities, offsets }: Features,
  ofEdges: Float32Array,
): Float32Array {
  const steering = new Float32Array(count * dim);
  for (const velocity of spec.velocityAggregate === "avg" ? velocities : velocities.slice(-1)) {
    for (let k = 0; k < steering.length; k++) steering[k] += velocity[k];
  }
  const out = harmonics(steering, dim, dim);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dim; axis++) {
      let sum = 0;
      for (let edge = offsets[i]; edge < offsets[i + 1]; edge++) sum += ofEdges[edge * dim + axis];
      out[i * dim + axis] += sum / (offsets[i + 1] - offsets[i]);
    }
  }
  return out;
}

function nodeInputs(spec: NetworkSpec, features: Features): Steerable {
  const { count, dim, types } = features;
  const scalarColumns: Column[] = features.magnitudes.map((values) => ({ values, width: 1 }));
  if (spec.inputs.types) {
    const oneHot = new Float32Array(count * TYPE_SLOTS);
    for (let i = 0; i < count; i++) oneHot[i * TYPE_SLOTS + types[i]] = 1;
    scalarColumns.push({ values: oneHot, width: TYPE_SLOTS });
  }
  const scalars = interleave(count, scalarColumns);
  const vectorColumns = [...features.velocities, ...features.extraVectors].map((values) => ({ values, width: 1 }));
  return [
    tf.tensor2d(scalars, [count, scalars.length / count]),
    tf.tensor3d(interleave(count * dim, vectorColumns), [count, dim, vectorColumns.length]),
  ];
}

function productWeights(weights: Weights, name: string): ProductWeights {
  return { w0: weights[`${name}.w0`], bias: weights[`${name}.bias`], w1: weights[`${name}.w1`] };
}

export const segnn: PaperNetwork = (spec, weights, features) => {
  const { count, dim } = features;
  const edgeCount = features.senders.length;
  const edgeHarmonics = harmonics(features.edges, dim + 1, dim);
  const edge = {
    ...graphOf(features),
    features: tf.tensor2d(features.edges, [edgeCount, dim + 1]),
    attribute: tf.tensor2d(edgeHarmonics, [edgeCount, dim]),
  };
  const attribute = tf.tensor2d(nodeAttributes(spec, features, edgeHarmonics), [count, dim]);
  const product = (
    name: string,
    gated: boolean,
    [scalars, vectors]: Steerable,
    rest: { more?: Steerable; base?: Steerable } = {},
  ) => {
    const [moreScalars, moreVectors] = rest.more ?? [];
    const [baseScalars, baseVectors] = rest.base ?? [];
    const operands = { scalars, vectors, moreScalars, moreVectors, baseScalars, baseVectors };
    return tensorProduct({ ...operands, attribute, ...productWeights(weights, name) }, { a0: 1, gated });
  };

  let nodes = product("embedding", false, nodeInputs(spec, features));
  for (let layer = 0; layer < spec.layers; layer++) {
    const { w0: firstW0, bias: firstBias, w1: firstW1 } = productWeights(weights, `block${layer}.message0`);
    const { w0: secondW0, bias: secondBias, w1: secondW1 } = productWeights(weights, `block${layer}.message1`);
    const messages = steerableMessages(
      { scalars: nodes[0], vectors: nodes[1], ...edge, firstW0, firstBias, firstW1, secondW0, secondBias, secondW1 },
      { a0: Y0 },
    );
    const hidden = product(`block${layer}.update0`, true, nodes, { more: messages });
    const next = product(`block${layer}.update1`, false, hidden, { base: nodes });
    tf.dispose([nodes, messages, hidden]);
    nodes = next;
  }
  const [, output] = product("output", false, product("readout1", true, product("readout0", true, nodes)));
  return output;
};
