import { cpSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, reference, refusal, scratch } from "../../../test/files.ts";
import { info, openDataset, rollout, study, train } from "../index.ts";
import { planStudy, variantsOf } from "./plan.ts";

const options = { layers: 1, width: 8, trainSteps: 10, steps: 3 };
const figures = ({ rows }) => rows.map(({ stepSeconds: _, ...row }) => row);
let dataset;
let whole;

beforeAll(async () => {
  dataset = join(scratch(), "<b>flow");
  cpSync(reference("cases/rpf2d"), dataset, { recursive: true });
  whole = await study({ dataset, ...options, out: scratch() });
});

test("the variants are those that the force allows", () => {
  const names = (force) => variantsOf({ force }, "gns").map(({ name }) => name);
  expect(names(undefined)).toEqual(["plain", "p", "p+ν"]);
  expect(names({ kind: "constant" })).toEqual(["plain", "g", "p", "g+p", "g+p+ν"]);
  expect(whole.rows.map(({ variant, force }) => `${variant} ${force}`)).toEqual([
    "plain keep",
    "g smooth",
    "raw g raw",
    "p keep",
    "g+p smooth",
    "g+p+ν smooth",
  ]);
});

test("a row is the rollout of its model and its relaxation", async () => {
  const { relaxation, metrics } = whole.rows.at(-1);
  expect([relaxation.alpha, relaxation.loops, relaxation.beta].every((value) => value > 0)).toBe(true);
  const model = join(whole.path, "models/gns-smooth");
  expect((await rollout({ dataset, model, ...relaxation, steps: 3, out: scratch() })).metrics).toEqual(metrics);
  expect(await info(whole.path)).toEqual(whole);
});

test("the table has the floor and the solver's time, and the report needs nothing else", () => {
  expect(whole.floor.densityMae).toBeGreaterThan(0);
  expect([whole.floor.mse, whole.solverSeconds > 0]).toEqual([null, true]);
  const table = readFileSync(join(whole.path, "table.csv"), "utf8").trim().split("\n");
  expect([table.length, table.at(-1)]).toEqual([8, expect.stringMatching(/^solver,floor/)]);
  const report = readFileSync(join(whole.path, "report.html"), "utf8");
  expect(report.match(/<svg/g)).toHaveLength(6 + 7);
  expect(report).not.toMatch(/<script|src=|href=|NaN|undefined|<b>flow/);
});

test("a stopped study goes on to the same figures, and keeps what it had finished", async () => {
  const out = scratch();
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage.startsWith("Tuning gns-smooth") && stop.abort();
  await expect(study({ dataset, ...options, out }, { signal: stop.signal, onProgress })).rejects.toThrow();
  expect(await refusal(() => info(out))).toMatch(/has not finished/);
  expect(await refusal(() => study({ dataset, ...options, seed: 5, out }))).toMatch(/other data or settings/);
  const trainedAt = () => statSync(join(out, "models/gns-keep/model.safetensors")).mtimeMs;
  const before = trainedAt();
  expect(figures(await study({ dataset, ...options, out }))).toEqual(figures(whole));
  expect(trainedAt()).toBe(before);
});

test("a model that is given is not trained again, and one too many is refused", async () => {
  const reuse = ["keep", "smooth"].map((force) => join(whole.path, `models/gns-${force}`));
  const reused = await study({ dataset, ...options, reuse, out: scratch() });
  expect(figures(reused)).toEqual(figures(whole));
  expect(["keep", "raw"].map((force) => existsSync(join(reused.path, `models/gns-${force}`)))).toEqual([false, true]);
  const twice = [...reuse, join(reused.path, "models/gns-raw"), join(whole.path, "models/gns-raw")];
  expect(await refusal(() => study({ dataset, ...options, reuse: twice, out: scratch() }))).toMatch(
    /No variant is left/,
  );
});

test("a study with a guided model shows the guide alone beside it, and the guard's stops", async () => {
  const inputs = { dataset: reference("cases/dam2d"), steps: 3 };
  const { rows, path } = await study({ ...inputs, ...options, models: ["guided"], out: scratch() });
  expect(rows.map(({ network, variant }) => `${network} ${variant}`)).toEqual([
    ...["Guided-1-8 g", "Guided-1-8 g+p", "Guided-1-8 g+p+ν", "Guide alone g", "Guide alone g+p"],
  ]);
  expect(rows[3].metrics).toEqual((await rollout({ ...inputs, model: "guide", out: scratch() })).metrics);
  expect(readFileSync(join(path, "report.html"), "utf8")).toMatch(/<h2>Guide alone.*The guard/s);
});

test("a study keeps a guided model of a steady flow that was trained with the earlier defaults", async () => {
  const out = scratch();
  const [size, earlier] = [
    { layers: 1, width: 8 },
    { noise: 4e-4, speedNoise: 0.035, pushforward: 3 },
  ];
  await train({
    dataset: "cavity",
    model: "guided",
    ...size,
    ...earlier,
    steps: 4,
    out: join(out, "models/guided-keep"),
  });
  const settings = { models: ["guided"], ...size, trainSteps: 4, steps: 3 };
  const { studied } = await planStudy(await openDataset("cavity"), settings, [], out);
  expect(studied[0].training).toMatchObject({ found: { finished: true }, settings: earlier });
});

test("a study that was made with AdamW keeps its models when its command is run again", async () => {
  const stored = join(ROOT, "test/stored/v1/full-workspace");
  const out = scratch();
  cpSync(join(stored, "studies/gns-on-vortex-e2e8fe"), out, { recursive: true });
  const { settings } = JSON.parse(readFileSync(join(out, "entry.json"), "utf8")).order;
  const weights = () => readFileSync(join(out, "models/gns-keep/model.safetensors"));
  const before = weights();
  const { rows } = await study({ dataset: join(stored, "datasets/vortex-af60fd"), ...settings, out });
  expect([rows.length, weights().equals(before)]).toEqual([3, true]);
});

test("a study of format version 1 opens", async () => {
  expect(await info(join(ROOT, "test/stored/v1/study"))).toMatchObject({
    kind: "study",
    steps: 3,
    rows: { length: 6 },
  });
});
