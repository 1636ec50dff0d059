// A case in an engineer's own units, from its file to its gauges and exports.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { describe, expect, test, vi } from "vitest";
import { readGroup, refusal, scratch } from "../../../test/files.ts";
import { caseText } from "../formats/case/bundled.ts";
import { addScene, exportRun, measure, openModel, predict, rollout, simulate } from "../index.ts";
import { keptTypes } from "../simulation/setup.ts";
import { selectRows } from "../space/particles.ts";
import { PressureRecovery } from "../sph/pressure/recovery.ts";
import { PressureSolve } from "../sph/pressure/solve.ts";
import { planScene } from "./plan.ts";

const [WEIGHT, FLUME, tank] = [9810, caseText("flume"), await openModel("tank")];

function caseFile(fields) {
  const path = join(scratch(), "my scene.yaml");
  writeFileSync(path, typeof fields === "string" ? fields : JSON.stringify(fields));
  return path;
}
const solved = (fields, options = {}) =>
  predict({ case: caseFile(fields), model: "solver", out: scratch(), ...options });
const table = (path) =>
  Papa.parse(readFileSync(path, "utf8"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const planOf = (text, model, settings = {}) => planScene("a.yaml", text, model, { seed: 0, ...settings });

/** At every frame, each component is within 5% of the largest of the closed form's. */
function expectClosedForms({ gauges }, expected) {
  expect(gauges.map(({ name, unit }) => [name, unit])).toEqual(expected.map(([name, unit]) => [name, unit]));
  for (const [k, { name, values }] of gauges.entries()) {
    const exact = [expected[k][2]].flat();
    const gaps = values.flatMap((reading) => [reading].flat().map((value, axis) => Math.abs(value - exact[axis])));
    expect(Math.max(...gaps) / Math.max(...exact.map(Math.abs)), name).toBeLessThan(0.05);
  }
}

describe("still water behind a named wall", async () => {
  const inMetres = {
    ...{ units: "m", size: [0.7, 0.45], duration: 0.2, dx: 0.02 },
    fluid: [{ from: [0, 0], to: [0.4, 0.3] }],
    obstacles: [{ name: "dam", from: [0.4, 0], to: [0.5, 0.4] }],
    gauges: {
      level: "height:0.2",
      deep: "pressure:0.2,0.1",
      load: "force:dam",
      tipping: "moment:dam:0.5,0",
      mass: "centre",
    },
  };
  const inMillimetres = (x, z) => ({
    ...{ units: "mm", up: "z", origin: [x, z], size: [700, 450], duration: 0.2, dx: 20, parameters: { foot: x + 400 } },
    fluid: [{ from: [x, z], to: ["foot", z + 300] }],
    obstacles: [{ name: "dam", from: ["foot", z + 400], to: ["foot + 0.1 m", z] }],
    gauges: {
      level: "height:foot - 200",
      deep: `pressure:${x + 200},${z + 100}`,
      load: "force:Dam",
      tipping: `moment:dam:foot+100,${z}`,
      mass: "centre",
    },
  });
  const exact = (x, z) => [
    ["level", "m", 0.3],
    ["deep", "Pa", 0.2 * WEIGHT],
    ["load", "N/m", [(WEIGHT * 0.3 ** 2) / 2, 0]],
    ["tipping", "N·m/m", (-WEIGHT * 0.3 ** 3) / 6],
    ["mass", "m", [x + 0.2, z + 0.15]],
  ];
  const run = await solved(inMillimetres(1500, -250));

  test("has the closed forms in metres with y up, and in millimetres with z up and another origin", async () => {
    expectClosedForms(await solved(inMetres), exact(0, 0));
    expectClosedForms(run, exact(1.5, -0.25));
    expect(run).toMatchObject({
      warnings: [],
      trust: { level: "inside" },
      scene: { dx: 0.02, fluidParticles: 300, fluidVolume: 0.12 },
    });
    const { position } = await readGroup(join(run.path, "rollout.h5"), "00000");
    expect([position[0], position[1]]).toEqual([expect.closeTo(1.49, 5), expect.closeTo(-0.26, 5)]);
  });

  test("has them in 3D, where the floor follows z, and a side that the wall seals off reads zero", async () => {
    const deep = await solved({
      ...{ units: "cm", up: "z", origin: [100, -20, 5], size: [60, 25, 55], duration: 0.05, dx: 5 },
      fluid: [{ from: [100, -20, 5], to: [130, 5, 55] }],
      obstacles: [{ name: "dam", from: [130, -20, 5], to: [145, 5, 60] }],
      gauges: {
        level: "height:115,-8",
        load: "force:dam",
        weight: "force:bottom",
        near: "force:front",
        dry: "force:right",
      },
    });
    expect([deep.gauges.pop().peak.value, deep.warnings]).toEqual([
      0,
      [expect.stringMatching(/No liquid can reach right/)],
    ]);
    expectClosedForms(deep, [
      ["level", "m", 0.5],
      ["load", "N", [0.25 * 0.125 * WEIGHT, 0, 0]],
      ["weight", "N", [0, 0, -0.25 * 0.15 * WEIGHT]],
      ["near", "N", [0, -0.3 * 0.125 * WEIGHT, 0]],
    ]);
  });

  test("is measured again by the case's names and in its unit, with units in the tables", async () => {
    const { gauges, files } = await measure({ source: run.path, out: scratch() });
    expect(gauges).toEqual(JSON.parse(JSON.stringify(run.gauges)));
    expect(Object.keys(table(files[4])[0])).toEqual(["time (s)", "force_x (N/m)", "force_z (N/m)"]);
    expect(readFileSync(files[1], "utf8")).toContain("Water height (mm)");
    const more = await measure({ source: run.path, gauges: ["pressure:1600,-0.05 m", "load"], density: 500 });
    expectClosedForms(more, [
      ["pressure:1600,-0.05 m", "Pa", 0.05 * WEIGHT],
      ["load", "N/m", [(WEIGHT * 0.3 ** 2) / 4, 0]],
    ]);
    expect(await refusal(() => measure({ source: run.path, gauges: ["height:200"] }))).toMatch(
      /outside the tank. Give x from 1500 to 2200 mm/,
    );
  });

  test("is exported in the user's coordinates with its pressure in Pa, from a dataset and far from zero too", async () => {
    const { path: dataset } = await simulate({
      case: caseFile({ ...inMillimetres(1500, -250), duration: 0.08 }),
      out: scratch(),
    });
    const far = await solved(inMillimetres(5e8, -250), { duration: 0.03 });
    const rolled = await rollout({ dataset, model: "guide", out: scratch() });
    for (const [source, left] of [
      [run, 1500],
      [far, 5e8],
      [rolled, 1500],
    ]) {
      const rows = table((await exportRun({ run: source, format: "csv" })).files[2]);
      expect([rows[0]["x (mm)"], rows[0]["y (mm)"], rows[0]["z (mm)"]]).toEqual([
        expect.closeTo(left - 10, 2),
        0,
        expect.closeTo(-260, 2),
      ]);
      const gaps = rows
        .filter(({ type }) => type === 0)
        .map((row) => Math.abs(row["pressure (Pa)"] - 9.81 * (50 - row["z (mm)"])));
      expect(Math.max(...gaps)).toBeLessThan(0.08 * 0.3 * WEIGHT);
    }
    expectClosedForms(await measure({ source: dataset }), exact(1.5, -0.25));
    const { files } = await exportRun({ run, format: "csv", lengthUnit: "m", out: scratch() });
    expect(table(files[0])[0]["x (m)"]).toBeCloseTo(1.49, 5);
  });
});

test("the solver's standing wave loses less than 5% of its height in a period, and has the period of linear theory", async () => {
  const surface = Array.from({ length: 41 }, (_, k) => [1 - k / 40, 0.4 - 0.04 * Math.cos((Math.PI * k) / 40)]);
  const period = (2 * Math.PI) / Math.sqrt(9.81 * Math.PI * Math.tanh(0.4 * Math.PI));
  const fluid = [{ points: [[0, 0], [1, 0], ...surface] }];
  const { gauges } = await solved({
    units: "m",
    size: [1, 0.6],
    dx: 0.025,
    fluid,
    gauges: ["centre"],
    duration: 2.2 * period,
  });
  const [{ times, values }] = gauges;
  const swing = values.map(([x], k) => (times[k] > 1.7 * period ? 0.5 - x : 0));
  const highest = Math.max(...swing);
  expect(Math.sqrt(highest / (0.5 - values[0][0]))).toBeGreaterThan(0.95);
  expect(times[swing.indexOf(highest)] / (2 * period)).toBeCloseTo(1, 1);
});

test("the solver's gauges do not depend on how far apart its frames are", async () => {
  const early = FLUME.replace("duration: 1.5", "duration: 0.2\ndx: 40").replace("height:1400", "pressure:100,20");
  const [fine, coarse] = [await solved(early), await solved(`${early}\nframeTime: 0.1`)];
  expect(coarse.gauges[0].times).toEqual([0, 0.1, 0.2]);
  expect(coarse.gauges[0].values[2] / fine.gauges[0].values.at(-1)).toBeCloseTo(1, 1);
});

test("a model reads its gauges from the pressure that it has solved for, and a replay finds the same", async () => {
  using solve = vi.spyOn(PressureSolve.prototype, "solve");
  const run = await predict({
    case: caseFile(`${caseText("tank")}density: 1000\ngauges: ["front", "force:box1"]`),
    model: "tank",
    duration: 2,
    out: scratch(),
  });
  expect(solve.mock.calls.length).toBeLessThan(2.1 * (run.steps + 2 * run.inputFrames));
  const [, load] = run.gauges;
  const [again] = (await measure({ source: run, gauges: ["force:box1"], density: 2000 })).gauges;
  const gaps = load.values.map(([x], k) => Math.abs(x - again.values[k][0] / 2));
  expect([load.peak.value > 100, Math.hypot(...gaps) / Math.sqrt(gaps.length) < 0.04 * load.peak.value]).toEqual([
    true,
    true,
  ]);
});

test("a checked scene with units and an origin joins the model's data, without them", async () => {
  const text = `units: mm\norigin: [-500, 100]\nsize: [600, 400]\nfluid: [{ from: [-500, 100], to: [-300, 340] }]\nduration: 0.08\ndx: 20`;
  const run = await predict({ case: caseFile(text), model: "tank", check: true, out: scratch() });
  const { path } = await addScene({ prediction: run, dataset: "tank", out: scratch() });
  const [level] = (await measure({ source: path, split: "train", window: 2, gauges: ["height:0.2"] })).gauges;
  expect(level.values[0]).toBeCloseTo(0.6, 1);
});

test("the old word for an obstacle counts along x, and says so where the case lists them otherwise", async () => {
  const text = FLUME.replace("obstacles:", "obstacles:\n  - { from: [1300, 0], to: [1400, 100] }");
  const run = await solved(text.replace("force:weir", "force:obstacle1"), { duration: 0.02 });
  expect(run.warnings).toEqual([
    expect.stringMatching(/counts along x, so the gauge load reads weir. .* obstacle 1 is box1/),
  ]);
});

const BARE = 'size: [2, 1]\nwalls: [x, y]\nfluid: [{ from: [0, 0], to: [0.6, 0.6] }]\nforce: "0,-1"\nduration: 1\n';

test.each([
  [BARE.replace("walls: [x, y]", ""), /walls leaves out y, so the tank has no floor/, "outside"],
  [`${BARE}dx: 0.005`, /dx = 0.005 .* another is used: 0.05/, "inside"],
  [`${BARE}artificialViscosity: 0.5\nframeTime: 0.01`, /its own frameTime and artificialViscosity/, "inside"],
  [
    'size: [1600, 800]\nwalls: [x, y]\nfluid: [{ from: [0, 0], to: [500, 400] }]\nforce: "0,-9.81"\nduration: 2.5',
    /1600 m long.*Were millimetres meant/,
    "inside",
  ],
  [FLUME.replace("units: mm", "units: m").replace("duration: 1.5", "duration: 9"), /Were millimetres meant/, "inside"],
])("%j runs with a warning", (text, warning, level) => {
  expect(planOf(text, tank)).toMatchObject({ warnings: [expect.stringMatching(warning)], trust: { level } });
});

test("with units, a spacing that is given is used, in the case's unit", () => {
  const spacings = [
    planOf(`${FLUME}dx: 5`, tank),
    planOf(`${FLUME}dx: 5`, undefined),
    planOf(`${FLUME}dx: 5`, tank, { dx: 10 }),
  ];
  expect(spacings.map(({ setup }) => setup.particles.dx)).toEqual([0.005, 0.005, 0.01]);
  expect(spacings[0].trust.reasons[0]).toMatch(/Set `dx` to 22,/);
});

describe.each([
  ["tank", tank],
  ["the solver", undefined],
])("for %s", (_, model) => {
  test.each([
    [
      `${FLUME}viscosity: 1e6`,
      /viscosity = 1000000 m²\/s shortens the solver's step .* would take about [\d,]+ (days|h)/,
    ],
    [`${BARE}viscosity: 1e6`, /viscosity = 1000000 shortens/],
    [
      `${FLUME}dx: 0.02`,
      /dx = 0.02 mm would give more than 2000000 particles.* GB of memory. Use a larger one, such as/,
    ],
    [`${FLUME}dx: 30\nwalls: [y]`, /dx = 30 mm does not divide the domain. Give 30.1887 mm/],
    [`${FLUME.replace(/obstacles:.*(?=duration)/s, "")}walls: []`, /walls leaves out y/],
    [
      FLUME.replace("[1600, 800]", "[1,600, 800]"),
      /In size, the comma of 1,600 parts two numbers.* Write 1600 or 1.600/,
    ],
    [FLUME.replace("height:1400", "height:1700"), /gauges.behind lies outside the tank. Give x from 0 to 1600 mm/],
  ])("%# is refused at once", async (text, cause) => {
    const message = await refusal(() => planOf(text, model));
    expect([message.slice(0, 7), message]).toEqual(["a.yaml:", expect.stringMatching(cause)]);
  });
});

test("a library's job stops in the middle of a frame that has very many steps", async () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage.startsWith("Simulating") && controller.abort(new Error("Stopped"));
  const options = { case: caseFile(`${FLUME}frameTime: 1000`), model: "solver", duration: 1000, out: scratch() };
  await expect(predict(options, { signal: controller.signal, onProgress })).rejects.toThrow("Stopped");
});

test("water that stands a little off a wall still presses on it", () => {
  const text = "units: m\nsize: [0.6, 0.6]\nfluid: [{ from: [0, 0], to: [0.6, 0.4] }]\ndx: 0.02\nduration: 0.1";
  const { setup, flow } = planOf(text, undefined);
  const particles = { ...setup.particles, types: keptTypes(setup) };
  const start = selectRows(setup.positions, 2, setup.kept);
  const isNear = (k) => k % 2 === 0 && particles.types[k / 2] === 0 && start[k] > 0.5;
  const apart = start.map((x, k) => (isNear(k) ? x - 0.013 * ((x - 0.5) / 0.09) : x));
  using recovery = new PressureRecovery(particles, setup.scene, start);
  const pressure = recovery.of([apart, apart, apart], flow.frameTime);
  expect(pressure.at([0.6, 0.1]) / (9.81 * 0.3)).toBeCloseTo(1, 1);
});
