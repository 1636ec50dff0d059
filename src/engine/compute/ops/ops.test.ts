import * as tf from "@tensorflow/tfjs-core";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { largestGap } from "../../../../test/oracles.ts";
import { seeded } from "../../../../test/synthetic.ts";
import { activateDevice } from "../device.ts";
import { heap } from "../heap.ts";
import { edgeUpdate, lookUp, mlp } from "./mlp.ts";
import { steerableMessages, tensorProduct } from "./steerable.ts";

beforeAll(activateDevice);

const random = seeded(3);
const values = (...shape) =>
  tf.tensor(
    new Float32Array(tf.util.sizeFromShape(shape)).map(() => 2 * random() - 1),
    shape,
  );
const matrix = (rows, columns) => tf.div(values(rows, columns), Math.sqrt(rows));
const size = (most) => fc.integer({ min: 1, max: most });
const dims = fc.constantFrom(2, 3);
const degrees = fc.array(fc.nat(9), { minLength: 1, maxLength: 40 }).map((list) => [list[0] + 1, ...list.slice(1)]);

function graphOf(incoming) {
  const receivers = incoming.flatMap((count, node) => new Array(count).fill(node));
  const offsets = [0, ...incoming].map((_, node) => receivers.filter((other) => other < node).length);
  const senders = receivers.map(() => Math.floor(random() * incoming.length));
  return Object.fromEntries(
    Object.entries({ senders, receivers, offsets }).map(([key, list]) => [key, tf.tensor1d(list, "int32")]),
  );
}

function layers(inputs, width, outputs, normed) {
  const norm = normed ? { scale: values(outputs), offset: values(outputs) } : {};
  return { w1: matrix(inputs, width), b1: values(width), w2: matrix(width, outputs), b2: values(outputs), ...norm };
}

function agrees(operation, build, attributes) {
  const before = heap.bytesInUse;
  tf.tidy(() => {
    const inputs = build();
    // Fused first, so that the stock form would show any change to the inputs.
    const fused = operation(inputs, attributes);
    operation.stock(inputs, attributes).forEach((expected, k) => {
      expect(fused[k].shape).toEqual(expected.shape);
      if (expected.size > 0) expect(largestGap(fused[k].dataSync(), expected.dataSync())).toBeLessThan(2e-4);
    });
  });
  expect(heap.bytesInUse).toBe(before);
}

test("the fused MLP equals its stock form at any size", () => {
  fc.assert(
    fc.property(
      size(80),
      size(20),
      fc.nat(20),
      size(35),
      size(35),
      fc.boolean(),
      fc.boolean(),
      (rows, left, right, width, wanted, normed, residual) => {
        const build = () => ({
          left: values(rows, left),
          right: right ? values(rows, right) : undefined,
          ...layers(left + right, width, residual ? left : wanted, normed),
        });
        agrees(mlp, build, { residual });
      },
    ),
  );
});

test("the fused edge update equals its stock form, with isolated nodes too", () => {
  fc.assert(
    fc.property(degrees, size(35), (incoming, width) => {
      const edges = incoming.reduce((a, b) => a + b);
      const build = () => ({
        nodes: values(incoming.length, width),
        edges: values(edges, width),
        ...graphOf(incoming),
        ...layers(3 * width, width, width, true),
      });
      agrees(edgeUpdate, build, {});
    }),
    { numRuns: 40 },
  );
});

test("the fused look-up equals its stock form", () => {
  agrees(lookUp, () => ({ table: values(9, 16), indices: tf.tensor1d([8, 0, 3, 3], "int32") }), {});
});

test("the fused tensor product equals its stock form", () => {
  const kinds = fc.constantFrom("gated", "plain", "added", "vectors only");
  fc.assert(
    fc.property(
      size(70),
      dims,
      fc.nat(12),
      size(12),
      fc.nat(12),
      size(19),
      kinds,
      (rows, dim, scalars, vectors, more, n, kind) => {
        const inner = scalars + vectors + 2 * more;
        const outputs = kind === "gated" ? 2 * n : n;
        const build = () => ({
          scalars: values(rows, scalars),
          vectors: values(rows, dim, vectors),
          attribute: values(rows, dim),
          w1: matrix(inner, n),
          ...(kind !== "vectors only" && { w0: matrix(inner, outputs), bias: values(outputs) }),
          ...(more > 0 && { moreScalars: values(rows, more), moreVectors: values(rows, dim, more) }),
          ...(kind === "added" && { baseScalars: values(rows, n), baseVectors: values(rows, dim, n) }),
        });
        agrees(tensorProduct, build, { a0: 0.7, gated: kind === "gated" });
      },
    ),
  );
});

test("the fused steerable messages equal their stock form", () => {
  fc.assert(
    fc.property(degrees, dims, size(19), (incoming, dim, n) => {
      const edges = incoming.reduce((a, b) => a + b);
      const build = () => ({
        scalars: values(incoming.length, n),
        vectors: values(incoming.length, dim, n),
        features: values(edges, dim + 1),
        attribute: values(edges, dim),
        ...graphOf(incoming),
        firstW0: matrix(4 * n + 2, 2 * n),
        firstBias: values(2 * n),
        firstW1: matrix(4 * n + 2, n),
        secondW0: matrix(2 * n, 2 * n),
        secondBias: values(2 * n),
        secondW1: matrix(2 * n, n),
      });
      agrees(steerableMessages, build, { a0: 0.3 });
    }),
    { numRuns: 40 },
  );
});

test("a gradient registered under an operation's name reaches the tape", () => {
  tf.registerGradient({
    kernelName: "NeuralSphLookUp",
    inputsToSave: ["indices"],
    gradFunc: (dy, [indices]) => ({
      table: () => tf.unsortedSegmentSum(dy, indices, 3),
      indices: () => tf.zerosLike(tf.cast(indices, "float32")),
    }),
  });
  const indices = tf.tensor1d([2, 2, 0], "int32");
  const gradient = tf.grad((table) => lookUp({ table, indices }, {})[0])(values(3, 1));
  tf.unregisterGradient("NeuralSphLookUp");
  expect([...gradient.dataSync()]).toEqual([1, 0, 2]);
});
