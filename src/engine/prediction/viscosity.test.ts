// Liquid with a viscous step, against closed forms. validation/ has the same at full resolution.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../../test/files.ts";
import { parseCase } from "../formats/case/case-file.ts";
import { measure, predict } from "../index.ts";
import { bundledModel } from "../storage/examples.ts";

function predicted(fields, model) {
  const path = join(scratch(), "case.yaml");
  writeFileSync(path, JSON.stringify({ units: "mm", ...fields }));
  return predict({ case: path, model, out: scratch() });
}

/** The mean of one component over the last fifth. */
function steady({ values }, axis = 0) {
  const last = values.slice(Math.floor(0.8 * values.length));
  return last.reduce((sum, value) => sum + value[axis], 0) / last.length;
}
const expectWithin = (share, value, exact) => expect(Math.abs(value / exact - 1)).toBeLessThan(share);

const CHANNEL = { size: [24, 32], walls: ["y"], viscosity: "1000 cSt", dx: 2, duration: 1 };

test.each([2, 3])(
  "in %iD, a channel has Poiseuille's speed and its walls carry the force, also for a gauge that is read later",
  async (dim) => {
    const [size, across, width] = dim === 2 ? [[24, 32], "", 1] : [[16, 32, 16], ",8", 0.016];
    const gauges = [`velocity:12,16${across}`, "force:bottom"];
    const run = await predicted({ ...CHANNEL, size, force: dim === 2 ? "0.5,0" : "0.5,0,0", speed: 0.07, gauges });
    const friction = (1000 * 0.5 * (size[0] / 1000) * 0.032 * width) / 2;
    expectWithin(0.05, steady(run.gauges[0]), (0.5 * 0.032 ** 2) / 8e-3);
    expectWithin(0.05, steady(run.gauges[1]), friction);
    expectWithin(0.05, steady((await measure({ source: run, gauges: ["force:top"] })).gauges[0]), friction);
    expect([run.trust.level, run.verdict.unphysicalFromStep]).toEqual(["inside", null]);
  },
);

test("a lid drags the liquid, feels the opposite of the floor's friction, and starts steady after a spin-up", async () => {
  const run = await predicted({
    ...CHANNEL,
    gravity: 0,
    lid: 0.05,
    spinUp: 0.8,
    duration: 0.5,
    gauges: ["velocity:12,16", "force:bottom", "force:top"],
  });
  const friction = (1 * 0.05 * 0.024) / 0.032;
  expectWithin(0.06, run.gauges[0].values[1][0], 0.025);
  expectWithin(0.08, steady(run.gauges[1]), friction);
  expectWithin(0.08, steady(run.gauges[2]), -friction);
});

test("without units, a run with the viscous step has friction too, and so has the solver's beside it", async () => {
  const path = join(scratch(), "case.yaml");
  writeFileSync(
    path,
    "{ size: [1, 1], walls: [y], lid: 1, viscosity: 0.5, dx: 0.08333333, duration: 1, gauges: [force:bottom] }",
  );
  const [floor] = (await predict({ case: path, check: true, out: scratch() })).gauges;
  for (const curve of [floor, floor.reference]) expectWithin(0.2, steady(curve), 0.5);
});

test("the Taylor-Green vortex decays at its rate", async () => {
  const flow = ["-cos(2 pi x) sin(2 pi y)", "sin(2 pi x) cos(2 pi y)"];
  const { gauges } = await predicted({
    units: undefined,
    size: [1, 1],
    dx: 1 / 32,
    viscosity: 0.01,
    flow,
    duration: 1,
    gauges: ["velocity:0,0.75"],
  });
  const [{ times, values }] = gauges;
  expectWithin(0.1, Math.log(values[1][0] / values.at(-1)[0]) / (times.at(-1) - times[1]), 8 * Math.PI ** 2 * 0.01);
});

const COLUMN = { size: [240, 160], fluid: [{ from: [0, 0], to: [80, 100] }], dx: 8, duration: 0.25, gauges: ["front"] };

test("a thicker liquid spreads less, any is stable, and a stored model without the step takes each for water", async () => {
  const stored = join(scratch(), "stored");
  cpSync(bundledModel("liquid"), stored, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(stored, "model.json"), "utf8"));
  delete manifest.spec.guide.isViscous;
  writeFileSync(join(stored, "model.json"), JSON.stringify(manifest));
  const runs = [];
  for (const viscosity of [1e-6, 3e-3, 3e-2, 1e3]) runs.push(await predicted({ ...COLUMN, viscosity }));
  const fronts = runs.map(({ gauges }) => gauges[0].values.at(-1));
  expect(fronts).toEqual(fronts.toSorted((a, b) => b - a));
  expect([fronts[0] - fronts[2] > 0.08, fronts[3], runs[3].verdict.blowUp]).toEqual([
    true,
    expect.closeTo(0.08, 2),
    null,
  ]);
  expect((await predicted({ ...COLUMN, viscosity: 1e-6 }, stored)).gauges).toEqual(runs[0].gauges);
  await expect(predict({ case: "ldc2d", model: stored, out: scratch() })).rejects.toThrow("Predict it with solver");
  const old = await predicted({ ...COLUMN, viscosity: 3e-2 }, stored);
  expect([old.gauges[0].values.at(-1), old.trust.reasons]).toEqual([
    expect.closeTo(fronts[0], 2),
    [expect.stringMatching(/leaves it out/)],
  ]);
});

test("honey at rest stays at rest, and presses as water does", async () => {
  const { gauges, path } = await predicted({
    ...COLUMN,
    fluid: [{ level: 120 }],
    viscosity: "10 Pa s",
    duration: 1,
    gauges: ["velocity:120,80", "force:right"],
  });
  expect(Math.hypot(steady(gauges[0]), steady(gauges[0], 1))).toBeLessThan(0.002);
  expectWithin(0.05, steady(gauges[1]), (9810 * 0.12 ** 2) / 2);
  const [later] = (await measure({ source: path, gauges: ["force:239,40"] })).gauges;
  expectWithin(0.002, steady(later), steady(gauges[1]));
});

test("a dynamic viscosity is divided by the density", () => {
  const viscosityOf = (fields) => parseCase("", JSON.stringify({ units: "mm", ...COLUMN, ...fields })).viscosity;
  expect([viscosityOf({ viscosity: "1 cP" }), viscosityOf({ viscosity: "7 Pa s", density: "1.4 g/cm³" })]).toEqual([
    1e-6, 5e-3,
  ]);
});
