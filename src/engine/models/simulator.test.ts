import * as tf from "@tensorflow/tfjs-core";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { loadCase, readGroup, reference } from "../../../test/files.ts";
import { largestGap, spread } from "../../../test/oracles.ts";
import { randomModel } from "../../../test/random-model.ts";
import { box, flowIn, lattice, seeded } from "../../../test/synthetic.ts";
import { activateDevice } from "../compute/device.ts";
import { openModel } from "../formats/model/open.ts";
import { erf, forceField } from "../space/force.ts";
import { parameterShapes } from "./parameters.ts";
import { LearnedSimulator } from "./simulator.ts";

beforeAll(() => activateDevice());

function outputOf(model, flow, types, frames) {
  using simulator = new LearnedSimulator(model, flow, types);
  return simulator.networkOutput(frames.slice(0, model.spec.history));
}

test.each(["gns-dam2d", "gns-rpf2d", "gns-tgv3d", "segnn-dam2d", "segnn-tgv3d"])(
  "%s matches the authors' output within 1e-4 of its spread",
  async (name) => {
    const expected = await readGroup(reference("checkpoints", name, "expected.h5"));
    const { flow, particles, frames } = await loadCase(expected.case);
    const output = outputOf(await openModel(reference("checkpoints", name)), flow, particles.types, frames);
    expect(largestGap(output, expected.network_output) / spread(expected.network_output)).toBeLessThan(1e-4);
  },
);

test.each(["gns", "segnn"])("%s gives the same output on a stock backend", async (architecture) => {
  const frames = Array.from({ length: 4 }, (_, k) => lattice([4, 4, 3], 0.1, 0.2, k));
  const model = randomModel({
    architecture,
    dim: 3,
    width: 11,
    history: 4,
    inputs: { bounds: true, magnitudes: true },
  });
  const inputs = [model, flowIn(box([0.4, 0.4, 0.3], false), 0.1), new Int32Array(48).map((_, i) => i % 4), frames];
  const fused = outputOf(...inputs);
  tf.env().set("IS_TEST", true);
  await tf.setBackend("cpu");
  const stock = outputOf(...inputs);
  tf.env().set("IS_TEST", false);
  await activateDevice();
  expect(largestGap(fused, stock) / spread(stock)).toBeLessThan(1e-4);
});

/** A product of reflections in random planes: a rotation when their number is even. */
function orthogonal(dim, reflections, random) {
  const normals = Array.from({ length: reflections }, () => Array.from({ length: dim }, () => random() - 0.5));
  const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const turn = (vector) => normals.reduce((v, n) => v.map((x, k) => x - (2 * dot(v, n) * n[k]) / dot(n, n)), vector);
  return (flat) =>
    Float32Array.from(
      Array.from({ length: flat.length / dim }, (_, i) => turn([...flat.slice(i * dim, (i + 1) * dim)])).flat(),
    );
}

function equivarianceGap(architecture, dim, reflections, seed) {
  const turn = orthogonal(dim, reflections, seeded(seed));
  const frames = Array.from({ length: 6 }, (_, k) => lattice(dim === 2 ? [8, 8] : [4, 4, 4], 0.1, 0.25, seed + k));
  const types = new Int32Array(64).map((_, i) => i % 2);
  const model = randomModel({ architecture, dim, layers: 3, width: 14, inputs: { force: true } });
  const flowWith = (value) =>
    flowIn(box(new Array(dim).fill(10)), 0.1, { force: { kind: "constant", value: [...value] } });
  const force = [0.3, -1, 0.5].slice(0, dim);
  const expected = turn(outputOf(model, flowWith(force), types, frames));
  return largestGap(outputOf(model, flowWith(turn(force)), types, frames.map(turn)), expected) / spread(expected);
}

test("SEGNN turns with its input, under rotations and reflections", () => {
  fc.assert(
    fc.property(fc.constantFrom(2, 3), fc.constantFrom(1, 2, 3), fc.nat(1000), (dim, reflections, seed) => {
      expect(equivarianceGap("segnn", dim, reflections, seed)).toBeLessThan(1e-3);
    }),
    { numRuns: 24 },
  );
  expect(equivarianceGap("gns", 3, 2, 1)).toBeGreaterThan(0.1);
});

test.each([
  ["gns", 128, 1_211_794],
  ["segnn", 64, 365_216],
])("the paper's %s has the paper's number of weights", (architecture, width, total) => {
  const { spec } = randomModel({
    architecture,
    layers: 10,
    width,
    inputs: { force: true, types: architecture === "gns" },
  });
  expect([...parameterShapes(spec).values()].reduce((sum, shape) => sum + shape.reduce((a, b) => a * b), 0)).toBe(
    total,
  );
});

const poiseuille = { kind: "step", axis: 1, threshold: 1, below: [1, 0], above: [-1, 0] };

test("the smoothed step is the closed form of reverse Poiseuille flow", () => {
  expect([erf(0), erf(0.5), erf(-2), erf(5.9)].map((x) => x.toFixed(12))).toEqual([
    "0.000000000000",
    "0.520499877813",
    "-0.995322265019",
    "1.000000000000",
  ]);
  const s = Math.SQRT2 * 0.05;
  for (const y of [0, 0.03125, 0.5, 0.96875, 1, 1.0625, 1.984375]) {
    const [g] = forceField(poiseuille, box([1, 2]), Float32Array.of(0.5, y), 0.05);
    expect(g).toBeCloseTo(erf(y / s) + erf((y - 2) / s) - erf((y - 1) / s), 12);
  }
});

test.each([
  ["keep", 0],
  ["raw", 1],
  ["smooth", erf(1 / 64 / (Math.SQRT2 * 0.025))],
])("with force %s, a particle at rest near the step gains the right Δt² g", (force, g) => {
  const flow = flowIn(box([1, 2]), 0.1, { force: poiseuille });
  using simulator = new LearnedSimulator(randomModel({ force }, 0), flow, new Int32Array(1));
  const move = simulator.predictMove(new Array(6).fill(Float32Array.of(0.5, 1 - 1 / 64)));
  expect(move[0]).toBeCloseTo(0.1 ** 2 * g, 12);
  expect(move[1]).toBe(0);
});
