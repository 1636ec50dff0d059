// Workspaces that earlier releases wrote. They are never written again: every release must open them as they are.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { exportRun, info, measure, predict, report, simulate } from "../src/engine/index.ts";
import { ROOT, readGroup, scratch } from "../test/files.ts";
import { connect, startServer } from "./support/client.ts";

let server;
afterEach(async () => {
  await server?.stop();
  server = undefined;
});

async function open(name, version = "v1") {
  const folder = scratch();
  cpSync(join(ROOT, "test/stored", version, name), folder, { recursive: true });
  server = await startServer(folder);
  const client = await connect(server.url);
  return { client, request: client.request, ...(await client.request("workspace")) };
}

const listed = (...shelves) => shelves.flat().map(({ name, problem }) => problem ?? name);
const outcomes = (jobs) => jobs.map(({ task, state }) => `${task.kind} ${state}`);

test("a workspace with a LagrangeBench checkpoint and a finished tuning opens whole", async () => {
  const { request, datasets, models, runs, tunings, jobs } = await open("workspace");
  expect(listed(datasets, models, runs, tunings)).toEqual([
    "dam2d",
    "gns-dam2d",
    "Plain",
    "α = 0.02, l = 2",
    "gns-dam2d on dam2d",
  ]);
  expect([datasets[0].externalForce, models[0].saved.relaxation]).toEqual(["0,-1", { alpha: 0.02, loops: 2, beta: 0 }]);
  expect(tunings[0].facts.stages.map(({ choice }) => choice)).toEqual([0.02, 2, 0]);
  expect(outcomes(jobs)).toEqual(["sweep done", "sweep done", "sweep done", "rollout done", "rollout done"]);
  expect(await request("preferences")).toMatchObject({ theme: "dark", runs: Object.values(tunings[0].facts.test) });
  const { density } = await request("frame", { runId: runs[1].id, window: 0, side: "predicted", index: 7 });
  expect(density).toHaveLength(352);
});

test("a workspace with one of everything opens whole, in another place", async () => {
  const { request, datasets, models, runs, tunings, studies, jobs } = await open("full-workspace");
  expect(listed(datasets, models, runs, tunings, studies)).toEqual([
    ...["Channel é", "Imported block", "Vortex", "Small GNS", "Stopped SEGNN"],
    ...["α = 0.02, l = 3, β = 0.1, conserving", "GNS-1-4 p", "Small GNS on Channel é, accelerated", "GNS on Vortex"],
  ]);
  expect(jobs.map(({ state }) => state).sort()).toEqual(["cancelled", ...new Array(7).fill("done")]);
  expect(models[0].saved.relaxation).toEqual({ alpha: 0.02, loops: 3, beta: 0.1, method: "conserving" });
  expect(await request("preferences")).toMatchObject({ theme: "light", runs: [runs[0].id] });

  const imported = await request("window", { datasetId: datasets[1].id, split: "test", window: 0 });
  expect(imported).toMatchObject({ axes: ["x", "z"], frameTime: 0.5, lengths: { reference: 8 } });
  for (const { id, path, facts } of runs) {
    expect(facts.result.metrics).toEqual(JSON.parse(readFileSync(join(path, "run.json"), "utf8")).metrics);
    expect((await request("series", { runId: id })).bands.mse.mean).toHaveLength(facts.steps);
    const { positions } = await request("frame", { runId: id, window: 0, side: "predicted", index: 8 });
    expect(positions.every(Number.isFinite) && positions.length > 0).toBe(true);
  }
  expect(studies[0].facts.rows.map(({ variant }) => variant)).toEqual(["plain", "p", "p+ν"]);
  expect(await request("studyReport", { id: studies[0].id })).toContain("<svg");
});

test("what was left unfinished in it goes on, and its model gives the stored figures", async () => {
  const { client, request, datasets, models, runs, tunings } = await open("full-workspace");
  await request("resumeTraining", { id: models[1].id });
  await request("runStage", { id: tunings[0].id, stage: 1, unattended: false, candidates: { loopCounts: [2] } });
  await request("remove", { kind: "run", id: runs[0].id });
  const pair = { datasetId: datasets[0].id, modelId: models[0].id };
  const [again] = await request("startRollouts", { ...pair, relaxations: [models[0].saved.relaxation] });
  await client.idle();

  const { state } = client;
  expect(outcomes(state.jobs).filter((outcome) => outcome.endsWith("failed"))).toEqual([]);
  expect(state.models[1].facts.training).toMatchObject({ steps: 3000, finished: true });
  expect(state.tunings[0].facts.stages[1].result.tried).toContain(2);
  const { metrics } = state.runs.find(({ id }) => id === again).facts.result;
  for (const [name, value] of Object.entries(runs[0].facts.result.metrics))
    expect(metrics[name] / value, name).toBeCloseTo(1, 2);
});

test("a workspace with a family, a guided model, a checked prediction and gauges opens whole, and predicts the same again", async () => {
  const { client, request, datasets, models, runs } = await open("workspace", "v3");
  expect(listed(datasets, models, runs)).toEqual(["Pools", "Pool model", expect.stringMatching(/^Ramp in metres/)]);
  expect(await request("datasetCase", { id: datasets[0].id })).toContain("0.8..1");
  const { gauges, density, cases } = await request("preferences");
  const [names] = Object.values(gauges);
  const load = await request("measure", { address: { runId: runs[0].id, window: 0 }, gauge: names[1], density });
  expect([load.values[8][0] < 0, load.reference.times]).toEqual([true, load.times]);

  const order = await request("predictionOrder", { runId: runs[0].id });
  expect(order.caseText).toBe(cases.predict.edits.reopened);
  await request("remove", { kind: "run", id: runs[0].id });
  await request("startPrediction", order);
  await client.idle();
  const [stored, again] = [runs[0], client.state.runs[0]].map(({ facts }) => facts.result);
  expect([again.trust.level, again.prediction.units]).toEqual([stored.trust.level, stored.prediction.units]);
  expect(again.metrics.densityMae / stored.metrics.densityMae).toBeCloseTo(1, 1);
});

test("a prediction, a dataset and a rollout from the command line give their readings, and the case its frames", async () => {
  const stored = (...parts) => join(ROOT, "test/stored/v3/command-line", ...parts);
  const json = (...parts) => JSON.parse(readFileSync(stored(...parts), "utf8"));
  for (const [name, { density, gauges }] of Object.entries(json("readings.json"))) {
    const measured = await measure({ source: stored(name), gauges: Object.keys(gauges), density });
    expect(Object.fromEntries(measured.gauges.map((gauge) => [gauge.name, gauge.values]))).toEqual(gauges);
  }
  const { files } = await exportRun({ run: stored("rollout"), format: "csv", out: scratch() });
  expect(readFileSync(files[0], "utf8")).toMatch(/^x,y,z,id,.*,time\n0.25,0.25,0.25,/);

  // The same command may replace its own result, so each of these also shows that it is still taken for the same.
  const folder = scratch();
  cpSync(stored(), folder, { recursive: true });
  const again = await predict({
    case: stored("two-blocks.yaml"),
    model: "tank",
    check: true,
    out: join(folder, "prediction"),
  });
  await simulate({ case: stored("z-up.yaml"), out: join(folder, "dataset") });
  for (const file of ["prediction/reference.h5", "dataset/test.h5"])
    expect(await readGroup(join(folder, file), "00000")).toEqual(await readGroup(stored(file), "00000"));
  const { gauges } = json("readings.json").prediction;
  const measured = await measure({ source: again, gauges: Object.keys(gauges), density: 1000 });
  for (const { name, values } of measured.gauges) expect(values.slice(0, 5), name).toEqual(gauges[name].slice(0, 5));
  expect(again.metrics.mse / json("prediction/run.json").metrics.mse).toBeCloseTo(1, 2);
});

test("a prediction of liquid in millimetres opens with its scene and its readings, and its model predicts it again", async () => {
  const stored = (name) => join(ROOT, "test/stored/v4", name);
  const { gauges, units } = await measure({ source: stored("prediction") });
  expect([units, ...gauges.map(({ name, unit }) => `${name} ${unit}`)]).toEqual(["mm", "load N/m", "level m"]);
  expect([gauges[0].peak.value, gauges[0].reference.peak.value]).toEqual([
    expect.closeTo(209.6, 1),
    expect.closeTo(171.5, 1),
  ]);
  const { files } = await exportRun({ run: stored("prediction"), format: "csv", out: scratch() });
  expect(readFileSync(files[0], "utf8")).toMatch(/^x \(mm\),/);
  const again = await predict({ case: stored("weir.yaml"), model: stored("model"), out: scratch() });
  expect(again.gauges[1].values).toEqual(gauges[1].values.map((level) => expect.closeTo(level, 2)));
});

test("a sweep opens with its figures, its check and its failed design, and has its report", async () => {
  const source = join(ROOT, "test/stored/v4/sweep");
  const { designs, ranking } = await info(source);
  expect([ranking, designs.map(({ name, failure, solver }) => [name, failure !== null, solver !== null])]).toEqual([
    [0, 1],
    [
      ["depth 100 mm", false, true],
      ["depth 150 mm", false, false],
      ["depth 0 mm", true, false],
    ],
  ]);
  const { file } = await report({ source, out: join(scratch(), "report.html") });
  expect(readFileSync(file, "utf8")).toMatch(/with depth 100 mm.*The first run of each design.*The speed goes/s);
});
