// The parts of a training step, each against its definition.
import * as tf from "@tensorflow/tfjs";
import { beforeAll, expect, test } from "vitest";
import { loadCase, readGroup, reference } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { randomModel } from "../../../test/random-model.ts";
import { box, flowIn, lattice, seeded } from "../../../test/synthetic.ts";
import { normals, permutation } from "../base/random.ts";
import { activateDevice } from "../compute/device.ts";
import { openDataset } from "../formats/dataset/dataset.ts";
import { parseForceText } from "../formats/force/force-text.ts";
import { openModel } from "../formats/model/open.ts";
import { smoothedForce } from "../models/common/force-smoothing.ts";
import { PAPER_UNROLLING } from "../models/common/paper-inputs.ts";
import { createEncoding } from "../models/simulator.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import { displacements } from "../space/domain.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { lossGradient } from "./gradient.ts";
import { initialWeights } from "./initial.ts";
import { withNoise, withSpeedNoise } from "./noise.ts";
import { Optimiser } from "./optimiser.ts";
import { planTraining } from "./plan.ts";
import { recordStep } from "./progress.ts";
import { resolveRecipe, specFor } from "./recipe.ts";
import { rateAt, unrollAt } from "./schedule.ts";

beforeAll(() => activateDevice());

const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);
const blank = ({ parameters }) =>
  new Map([...parameters].map(([name, values]) => [name, new Float32Array(values.length)]));
const flat = (arrays) => [...arrays.values()].flatMap((values) => [...values]);

test("noise walks to the stated deviation, spares the walls, and moves the targets with the last input", () => {
  const domain = box([1, 1]);
  const types = new Int32Array(10_000).fill(1, 0, 100);
  const still = lattice([100, 100], 0.01);
  const noisy = withNoise({ domain, types }, new Array(8).fill(still), 6, 2e-3, "seed");
  const speed = (k) => rms(displacements(domain, noisy[k], noisy[k - 1]).subarray(200));
  for (const k of [1, 3, 5]) expect(speed(k) / (2e-3 * Math.sqrt(k / 5))).toBeCloseTo(1, 1.3);
  expect([noisy[0], noisy[6], noisy[7]]).toEqual([still, noisy[5], noisy[5]]);
  expect(noisy[5].subarray(0, 200)).toEqual(still.subarray(0, 200));
  expect(noisy[5].every((x) => x >= 0 && x < 1)).toBe(true);
});

test("speed noise scales every move of the history by one share, and leaves the rest", () => {
  const domain = box([1, 1]);
  const types = Int32Array.of(0, 0, 2);
  const frames = Array.from({ length: 7 }, (_, k) => Float32Array.of(0.1 * k, 0.5, 0.3, 0.01 * k * k, 0.05 * k, 0.9));
  const noisy = withSpeedNoise({ domain, types }, frames, 6, 0.1, "seed");
  const ratio = (k, place) =>
    displacements(domain, noisy[k], noisy[k - 1])[place] / (frames[k][place] - frames[k - 1][place]);
  const factor = 1 + 0.1 * normals("seed", 1)[0];
  for (const k of [1, 3, 5])
    expect([ratio(k, 0), ratio(k, 3), ratio(k, 4)]).toEqual([factor, factor, 1].map((x) => expect.closeTo(x, 4)));
  expect(noisy.slice(5)).toEqual(frames.slice(5));
});

test("only a guided model of a steady flow is unrolled, and it has half the noise", async () => {
  const settingsOn = async (name, model) => {
    const dataset = await openDataset(name);
    const { pushforward, noise, speedNoise } = (await planTraining(dataset, { model })).recipe;
    return [pushforward, noise / dataset.flow.dx, speedNoise];
  };
  expect(await settingsOn("cavity", "guided")).toEqual([12, expect.closeTo(0.005, 4), 0]);
  expect(await settingsOn("dam-break", "guided")).toEqual([0, expect.closeTo(0.01, 4), 0]);
  expect((await settingsOn("cavity", "gns"))[0]).toBe(0);
});

test("more pushforward than a model's training has odds for is refused", () => {
  const subject = { flow: flowIn(box([1, 2]), 0.025), mixedTypes: false };
  expect(resolveRecipe({ model: "guided", pushforward: 16 }, subject).pushforward).toBe(16);
  expect(() => resolveRecipe({ model: "guided", pushforward: 17 }, subject)).toThrow("from 0 to 16");
  expect(() => resolveRecipe({ model: "gns", pushforward: 4 }, subject)).toThrow("from 0 to 3");
});

test("the paper's preset gives the published settings and schedules", () => {
  const subject = (name, dx) => ({ flow: flowIn(box([1, 2]), dx, { case: name }), mixedTypes: name !== "RPF" });
  const recipe = resolveRecipe({ preset: "paper" }, subject("DAM", 0.02));
  expect(recipe).toMatchObject({
    layers: 10,
    width: 128,
    steps: 500_000,
    noise: 1e-3,
    rate: 5e-4,
    loops: 0,
    optimiser: "adamw",
  });
  expect(resolveRecipe({ preset: "paper", model: "segnn" }, subject("RPF", 0.025))).toMatchObject({
    width: 64,
    noise: 3e-4,
    rate: 1e-3,
  });
  expect(resolveRecipe({}, subject("LDC", 0.04)).noise).toBe(2e-3);
  expect([0, 100e3, 200e3, 300e3].map((step) => Number(rateAt(recipe, step / 500e3, step).toPrecision(6)))).toEqual([
    5e-4, 5e-5, 5e-6, 1e-6,
  ]);

  const counts = (step, draws, most = 3) => {
    const drawn = Array.from({ length: draws }, (_, k) =>
      unrollAt(PAPER_UNROLLING, most, step / 500e3, (k + 0.5) / draws),
    );
    return [0, 1, 2, 3].map((unrolled) => drawn.filter((other) => other === unrolled).length);
  };
  expect([counts(19e3, 18), counts(21e3, 20), counts(301e3, 21), counts(401e3, 22), counts(401e3, 9, 0)]).toEqual([
    [18, 0, 0, 0],
    [18, 2, 0, 0],
    [18, 2, 1, 0],
    [18, 2, 1, 1],
    [9, 0, 0, 0],
  ]);
});

test("a pass takes every sample once, and a long loss curve keeps its means", () => {
  expect([...permutation("a", 50)].sort((a, b) => a - b)).toEqual([...new Array(50).keys()]);
  expect(permutation("a", 50)).not.toEqual(permutation("b", 50));
  const record = { steps: 0, loss: { every: 5, means: [], sum: 0 } };
  for (let step = 1; step <= 5000; step++) recordStep(record, step);
  expect(record.loss).toEqual({ every: 20, means: Array.from({ length: 250 }, (_, k) => 20 * k + 10.5), sum: 0 });
});

test("starting weights have Haiku's spread", () => {
  const weights = initialWeights(randomModel({ width: 64 }).spec, 0);
  // A normal cut at two deviations has a deviation of 0.8796.
  expect(rms(weights.get("block0.edge.w1")) * Math.sqrt(192)).toBeCloseTo(0.8796, 1.7);
  expect([rms(weights.get("block0.edge.scale")), rms(weights.get("block0.edge.b1"))]).toEqual([1, 0]);
});

test("the optimiser follows AdamW", () => {
  const model = randomModel({});
  using optimiser = new Optimiser(model.spec);
  optimiser.fill("weights", model.parameters);
  const { weights, gradients } = optimiser.arrays;
  const random = seeded(1);
  const plain = Array.from(weights, (w) => ({ w, m: 0, v: 0 }));
  for (let step = 1; step <= 5; step++) {
    plain.forEach((state, k) => {
      gradients[k] = k % 7 ? random() - 0.4 : 0;
      state.m = 0.9 * state.m + 0.1 * gradients[k];
      state.v = 0.999 * state.v + 0.001 * gradients[k] ** 2;
      state.w -=
        0.01 * (state.m / (1 - 0.9 ** step) / (Math.sqrt(state.v / (1 - 0.999 ** step)) + 1e-8) + 1e-8 * state.w);
    });
    optimiser.update(step, 0.01);
  }
  expect(
    largestGap(
      weights,
      plain.map(({ w }) => w),
    ),
  ).toBeLessThan(1e-6);
});

test("a free fall leaves nothing to learn once the force is subtracted", () => {
  const flow = flowIn(box([1, 1]), 0.1, { force: { kind: "constant", value: [0, -0.5] } });
  const types = new Int32Array(100);
  const frames = Array.from({ length: 7 }, (_, k) =>
    lattice([10, 10], 0.1).map((x, i) => (i % 2 ? (x + 1 - 0.0025 * k * k) % 1 : x)),
  );
  const lossWith = (force) => {
    const model = randomModel({ force }, 0);
    return lossGradient(model, flow, types, frames, blank(model));
  };
  // Δt² g is five times acc_std.
  expect(lossWith("keep")).toBeCloseTo(25, 2);
  expect(Math.max(lossWith("raw"), lossWith("smooth"))).toBeLessThan(1e-6);
});

test("smoothing is the default with a force, over the quadratic mean of vel_std", () => {
  const velocity = { mean: [0, 0], std: [0.03, 0.04] };
  const subject = {
    flow: flowIn(box([1, 2]), 0.025, { velocity, force: parseForceText("y>1 ? -1,0 : 1,0", 2) }),
    mixedTypes: false,
  };
  const spec = specFor(resolveRecipe({}, subject), subject);
  expect([spec.force, spec.forceSigma]).toEqual(["smooth", expect.closeTo(Math.sqrt(0.00125), 12)]);
  expect(resolveRecipe({}, { ...subject, flow: flowIn(box([1, 2]), 0.025) }).force).toBe("keep");
});

test("a field without a closed form is averaged with the kernel", () => {
  const frame = lattice([40, 40], 0.025);
  const force = parseForceText("Sin(2 pi y), 0", 2);
  const wave = (size) => frame.map((_, k) => (k % 2 ? 0 : size * Math.sin(2 * Math.PI * frame[k + 1])));
  expect(largestGap(smoothedForce(force, box([1, 1]), frame, 0), wave(1))).toBeLessThan(1e-6);
  // The 2D quintic spline is close to a Gaussian with a variance of 0.483 h² along each axis.
  const damping = Math.exp((-0.483 * (2 * Math.PI * 0.06) ** 2) / 2);
  expect(largestGap(smoothedForce(force, box([1, 1]), frame, 0.06), wave(damping))).toBeLessThan(5e-4);
});

test("with pushforward the network starts from its own step, and the target is the data's acceleration", async () => {
  const { flow, frames, particles } = await loadCase("dam2d");
  const model = randomModel({}, 0.1);
  using stepper = new LearnedStep(model, flow, particles, NO_RELAXATION, frames.slice(0, 6));
  using encoding = createEncoding(model.spec, flow, particles.types, frames[0]);
  const history = [...frames.slice(1, 6), stepper.step(frames[6])];
  const step = encoding.encode(history);
  const output = step.outputFor(history[4], history[5], stepper.step(frames[7]));
  const errors = step
    .outputFor(frames[5], frames[6], frames[7])
    .map((target, k) => output[k] - target)
    .filter((_, k) => particles.types[k >> 1] === 0);
  expect(
    lossGradient(model, flow, particles.types, frames.slice(0, 8), blank(model)) / (2 * rms(errors) ** 2),
  ).toBeCloseTo(1, 3);
});

test("with the move as its target, pushforward asks for the data's next move from the model's own frame", async () => {
  const { flow, frames, particles } = await loadCase("dam2d");
  const model = randomModel({ architecture: "guided", force: "smooth" }, 0.1);
  using stepper = new LearnedStep(model, flow, particles, NO_RELAXATION, frames.slice(0, 6), false);
  const own = [stepper.step(frames[6]), stepper.step(frames[7])];
  const wanted = displacements(flow.domain, frames[7], frames[6]);
  const errors = displacements(flow.domain, own[1], own[0])
    .map((move, k) => move - wanted[k])
    .filter((_, k) => particles.types[k >> 1] === 0);
  const loss = lossGradient(model, flow, particles.types, frames.slice(0, 8), blank(model), { target: "move" });
  expect(loss / (2 * (rms(errors) / rms(flow.acceleration.std)) ** 2)).toBeCloseTo(1, 2);
});

test("relaxation inside training is part of the model's step, and of its loss", async () => {
  const { flow, frames, particles } = await loadCase("dam2d");
  const relaxation = { alpha: -0.01, loops: 1, beta: 0 };
  const [plain, relaxed] = [randomModel({}, 0.1), randomModel({ relaxation }, 0.1)];
  const step = (model, setting) => {
    using stepper = new LearnedStep(model, flow, particles, setting, frames.slice(0, 6));
    return stepper.step(frames[6]);
  };
  const next = step(relaxed, NO_RELAXATION);
  expect(next).toEqual(step(plain, relaxation));
  const lossAgainst = (model) =>
    lossGradient(
      model,
      flow,
      particles.types,
      [...frames.slice(0, 6), next.map((x, k) => (particles.types[k >> 1] ? frames[6][k] : x))],
      blank(model),
    );
  expect(lossAgainst(relaxed)).toBeLessThan(1e-3 * lossAgainst(plain));
});

// gradients.h5 holds what JAX gives for LagrangeBench's loss on each reference checkpoint, from frames 0 to 6.
test.each(["gns-dam2d", "gns-tgv3d", "segnn-dam2d", "segnn-tgv3d"])(
  "the loss and the gradient of %s are LagrangeBench's",
  async (name) => {
    const model = await openModel(reference("checkpoints", name));
    const { flow, frames, particles } = await loadCase(name.split("-")[1]);
    const expected = await readGroup(reference("gradients.h5"), name);
    const gradients = blank(model);
    expect(lossGradient(model, flow, particles.types, frames.slice(0, 7), gradients) / expected.loss).toBeCloseTo(
      1,
      3.5,
    );
    const norms = [...gradients.values()].map((values) => rms(values)).sort((a, b) => a - b);
    expect(
      largestGap(
        norms.map((norm, k) => (norm + 1e-9) / (expected.rms[k] + 1e-9)),
        norms.map(() => 1),
      ),
    ).toBeLessThan(2e-3);
  },
);

test.each([
  ["gns", 2],
  ["gns", 3],
  ["segnn", 2],
  ["segnn", 3],
  ["guided", 2],
  ["guided", 3],
])("the gradient of a whole %s in %iD equals the stock one and the loss's slope", async (architecture, dim) => {
  const cells = new Array(dim).fill(dim === 2 ? 6 : 4);
  const flow = flowIn(box(cells.map((count) => 0.1 * count)), 0.1, {
    acceleration: { mean: cells.map(() => 0), std: cells.map(() => 0.02) },
  });
  const frames = Array.from({ length: 7 }, (_, k) => lattice(cells, 0.1, 0.15, k));
  const types = new Int32Array(frames[0].length / dim).fill(1, 0, 5);
  const model = randomModel({ architecture, dim, width: 10 });
  const [fused, stock] = [blank(model), blank(model)];
  lossGradient(model, flow, types, frames, fused);
  await tf.setBackend("cpu");
  lossGradient(model, flow, types, frames, stock);
  await activateDevice();
  const length = Math.hypot(...flat(stock));
  expect(largestGap(flat(fused), flat(stock))).toBeLessThan(1e-4 * length);

  const lossAt = (distance) => {
    const moved = [...model.parameters].map(([name, values]) => [
      name,
      values.map((w, k) => w + (distance * fused.get(name)[k]) / length),
    ]);
    return lossGradient({ ...model, parameters: new Map(moved) }, flow, types, frames, stock);
  };
  expect((lossAt(1e-4) - lossAt(-1e-4)) / 2e-4 / length).toBeCloseTo(1, 2);
});
