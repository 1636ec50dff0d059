import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readGroup, reference, refusal, scratch } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { caseText } from "../formats/case/bundled.ts";
import { addScene, exportRun, info, openModel, predict, rollout, simulate, train } from "../index.ts";
import { Solver } from "../sph/solver.ts";
import { planScene } from "./plan.ts";

/** Only the scene is given. The rest is the model's. */
const SMALL = {
  size: [2, 1],
  walls: ["x", "y"],
  fluid: [{ from: [0, 0], to: [0.6, 0.6] }],
  obstacles: [{ from: [1, 0], to: [1.2, 0.2] }],
  force: "0,-1",
  duration: 0.6,
};
const tank = await openModel("tank");

function caseFile(fields) {
  const path = join(scratch(), "my scene.yaml");
  writeFileSync(path, JSON.stringify({ ...SMALL, ...fields }));
  return path;
}
const predicted = (fields, options = {}, job = {}) =>
  predict({ case: caseFile(fields), model: tank, out: scratch(), ...options }, job);
const framesIn = (run, file = "rollout.h5") => readGroup(join(run.path, file), "00000");
const planOf = (fields, model = tank, settings = {}) =>
  planScene("a", JSON.stringify({ ...SMALL, ...fields }), model, { seed: 0, ...settings });

test("the solver makes six frames, the model the rest, and water passes the block in the case's own coordinates", async () => {
  using advance = vi.spyOn(Solver.prototype, "advance");
  const run = await predicted({ dx: 0.02, dt: 0.0003 }, { duration: 3 });
  // Twelve stretches of settling, and five frames.
  expect(advance).toHaveBeenCalledTimes(12 + 5);
  expect(run).toMatchObject({ dx: 0.05, steps: 55, trust: { level: "inside", reasons: [] } });
  expect(run.warnings).toEqual([expect.stringMatching(/^dx = 0.02 .* 0.05\./), expect.stringMatching(/its own dt/)]);
  expect([run.frameTime, run.relaxation]).toEqual([expect.closeTo(0.05), (await info("tank/model")).saved.relaxation]);
  expect([run.verdict.leakedParticles, run.metrics.mse, run.prediction.check]).toEqual([0, null, null]);
  const { position, particle_type: types } = await framesIn(run);
  const last = position.slice(-2 * types.length);
  const fluid = [...types.keys()].filter((i) => types[i] === 0n).map((i) => last.subarray(2 * i, 2 * i + 2));
  expect(fluid.filter(([x, y]) => x > 0 && x < 2 && y > 0 && y < 1)).toHaveLength(144);
  expect(fluid.filter(([x]) => x > 1.2).length).toBeGreaterThan(15);
  expect(Math.min(...last)).toBeCloseTo(-0.025, 6);
  expect((await exportRun({ run, format: "csv" })).files.length).toBeGreaterThanOrEqual(61);
});

test("a case in metres gives the same flow, scaled by Froude's similarity", async () => {
  const [length, time] = [0.25, Math.sqrt(0.25 / 9.81)];
  const scaled = ({ from, to }) => ({ from: from.map((x) => length * x), to: to.map((x) => length * x) });
  const inMetres = await predicted({
    size: [0.5, 0.25],
    fluid: SMALL.fluid.map(scaled),
    obstacles: SMALL.obstacles.map(scaled),
    dx: 0.0125,
    force: "0,-9.81",
    duration: 0.6 * time,
  });
  expect([inMetres.frameTime, inMetres.trust.level]).toEqual([expect.closeTo(0.05 * time, 9), "inside"]);
  const [own, other] = [await framesIn(await predicted({})), await framesIn(inMetres)];
  expect(
    largestGap(
      own.position,
      other.position.map((x) => x / length),
    ),
  ).toBeLessThan(0.1 * 0.05);
});

test("in other units, a spacing that would put the water outside the model's range gives way to one inside", () => {
  const fine = planOf({ force: "0,-9.81", dx: 0.002 });
  expect([fine.flow.dx, fine.trust.level]).toEqual([expect.closeTo(0.6 / 20), "inside"]);
  expect(planOf({ force: "0,-9.81" }, tank, { dx: 0.01 }).trust.level).toBe("outside");
});

const DEEP = { size: [8, 6], fluid: [{ from: [0, 0], to: [3, 4.5] }], obstacles: [] };

test.each([
  [{ viscosity: 0.1 }, "outside", /viscosity is 2,000 times the most in training.*Train a model/],
  [{ viscosity: 0.0005 }, "edge", /viscosity is 10 times/],
  [DEEP, "outside", /depth of the water is 90 particles.*10 to 30. Set `dx` to 0.2/],
  [{ fluid: [{ from: [0, 0], to: [0.6, 0.4] }] }, "edge", /depth of the water is 8 particles/],
  [{ force: "0.7,-0.7" }, "outside", /another direction/],
  [{ flow: ["4", "0"] }, "outside", /speed that the fluid will reach/],
])("the scene with %j is %s", (fields, level, reason) => {
  expect(planOf(fields).trust).toMatchObject({
    level,
    reasons: expect.arrayContaining([expect.stringMatching(reason)]),
  });
});

test("real water is inside, the advised spacing brings deep water inside, and a GNS is not trusted with a new block", async () => {
  expect(planOf({ viscosity: 1e-6 }).trust.level).toBe("inside");
  expect(planOf(DEEP, tank, { dx: 0.22 }).trust.level).toBe("inside");
  const [dam, gns] = [caseText("dam2d"), await openModel("dam-break")];
  const trustOf = (text) => planScene("dam", text, gns, { seed: 0 }).trust;
  expect(trustOf(dam)).toMatchObject({ level: "inside" });
  expect(trustOf(dam.replace(/^# (obstacles| {2}- )/gm, "$1"))).toMatchObject({
    level: "outside",
    reasons: [expect.stringMatching(/never seen one/)],
  });
});

test("the run says from when the model's inputs leave its range, and the warnings come before any work", async () => {
  const events = [];
  const job = { onPlan: (warnings) => events.push(warnings), onProgress: () => events.push("work") };
  const { trust } = await predicted({ size: [4, 1], flow: ["2.5", "0"], obstacles: [] }, {}, job);
  expect(events[0]).toEqual([expect.stringMatching(/speed that the fluid will reach/)]);
  expect([trust.leavesRangeAtStep, trust.reasons.at(-1)]).toEqual([
    1,
    expect.stringMatching(/From step 1, at t = 0.3, the fluid's speed/),
  ]);
});

test("a rollout on a thick fluid gets the same warning before it starts", async () => {
  const { path: dataset } = await simulate({
    case: caseFile({ viscosity: 0.1, duration: 0.35 }),
    like: "tank",
    out: scratch(),
  });
  const early = [];
  const run = await rollout(
    { dataset, model: tank, out: scratch() },
    { onPlan: (warnings) => early.push(...warnings) },
  );
  expect(early).toContainEqual(expect.stringMatching(/viscosity is 2,000 times/));
  expect(run.trust.level).toBe("outside");
});

test.each([
  [{ fluid: [] }, /no water/],
  [{ fluid: undefined }, /no water/],
  [{ fluid: [{ from: [3, 0], to: [4, 1] }] }, /Water 1 .*outside the domain/],
  [{ obstacles: [{ from: [0, 0], to: [0.8, 0.8] }] }, /Water 1 .*inside an obstacle/],
  [{ obstacles: [{ from: [1, 0], to: [1.08, 0.6] }] }, /Obstacle 1 .*too thin.*0\.15/],
  [{ obstacles: [{ from: [1, 0], to: [1.01, 0.6] }] }, /Obstacle 1 .*too thin/],
  [{ force: undefined }, /no force.*force: "0,-1"/],
  [{ size: [2, 1, 1] }, /2D model, and the case is 3D/],
  [{ duration: 0.1 }, /ends within the first 6 frames/],
  [{ duration: 1e9 }, /more than 1000000 frames/],
])("%j is refused before any work", async (fields, cause) => {
  using advance = vi.spyOn(Solver.prototype, "advance");
  const out = join(scratch(), "run");
  const message = await refusal(() => predicted(fields, { out }));
  expect([message, advance.mock.calls.length, existsSync(out)]).toEqual([expect.stringMatching(cause), 0, false]);
  expect(message).toMatch(/my scene.yaml: |tank.model: /);
});

test("a prediction goes on from the last frames of a dataset, with any model", async () => {
  const dataset = reference("cases/dam2d");
  const options = { dataset, model: reference("checkpoints/gns-dam2d"), out: scratch() };
  const run = await predict({ ...options, duration: 2 * (await info(dataset)).frameTime });
  expect([run.steps, run.trust]).toMatchObject([2, { level: "edge", reasons: [expect.stringMatching(/no record/)] }]);
  const [own, data] = [await framesIn(run), await readGroup(join(dataset, "test.h5"), "00000")];
  const inputs = 6 * 2 * own.particle_type.length;
  expect(own.position.slice(0, inputs)).toEqual(data.position.slice(-inputs));
  expect(await refusal(() => predict({ ...options, check: true }))).toMatch(/`check` needs a case/);
});

test("a checked scene in other units joins a dataset, and a fine-tuning widens the model's range to it", async () => {
  const thick = { force: "0,-4", viscosity: 0.02, duration: 0.25 };
  const plain = await predicted(thick);
  expect(await refusal(() => addScene({ prediction: plain, out: scratch() }))).toMatch(/with `check` first/);
  const run = await predicted(thick, { check: true, out: plain.path });
  expect([run.trust.level, run.metrics.mse > 0, run.prediction.check.depthError > 0]).toEqual(["outside", true, true]);
  expect(await refusal(() => addScene({ prediction: run, dataset: "cavity", out: scratch() }))).toMatch(
    /this dataset is not/,
  );

  const data = await addScene({ prediction: run.path, dataset: "tank", out: scratch() });
  expect(data).toMatchObject({
    externalForce: "0,-1",
    splits: { train: { trajectories: 3 }, valid: { trajectories: 2 }, test: { trajectories: 1 } },
  });
  const [added, solved] = [await readGroup(join(data.path, "train.h5"), "00002"), await framesIn(run, "reference.h5")];
  expect(
    largestGap(
      added.position,
      solved.position.map((x) => x + 0.15),
    ),
  ).toBeLessThan(1e-6);

  const alone = await addScene({ prediction: run, out: scratch() });
  const tuned = await train({ dataset: alone.path, from: tank, steps: 3, out: scratch() });
  expect(tuned.saved.relaxation).toEqual(run.relaxation);
  const model = await openModel(tuned.path);
  expect([planOf(thick, model).trust.level, planOf({ viscosity: 5e-5 }, model).trust.level]).toEqual([
    "inside",
    "inside",
  ]);
});
