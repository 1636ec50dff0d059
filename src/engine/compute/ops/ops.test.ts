// The whole package, because it registers the gradients of the stock operations.

import { spawnSync } from "node:child_process";
import * as tf from "@tensorflow/tfjs";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { largestGap } from "../../../../test/oracles.ts";
import { seeded } from "../../../../test/synthetic.ts";
import { addon, setMatrixProduct, USABLE_PRODUCTS } from "../addon.ts";
import { activateDevice } from "../device.ts";
import { heap } from "../heap.ts";
import { setThreadCount } from "../pool.ts";
import { gradientsOf } from "../tape.ts";
import { edgeUpdate, lookUp, mlp } from "./mlp.ts";
import { steerableMessages, tensorProduct } from "./steerable.ts";

beforeAll(() => activateDevice());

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

const DATA = ["senders", "receivers", "offsets", "indices", "features", "attribute"];
const arrays = (tensors) => tensors.map((tensor) => tensor.dataSync());
const learned = (inputs) => Object.keys(inputs).filter((name) => inputs[name]?.size > 0 && !DATA.includes(name));

/** A loss that gives every output element its own weight. */
function weighing(outputs) {
  const weights = outputs.map(({ shape }) => values(...shape));
  return (others) =>
    tf.addN(others.flatMap((output, k) => (output.size > 0 ? [tf.sum(tf.mul(output, weights[k]))] : [])));
}

function gradients(operation, inputs, attributes, loss) {
  const wanted = learned(inputs).map((name) => inputs[name]);
  return arrays(gradientsOf(() => loss(operation(inputs, attributes)), wanted));
}

function agrees(operation, build, attributes) {
  const before = [heap.bytesInUse, tf.memory().numTensors];
  tf.tidy(() => {
    const inputs = build();
    const expected = operation.stock(inputs, attributes);
    const loss = weighing(expected);
    const wanted = [...arrays(expected), ...gradients(operation.stock, inputs, attributes, loss)];
    for (const product of USABLE_PRODUCTS) {
      setMatrixProduct(product);
      const fused = operation(inputs, attributes);
      expect(fused.map(({ shape }) => shape)).toEqual(expected.map(({ shape }) => shape));
      [...arrays(fused), ...gradients(operation, inputs, attributes, loss)].forEach((found, k) => {
        const tolerance = k < fused.length ? 2e-4 : 1e-3 * Math.max(1, ...wanted[k].map(Math.abs));
        if (found.length > 0) expect(largestGap(found, wanted[k])).toBeLessThan(tolerance);
      });
    }
    // The inputs are as they were.
    expect(arrays(operation.stock(inputs, attributes))).toEqual(arrays(expected));
  });
  expect([heap.bytesInUse, tf.memory().numTensors]).toEqual(before);
}

// Without this, an addon that stopped compiling would only make the tests below cover less.
test.runIf(["x64", "arm64"].includes(process.arch) && spawnSync("gcc", ["--version"]).status === 0)(
  `the addon is built and loads on ${process.platform}-${process.arch}, where there is a compiler`,
  () => expect(addon.path, addon.obstacle).toBeDefined(),
);

test("the fused MLP equals its stock form, gradient included, at any size", () => {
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

test("the fused edge update equals its stock form, gradient included, with isolated nodes too", () => {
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
    { numRuns: 25 },
  );
});

test("the fused look-up equals its stock form, gradient included", () => {
  agrees(lookUp, () => ({ table: values(9, 16), indices: tf.tensor1d([8, 0, 3, 3], "int32") }), {});
});

test("the fused tensor product equals its stock form, gradient included", () => {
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

test("the fused steerable messages equal their stock form, gradient included", () => {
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
    { numRuns: 25 },
  );
});

/** Each operation on enough rows for its gradient to be summed in parts. */
function samples(count, n) {
  const graph = graphOf(Array.from({ length: count }, (_, node) => 1 + (node % 5)));
  const edges = graph.senders.size;
  const steerable = { scalars: values(count, n), vectors: values(count, 3, n) };
  const product = (prefix, rows) => ({
    [`${prefix}W0`]: matrix(rows, 2 * n),
    [`${prefix}Bias`]: values(2 * n),
    [`${prefix}W1`]: matrix(rows, n),
  });
  const weights = { w0: matrix(2 * n, 2 * n), bias: values(2 * n), w1: matrix(2 * n, n) };
  const ofEdges = { ...graph, features: values(edges, 4), attribute: values(edges, 3) };
  return [
    [mlp, { left: values(count, n), right: values(count, 5), ...layers(n + 5, n, n, true) }, { residual: true }],
    [edgeUpdate, { nodes: values(count, n), edges: values(edges, n), ...graph, ...layers(3 * n, n, n, true) }, {}],
    [lookUp, { table: values(count, n), indices: graph.senders }, {}],
    [tensorProduct, { ...steerable, attribute: values(count, 3), ...weights }, { a0: 1, gated: true }],
    [
      steerableMessages,
      { ...steerable, ...ofEdges, ...product("first", 4 * n + 2), ...product("second", 2 * n) },
      { a0: 0.3 },
    ],
  ];
}

test("each fused gradient gives the slope that finite differences do", () => {
  const STEP = 1e-3;
  tf.tidy(() => {
    for (const [operation, inputs, attributes] of samples(6, 9)) {
      const loss = weighing(operation(inputs, attributes));
      const found = gradients(operation, inputs, attributes, loss);
      learned(inputs).forEach((name, k) => {
        const length = Math.hypot(...found[k]);
        const direction = tf.add(
          tf.tensor(
            found[k].map((x) => x / length),
            inputs[name].shape,
          ),
          tf.mul(values(...inputs[name].shape), 0.1),
        );
        const moved = (step) =>
          loss(
            operation({ ...inputs, [name]: tf.add(inputs[name], tf.mul(direction, step)) }, attributes),
          ).dataSync()[0];
        const slope = direction.dataSync().reduce((sum, x, index) => sum + x * found[k][index], 0);
        expect((moved(STEP) - moved(-STEP)) / (2 * STEP) / slope, name).toBeCloseTo(1, 1.5);
      });
    }
  });
});

test("a gradient that is summed in parts equals the stock one", () => {
  tf.tidy(() => {
    // The addon takes over the stages between the products at a width that is a multiple of 16.
    for (const [operation, inputs, attributes] of [...samples(330, 6), ...samples(70, 32).slice(0, 2)]) {
      // The first call moves the inputs to the heap, which is no leak.
      operation(inputs, attributes);
      agrees(operation, () => inputs, attributes);
    }
  });
});

test("gradients do not depend on the number of threads, nor on which native instructions are used", () => {
  tf.tidy(() => {
    for (const [operation, inputs, attributes] of [...samples(700, 72), ...samples(700, 48).slice(0, 2)]) {
      const loss = weighing(operation(inputs, attributes));
      const [first, ...others] = [1, 2, 3].map((threads) => {
        setThreadCount(threads);
        setMatrixProduct(threads === 2 ? "avx2" : "auto");
        return gradients(operation, inputs, attributes, loss);
      });
      for (const other of others) for (const [k, array] of other.entries()) expect(largestGap(array, first[k])).toBe(0);
    }
  });
});
