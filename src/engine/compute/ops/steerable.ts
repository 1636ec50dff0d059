// The coarse operations of SEGNN at lmax = 1. Scalars are [rows, n], vectors [rows, dim, n], and an attribute
// is a constant a₀ with a vector [rows, dim]. In 2D every z component is zero throughout, so it is not stored.
import * as tf from "@tensorflow/tfjs-core";
import { runParallel } from "../pool.ts";
import { defineOperation, type Graph, graphOnHeap, outgoingEdges } from "./define.ts";
import { type Block, blockRows, Packer, padded, TILE } from "./pack.ts";

export type Steerable = [scalars: tf.Tensor, vectors: tf.Tensor];

/** The rows of both matrices are all the input scalars, then all the input vectors. */
export interface ProductWeights {
  /**
   * The weights of the scalar outputs, if there are any. In a gated product those are n activations and then n gates.
   */
  w0?: tf.Tensor;
  bias?: tf.Tensor;
  /** The weights of the vector outputs. */
  w1: tf.Tensor;
}

/** These give silu and sigmoid a unit second moment, as e3nn does. */
const SILU_GAIN = 1.676562;
const SIGMOID_GAIN = 1.846229;
const DOT_SCALE = 1 / Math.sqrt(3);

function stockProduct(
  parts: Steerable[],
  a0: number,
  attribute: tf.Tensor,
  weights: ProductWeights,
  gated: boolean,
): Steerable {
  const s = tf.concat(
    parts.map(([scalars]) => scalars),
    1,
  );
  const v = tf.concat(
    parts.map(([, vectors]) => vectors),
    2,
  );
  const [rows, dim] = v.shape;
  const [inner, n] = weights.w1.shape;
  const a = tf.expandDims(attribute, 2);
  const toScalars = tf.concat([tf.mul(s, a0), tf.mul(tf.sum(tf.mul(v, a), 1), DOT_SCALE)], 1);
  const toVectors = tf.concat([tf.mul(tf.expandDims(s, 1), a), tf.mul(v, a0)], 2);
  const scalars = weights.w0 ? tf.add(tf.matMul(toScalars, weights.w0), weights.bias ?? 0) : tf.zeros([rows, 0]);
  const vectors = tf.reshape(tf.matMul(tf.reshape(toVectors, [rows * dim, inner]), weights.w1), [rows, dim, n]);
  if (!gated) return [scalars, vectors];
  const [active, gates] = tf.split(scalars, 2, 1);
  return [
    tf.mul(tf.mul(active, tf.sigmoid(active)), SILU_GAIN),
    tf.mul(vectors, tf.expandDims(tf.mul(tf.sigmoid(gates), SIGMOID_GAIN), 1)),
  ];
}

/** One `Product` of compute/assembly/steerable.ts for each input, given as its numbers of scalars and vectors. */
function packProducts(
  packer: Packer,
  weights: ProductWeights,
  a0: number,
  gated: boolean,
  parts: number[][],
): Uint32Array[] {
  const [, n] = weights.w1.shape;
  const w1 = { source: weights.w1 };
  const toScalars = (firstRow: number, scale: number, biased: boolean): Block[] => {
    if (!weights.w0) return [];
    const whole = { source: weights.w0, firstRow, scale, bias: biased ? weights.bias : undefined };
    return gated ? [0, n].map((firstColumn) => ({ ...whole, firstColumn, columns: n })) : [whole];
  };
  let scalarRow = 0;
  let vectorRow = parts.reduce((sum, [scalars]) => sum + scalars, 0);
  return parts.map(([scalars, vectors], index) => {
    const product = packer.arena.table([
      packer.matrix(scalars, [...toScalars(scalarRow, a0, index === 0), { ...w1, firstRow: scalarRow }]),
      packer.matrix(vectors, toScalars(vectorRow, DOT_SCALE, false)),
      packer.matrix(vectors, [{ ...w1, firstRow: vectorRow, scale: a0 }]),
    ]);
    scalarRow += scalars;
    vectorRow += vectors;
    return product;
  });
}

interface ProductInputs extends ProductWeights {
  scalars: tf.Tensor;
  vectors: tf.Tensor;
  moreScalars?: tf.Tensor;
  moreVectors?: tf.Tensor;
  attribute: tf.Tensor;
  /** Added to the result. */
  baseScalars?: tf.Tensor;
  baseVectors?: tf.Tensor;
}

/** What the forward and the backward kernel both take. */
function productArguments(inputs: ProductInputs, { a0, gated }: { a0: number; gated: boolean }, packer: Packer) {
  const { backend } = packer;
  const { moreScalars, moreVectors } = inputs;
  const [, dim] = inputs.vectors.shape;
  const [, vectorCount] = inputs.w1.shape;
  const scalarCount = gated ? vectorCount : (inputs.w0?.shape[1] ?? 0);
  const counts = (s: tf.Tensor, v: tf.Tensor) => [...s.shape.slice(1), ...v.shape.slice(2)];
  const parts = [counts(inputs.scalars, inputs.vectors)];
  if (moreScalars && moreVectors) parts.push(counts(moreScalars, moreVectors));
  const [left, right = null] = packProducts(packer, inputs, a0, gated, parts);
  const widest = padded(Math.max(...parts.flat()));
  return {
    dim,
    attributes: backend.onHeap(inputs.attribute),
    leftScalars: backend.onHeap(inputs.scalars),
    leftVectors: backend.onHeap(inputs.vectors),
    left,
    rightScalars: moreScalars ? backend.onHeap(moreScalars) : null,
    rightVectors: moreVectors ? backend.onHeap(moreVectors) : null,
    right,
    gated,
    scalarCount,
    vectorCount,
    widest,
    scratch: TILE * (padded(scalarCount) + (2 + dim) * (padded(vectorCount) + widest)),
  };
}

/** Scalars [s a₀, v·a/√3] · W₀ + b and vectors [s a, v a₀] · W₁, optionally gated. */
export const tensorProduct = defineOperation<ProductInputs, { a0: number; gated: boolean }, Steerable>({
  name: "NeuralSphTensorProduct",

  stock(inputs, { a0, gated }) {
    const parts: Steerable[] = [[inputs.scalars, inputs.vectors]];
    if (inputs.moreScalars && inputs.moreVectors) parts.push([inputs.moreScalars, inputs.moreVectors]);
    const [scalars, vectors] = stockProduct(parts, a0, inputs.attribute, inputs, gated);
    if (!inputs.baseScalars || !inputs.baseVectors) return [scalars, vectors];
    return [tf.add(scalars, inputs.baseScalars), tf.add(vectors, inputs.baseVectors)];
  },

  fused(inputs, attributes, backend, arena) {
    const { baseScalars, baseVectors } = inputs;
    const [rows] = inputs.vectors.shape;
    const { scratch, ...shared } = productArguments(inputs, attributes, new Packer(backend, arena));
    const outputs = [
      backend.output([rows, shared.scalarCount]),
      backend.output([rows, shared.dim, shared.vectorCount]),
    ];
    const [scalars, vectors] = outputs.map((output) => backend.onHeap(output));
    if (baseScalars) scalars.set(backend.onHeap(baseScalars));
    if (baseVectors) vectors.set(backend.onHeap(baseVectors));
    const add = baseScalars !== undefined;
    runParallel("tensorProductRows", { items: rows, chunk: TILE, scratch }, { ...shared, add, scalars, vectors });
    return outputs;
  },

  gradient(inputs, attributes, dOutputs, backward) {
    const packer = backward.packer(inputs.vectors.shape[0]);
    const { scratch, ...shared } = productArguments(inputs, attributes, packer);
    const [dScalars, dVectors] = dOutputs.map((gradient) => backward.backend.onHeap(gradient));
    const gradientOf = (input?: tf.Tensor) => (input ? backward.gradientOf(input) : null);
    gradientOf(inputs.baseScalars)?.set(dScalars);
    gradientOf(inputs.baseVectors)?.set(dVectors);
    runParallel(
      "tensorProductGradientRows",
      { ...packer.work, scratch },
      {
        ...shared,
        dScalars,
        dVectors,
        dLeftScalars: gradientOf(inputs.scalars),
        dLeftVectors: gradientOf(inputs.vectors),
        dRightScalars: gradientOf(inputs.moreScalars),
        dRightVectors: gradientOf(inputs.moreVectors),
      },
    );
  },
});

interface MessageInputs extends Graph {
  scalars: tf.Tensor;
  vectors: tf.Tensor;
  /** [edges, dim + 1]: d, then |d|. */
  features: tf.Tensor;
  attribute: tf.Tensor;
  firstW0?: tf.Tensor;
  firstBias?: tf.Tensor;
  firstW1: tf.Tensor;
  secondW0?: tf.Tensor;
  secondBias?: tf.Tensor;
  secondW1: tf.Tensor;
}

function messageWeights(inputs: MessageInputs): ProductWeights[] {
  return [
    { w0: inputs.firstW0, bias: inputs.firstBias, w1: inputs.firstW1 },
    { w0: inputs.secondW0, bias: inputs.secondBias, w1: inputs.secondW1 },
  ];
}

/** What the forward and the backward kernels take. The first product's share of each node is computed here. */
function messageArguments(inputs: MessageInputs, a0: number, packer: Packer) {
  const { backend, arena } = packer;
  const [count, dim, n] = inputs.vectors.shape;
  const [first, second] = messageWeights(inputs);
  const [sender, receiver, own] = packProducts(packer, first, a0, true, [
    [n, n],
    [n, n],
    [1, 1],
  ]);
  const node = { dim, scalars: backend.onHeap(inputs.scalars), vectors: backend.onHeap(inputs.vectors) };
  const [asSender, asReceiver] = [sender, receiver].map((product) => {
    const out = arena.allocateDirty(Float32Array, blockRows(count) * (1 + dim) * 3 * padded(n));
    runParallel("projectSteerableRows", { items: count, chunk: TILE }, { ...node, product, out });
    return out;
  });
  return {
    ...node,
    ...graphOnHeap(inputs, backend),
    sender,
    receiver,
    asSender,
    asReceiver,
    features: backend.onHeap(inputs.features),
    attributes: backend.onHeap(inputs.attribute),
    own,
    second: packProducts(packer, second, a0, true, [[n, n]])[0],
    scratch: TILE * (6 + 4 * dim) * padded(n),
  };
}

/** Two gated products of [sender, receiver, (|d|, d)] with the edge's attribute, summed by receiver. */
export const steerableMessages = defineOperation<MessageInputs, { a0: number }, Steerable>({
  name: "NeuralSphSteerableMessages",

  stock(inputs, { a0 }) {
    const [count, dim] = inputs.vectors.shape;
    const [first, second] = messageWeights(inputs);
    const at = (ends: tf.Tensor): Steerable => [tf.gather(inputs.scalars, ends), tf.gather(inputs.vectors, ends)];
    const [d, length] = tf.split(inputs.features, [dim, 1], 1);
    const parts: Steerable[] = [at(inputs.senders), at(inputs.receivers), [length, tf.expandDims(d, 2)]];
    const hidden = stockProduct(parts, a0, inputs.attribute, first, true);
    const [scalars, vectors] = stockProduct([hidden], a0, inputs.attribute, second, true);
    const sum = (messages: tf.Tensor) => tf.unsortedSegmentSum(messages, inputs.receivers as tf.Tensor1D, count);
    return [sum(scalars), sum(vectors)];
  },

  fused(inputs, { a0 }, backend, arena) {
    const { scratch, ...shared } = messageArguments(inputs, a0, new Packer(backend, arena));
    const outputs = [backend.output(inputs.scalars.shape), backend.output(inputs.vectors.shape)];
    const [scalars, vectors] = outputs.map((output) => backend.onHeap(output));
    const work = { items: inputs.scalars.shape[0], chunk: 32, scratch };
    runParallel("steerableMessageRows", work, { ...shared, scalars, vectors });
    return outputs;
  },

  gradient(inputs, { a0 }, dOutputs, backward) {
    const { backend, arena } = backward;
    const [count, dim, n] = inputs.vectors.shape;
    const edges = inputs.senders.size;
    const packer = backward.packer(count, edges / 2);
    const { scratch, ...shared } = messageArguments(inputs, a0, packer);
    const work = { ...packer.work, scratch };
    const [dScalars, dVectors] = dOutputs.map((gradient) => backend.onHeap(gradient));
    const [dMixed, dCarried] = [3, dim].map((parts) => arena.allocateDirty(Float32Array, edges * parts * padded(n)));
    runParallel("messageGradientRows", work, { ...shared, dScalars, dVectors, dMixed, dCarried });
    runParallel("steerableNodeGradientRows", work, {
      ...shared,
      ...outgoingEdges(inputs, backend, arena),
      dMixed,
      dCarried,
      dScalars: backward.gradientOf(inputs.scalars),
      dVectors: backward.gradientOf(inputs.vectors),
    });
  },
});
