import { beforeAll, expect, test } from "vitest";
import { loadCase, reference, refusal, scratch } from "../../../../test/files.ts";
import { largestGap } from "../../../../test/oracles.ts";
import { randomModel } from "../../../../test/random-model.ts";
import { box, flowIn, lattice, writeDataset } from "../../../../test/synthetic.ts";
import { below, scene, tank } from "../../../../test/tanks.ts";
import { activateDevice } from "../../compute/device.ts";
import { exportRun, info, rollout, train } from "../../index.ts";
import { displacements, minimumImage, periods } from "../../space/domain.ts";
import { NORMALISATION, quintic } from "../../sph/kernel.ts";
import { initialWeights } from "../../training/initial.ts";
import { copyOfGraph } from "../common/message-passing.ts";
import { createEncoding, LearnedSimulator } from "../simulator.ts";
import { Guide } from "./guide.ts";
import { GUIDE_SPEC } from "./guided.ts";
import { GuidedInputs, inputWidths } from "./inputs.ts";
import { symmetriesOf } from "./symmetry.ts";

beforeAll(() => activateDevice());

const specOf = (dim) => randomModel({ architecture: "guided", dim, force: "smooth" }).spec;

function inputsOf(flow, types, history, symmetry = symmetriesOf(flow, types)[0]) {
  const spec = specOf(flow.domain.dim);
  using guide = new Guide(spec, flow, types, history[0]);
  using inputs = new GuidedInputs(spec, flow, types, guide);
  guide.update(history);
  const graph = inputs.build(history, symmetry);
  return { ...copyOfGraph(graph), particles: graph.particles.slice(), sigma: inputs.sigma, widths: inputWidths(spec) };
}

/** Undoes the kernels' damping of large values. */
const undamped = (values) => {
  const squares = values.reduce((sum, x) => sum + x * x, 0);
  return values.map((x) => x * Math.sqrt(squares / 18 + Math.sqrt(1 + (squares / 18) ** 2)));
};

test.each(["dam2d", "tgv3d"])("the graph and the SPH sums of %s are those of a plain loop", async (name) => {
  const { flow, frames, particles } = await loadCase(name);
  const { domain, dx } = flow;
  const { dim } = domain;
  const { types } = particles;
  const built = inputsOf(flow, types, frames.slice(0, 6));
  const [frame, moves, period] = [frames[5], displacements(domain, frames[5], frames[4]), periods(domain)];
  const gap = (i, j) =>
    period.map((length, axis) => minimumImage(frame[i * dim + axis] - frame[j * dim + axis], length) / dx);
  const around = (i, radius) => [...types.keys()].filter((j) => Math.hypot(...gap(i, j)) * dx < radius);

  const wet = [...types.keys()].filter((i) => around(i, flow.radius).some((j) => types[j] === 0));
  expect([...built.particles]).toEqual(wet);
  for (let row = 0; row < wet.length; row += 7) {
    const i = wet[row];
    const senders = [...built.senders.subarray(built.offsets[row], built.offsets[row + 1])].map((other) => wet[other]);
    expect(senders.sort((a, b) => a - b)).toEqual(types[i] === 0 ? around(i, flow.radius).filter((j) => j !== i) : []);

    const near = around(i, 2.5 * dx).map((j) => ({ j, q: Math.hypot(...gap(i, j)) }));
    const slope = (q) => (q > 0 ? (quintic(q + 1e-6) - quintic(q - 1e-6)) / (2e-6 * q) : 0);
    const sum = (term) => NORMALISATION[dim] * near.reduce((total, pair) => total + term(pair), 0);
    const sums = [...built.nodes.subarray((row + 1) * built.widths.node - 4 - 5 * dim, (row + 1) * built.widths.node)];
    const vector = (index) => undamped(sums.slice(4 + index * dim, 4 + (index + 1) * dim));
    const byAxis = (term) => period.map((_, axis) => sum((pair) => slope(pair.q) * term(pair.j, axis)));
    expect(undamped([sums[0]])[0] / 30).toBeCloseTo(sum(({ q }) => quintic(q)) - 1, 4);
    expect(undamped([sums[2]])[0] / 5).toBeCloseTo(
      sum(({ j, q }) => (types[j] ? quintic(q) : 0)),
      4,
    );
    expect(
      largestGap(
        vector(0),
        byAxis((j, axis) => 20 * gap(i, j)[axis]),
      ),
    ).toBeLessThan(2e-3);
    expect(
      largestGap(
        vector(3),
        byAxis((j, axis) => (moves[i * dim + axis] - moves[j * dim + axis]) / built.sigma),
      ),
    ).toBeLessThan(2e-3);
  }
});

test("the views of a flow are those that leave a constant force alone", () => {
  const count = (upper, value, types = [0, 1]) =>
    symmetriesOf({ domain: box(upper), force: value && { kind: "constant", value } }, types).length;
  expect([
    count([1, 1]),
    count([1, 1], [0, -1]),
    count([1, 1, 1]),
    count([1, 1, 1], [0, 0, -9.8]),
    count([1, 1], [1, 2]),
  ]).toEqual([8, 2, 48, 8, 1]);
  expect(count([1, 1], undefined, [0, 2])).toBe(1);
});

test("a turned view has the inputs of the flow that is really turned", () => {
  const flow = flowIn(box([1.2, 1.2]), 0.1);
  const types = new Int32Array(144);
  const history = Array.from({ length: 6 }, (_, k) => lattice([12, 12], 0.1, 0.1, k));
  const turned = history.map((frame) => frame.map((_, k) => (k % 2 ? frame[k - 1] : 1.2 - frame[k + 1])));
  const view = inputsOf(flow, types, history, { sources: [1, 0], signs: [-1, 1] });
  expect(largestGap(view.nodes, inputsOf(flow, types, turned).nodes)).toBeLessThan(0.01);
});

test("in every view, the target is the output that leads to the next frame", async () => {
  const { flow, frames, particles } = await loadCase("tgv3d");
  using encoding = createEncoding(specOf(3), flow, particles.types, frames[0]);
  for (const draw of [0, 0.37, 0.99]) {
    const step = encoding.encode(frames.slice(0, 6), draw);
    const move = step.move(Float32Array.from(step.outputFor(...frames.slice(4, 7))));
    expect(largestGap(move, displacements(flow.domain, frames[6], frames[5]))).toBeLessThan(1e-6);
  }
});

test("an untrained guided model is the guide alone", async () => {
  const { flow, frames, particles } = await loadCase("dam2d");
  const [untrained, alone] = [specOf(2), GUIDE_SPEC].map((spec) => {
    const parameters = spec === GUIDE_SPEC ? new Map() : initialWeights(spec, 0);
    using simulator = new LearnedSimulator({ spec, parameters }, flow, particles.types);
    return simulator.predictMove(frames.slice(0, 6));
  });
  expect(untrained).toEqual(alone);
});

test.each([
  ["dam2d", undefined],
  ["rpf2d", undefined],
  ["tgv3d", "0.1 sin(y),0,0"],
])("on %s a short training beats the guide alone, and its run exports", async (name, externalForce) => {
  const data = { dataset: reference("cases", name), externalForce };
  const made = await train({ ...data, model: "guided", steps: 120, out: scratch() });
  expect(made).toMatchObject({
    architecture: "guided",
    layers: 3,
    width: 32,
    training: { settings: { optimiser: "soap" } },
  });
  const [run, guide] = [
    await rollout({ ...data, model: made.path, out: scratch() }),
    await rollout({ ...data, model: "guide", out: scratch() }),
  ];
  expect(run.metrics.mse).toBeLessThan(0.7 * guide.metrics.mse);
  expect(run.verdict).toMatchObject({ leakedParticles: 0, wallStops: expect.any(Number) });
  expect((await exportRun({ run: guide, format: "csv" })).files).toHaveLength(11);
});

test("a guided model of the cavity, whose lid slides, beats the guide alone over 20 steps", async () => {
  const { path } = await train({ dataset: "cavity", model: "guided", steps: 300, out: scratch() });
  const errorOf = async (model) =>
    (await rollout({ dataset: "cavity", model, steps: 20, trajectories: 2, sinkhornEvery: 10, out: scratch() })).metrics
      .mse;
  expect(await errorOf(path)).toBeLessThan(0.6 * (await errorOf("guide")));
});

test("the guide alone keeps water at rest between bounds, where a model without it and the guard falls out", async () => {
  const { particles, frame } = scene([20, 16], below(8), { periodic: false });
  const flow = flowIn(particles.domain, 0.1);
  const dataset = await writeDataset(scratch(), flow, [{ types: particles.types, frames: new Array(46).fill(frame) }]);
  const inputs = { dataset, externalForce: "0,-1" };
  const calm = await rollout({ ...inputs, model: "guide", out: scratch() });
  expect(Math.sqrt(calm.metrics.mse)).toBeLessThan(0.1 * 0.1);
  expect(calm.verdict).toMatchObject({ unphysicalFromStep: null, wallStops: 0 });

  const model = randomModel({ force: "raw", inputs: { bounds: true } }, 0);
  const [open, guarded] = [
    await rollout({ ...inputs, model, steps: 8, out: scratch() }),
    await rollout({ ...inputs, model, steps: 8, guard: true, out: scratch() }),
  ];
  expect([open.verdict.leakedParticles > 0, open.verdict.wallStops]).toEqual([true, undefined]);
  expect([guarded.verdict.leakedParticles, guarded.windows[0].wallStops > 20]).toEqual([0, true]);
  expect(guarded.verdict.text).toMatch(
    /The guard stopped [\d,]+ moves at a wall.*the guard, and not the model, is keeping this fluid in/,
  );
});

test("what the guide cannot do is refused in words", async () => {
  const dataset = reference("cases/dam2d");
  expect(await info("guide")).toMatchObject({ kind: "model", architecture: "guide", parameters: 0 });
  expect(await refusal(() => train({ dataset, from: "guide", out: scratch() }))).toMatch(
    /Guide alone has no weights to fine-tune/,
  );

  const dry = scene(
    [12, 12],
    tank([12, 12], () => undefined),
  );
  const trajectory = { types: dry.particles.types, frames: new Array(8).fill(dry.frame) };
  const walls = await writeDataset(scratch(), flowIn(dry.particles.domain, 0.1), [trajectory]);
  expect(await refusal(() => train({ dataset: walls, model: "guided", steps: 2, out: scratch() }))).toMatch(
    /has only walls/,
  );
  const model = randomModel({ architecture: "guided" });
  expect((await rollout({ dataset: walls, model, out: scratch() })).metrics.mse).toBe(0);

  const vast = await writeDataset(scratch(), flowIn(box([900, 900]), 0.1), [trajectory]);
  for (const attempt of [
    () => rollout({ dataset: vast, model: "guide", out: scratch() }),
    () => train({ dataset: vast, model: "guided", out: scratch() }),
  ]) {
    expect(await refusal(attempt)).toMatch(/room for over 17 million particles.*Draw the bounds closer/);
  }
});
