import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../../test/files.ts";
import { G, meanOver, curveOf as pointsOf } from "../../../validation/curves.ts";
import { waveOf } from "../../../validation/standing-wave/check.ts";
import { speedsOf } from "../../../validation/still-water/check.ts";
import { info, measure, openModel, predict, rollout, train } from "../index.ts";
import { storedFrames } from "../rollout/frames.ts";
import { bundledModel } from "../storage/examples.ts";
import { planScene } from "./plan.ts";

const DAM = { units: "mm", size: [1200, 600], fluid: [{ from: [0, 0], to: [400, 400] }], dx: 40, duration: 0.8 };
const POOL = { ...DAM, fluid: [{ from: [0, 0], to: [1200, 400] }] };

function run(fields, options = {}) {
  const folder = scratch();
  writeFileSync(join(folder, "case.yaml"), JSON.stringify(fields));
  return predict({ case: join(folder, "case.yaml"), out: join(folder, "run"), ...options });
}

async function lastFrame(made) {
  using frames = await storedFrames(made, 0);
  return frames.frame("predicted", frames.length("predicted") - 1);
}

const liquid = await openModel("liquid");
const plan = (fields, settings = {}) =>
  planScene("case.yaml", JSON.stringify(fields), liquid, { seed: 0, ...settings });

test("it is the default, starts without the solver, and takes the case's spacing and frame time", async () => {
  const [stages, estimates] = [new Set(), []];
  const folder = scratch();
  const made = await predict(
    { case: "flume", duration: 0.2, out: folder },
    { onProgress: ({ stage }) => stages.add(stage), onEstimate: (seconds) => estimates.push(seconds) },
  );
  expect(made).toMatchObject({
    model: liquid.path,
    inputFrames: 1,
    dx: 0.02,
    frameTime: 0.01,
    steps: 20,
    warnings: [],
  });
  expect([[...stages], estimates]).toEqual([["Predicting"], [expect.any(Number)]]);
  expect(made.verdict.text).not.toContain("in the solver's frames");
});

test("a longer frame time takes several steps, and gives the same flow and the same loads", async () => {
  const scene = { ...DAM, gauges: ["force:right"] };
  const [often, seldom] = [await run({ ...scene, frameTime: 0.0125 }), await run({ ...scene, frameTime: 0.1 })];
  expect([often.steps, seldom.steps]).toEqual([64, 8]);
  expect(await lastFrame(seldom)).toEqual(await lastFrame(often));
  expect(seldom.gauges[0].values[6][0]).toBeGreaterThan(50);
  expect(seldom.gauges[0].values[6]).toEqual(often.gauges[0].values[48]);
});

test("with frames much shorter than its step, still water stays still and keeps its load", async () => {
  const made = await run({ ...POOL, frameTime: 0.001, duration: 0.5, gauges: { load: "force:right" } });
  expect(speedsOf(made).at(-1)[1]).toBeLessThan(0.02);
  expect(meanOver(pointsOf(made, "load"), 0.3, 0.5) / 784.8).toBeCloseTo(1, 1);
});

test("a gauge that is read afterwards gives what it would have given during the run", async () => {
  const [during, plain] = [await run({ ...DAM, gauges: ["force:right"] }), await run(DAM)];
  const [after] = (await measure({ source: plain, gauges: ["force:right"] })).gauges;
  // The frames do not say which moves were the guard's lifts, which the run left out of the speeds.
  for (const [k, [force]] of during.gauges[0].values.entries()) expect(after.values[k][0]).toBeCloseTo(force, 1);
});

test("a standing wave keeps its period, and most of its height", async () => {
  const { period, heights } = waveOf(await predict({ case: "wave", out: scratch() }));
  expect(Math.abs(period - 1)).toBeLessThan(0.015);
  // Other rounding moves this by a few points. The model `tank` keeps 0.27.
  expect(heights[4]).toBeGreaterThan(0.7);
  expect(Math.max(...heights)).toBeLessThan(1);
});

test("still water comes to rest, and there the network does not act, as it does in a dam break", async () => {
  const still = { ...POOL, duration: 6 };
  const made = await run(still);
  expect(speedsOf(made).at(-1)[1]).toBeLessThan(0.005);
  expect(await lastFrame(made)).toEqual(await lastFrame(await run(still, { model: "untrained" })));
  expect(await lastFrame(await run(DAM))).not.toEqual(await lastFrame(await run(DAM, { model: "untrained" })));
});

test.each(["flume", "tank"])("the example %s stays physical", async (name) => {
  expect((await predict({ case: name, out: scratch() })).verdict.text).toMatch(/^The rollout stays physical/);
});

test.each([280, 300, 320, 340])("a low wave on %d mm of water has the period of linear theory", async (depth) => {
  const k = Math.PI;
  const omega = Math.sqrt(G * k * Math.tanh((k * depth) / 1000));
  // The linear wave, half a spacing high, as it passes through its level.
  const speed = (0.01 * omega) / Math.sinh((k * depth) / 1000);
  const flow = [`${speed} sin(pi x / 1000) cosh(pi y / 1000)`, `-${speed} cos(pi x / 1000) sinh(pi y / 1000)`];
  const fluid = [{ from: [0, 0], to: [1000, depth] }];
  const { gauges } = await run({ ...POOL, size: [1000, 480], fluid, flow, dx: 20, gauges: ["centre"], duration: 1.6 });
  const { times, values } = gauges[0];
  const back = values.findIndex(([x], at) => times[at] > 1 && x > values[0][0]);
  expect(Math.abs((times[back] * omega) / (2 * Math.PI) - 1)).toBeLessThan(0.025);
});

test("stirred water keeps its volume", async () => {
  const paddle = { from: [520, 160], to: [680, 360], motion: { move: ["300 sin(2 pi min(t, 3) / 1.5)", 0] } };
  const { gauges } = await run({ ...POOL, size: [1200, 800], obstacles: [paddle], gauges: ["centre"], duration: 7 });
  const heights = gauges[0].values.map(([, y]) => y);
  expect(Math.abs(Math.min(...heights.slice(-150)) / heights[0] - 1)).toBeLessThan(0.02);
});

test("still water in 3D comes to rest, and does not swell", async () => {
  const size = [600, 500, 400];
  const made = await run({
    ...POOL,
    size,
    fluid: [{ from: [0, 0, 0], to: size.with(1, 300) }],
    dx: 50,
    gauges: ["centre"],
    duration: 3,
  });
  using frames = await storedFrames(made, 0);
  const [before, last] = [1, 0].map((back) => frames.frame("predicted", made.steps - back));
  const squares = last.reduce((sum, x, k) => sum + (x - before[k]) ** 2, 0) / made.scene.fluidParticles;
  expect(Math.sqrt(squares / (G * 0.3)) / made.frameTime).toBeLessThan(0.005);
  expect(made.gauges[0].values.at(-1)[1] / 0.15).toBeCloseTo(1, 1.6);
});

test("a model that names a depth keeps its network off in deeper water", async () => {
  const model = scratch();
  cpSync(bundledModel("liquid"), model, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(model, "model.json"), "utf8"));
  writeFileSync(join(model, "model.json"), JSON.stringify({ ...manifest, spec: { ...manifest.spec, deepest: 8 } }));
  expect(await lastFrame(await run(DAM, { model }))).toEqual(await lastFrame(await run(DAM, { model: "untrained" })));
});

test("a drop falls as the closed form says, from the case's flow", async () => {
  const drop = {
    ...DAM,
    fluid: [{ centre: [300, 420], radius: 130 }],
    flow: ["1", "0"],
    duration: 0.2,
    gauges: ["centre"],
  };
  const { values } = (await run(drop)).gauges[0];
  expect(values.at(-1)[0] - values[0][0]).toBeCloseTo(0.2, 2);
  expect(values.at(-1)[1] - values[0][1]).toBeCloseTo(-0.5 * 9.81 * 0.2 ** 2, 2);
});

test("in 3D, with gravity along x, the wall below carries the water's weight", async () => {
  const scene = { size: [600, 400, 400], fluid: [{ from: [200, 0, 0], to: [600, 400, 400] }], force: "9.81,0,0" };
  const made = await run({ ...DAM, ...scene, duration: 0.4, gauges: { load: "force:right" } });
  expect(meanOver(pointsOf(made, "load"), 0.2, 0.4) / (1000 * 9.81 * 0.4 ** 3)).toBeCloseTo(1, 1);
  expect([made.trust.level, made.verdict.leakedParticles]).toEqual(["inside", 0]);
});

describe("the trust level", () => {
  const tilted = [
    {
      points: [
        [0, 0],
        [1200, 0],
        [1200, 375],
        [0, 425],
      ],
    },
  ];
  test.each([
    [DAM, "inside", undefined],
    [POOL, "inside", undefined],
    [{ ...DAM, dx: 80 }, "edge", /only 5 particles deep\. Set `dx` to 63/],
    [{ ...DAM, dx: 150 }, "outside", /only 2\.6 particles deep/],
    [{ ...DAM, dx: 3 }, "edge", /133 particles deep/],
    [{ ...DAM, size: [3200, 600] }, "edge", /Spread over the floor/],
    [{ ...POOL, fluid: tilted }, "edge", /The wave is only about 0\.\d spacings high/],
    [{ ...POOL, flow: ["0.02", "0"] }, "outside", /The wave is only/],
    [
      { ...DAM, obstacles: [{ name: "gate", from: [600, 80], to: [760, 600] }] },
      "edge",
      /80 mm beside gate is only 2 particles/,
    ],
    [{ ...DAM, fluid: undefined, lid: 1 }, "outside", /Reynolds number of one spacing/],
    [{ ...DAM, fluid: undefined, densityEvolution: false, viscosity: 0 }, "outside", /free surface/],
  ])("case %#", (fields, level, reason) => {
    expect(plan(fields).trust).toMatchObject({ level, reasons: reason ? [expect.stringMatching(reason)] : [] });
  });
});

test("a quality replaces the case's spacing, and the estimate follows", () => {
  const [draft, fine] = ["draft", "fine"].map((quality) => plan({ ...DAM, dx: 20 }, { quality }));
  expect([0.4 / draft.flow.dx, 0.4 / fine.flow.dx].map(Math.round)).toEqual([12, 50]);
  expect(fine.seconds).toBeGreaterThan(20 * draft.seconds);
  expect(() => plan(DAM, { quality: "fine", dx: 10 })).toThrow("Give either");
});

test("a finer rerun says how far the gauges move", async () => {
  const made = await run({ ...POOL, duration: 0.3, gauges: { level: "height:600" } }, { refine: true });
  const { dx, path, gauges } = made.refinement;
  expect([dx, (await info(path)).dx]).toEqual([expect.closeTo(0.04 / 1.5), dx]);
  expect(gauges).toMatchObject([
    { name: "level", finerPeak: expect.closeTo(0.4, 1), meanChange: expect.closeTo(0, 1) },
  ]);
  await expect(run(POOL, { refine: true })).rejects.toThrow("it has none");
});

test("what it cannot do is refused", async () => {
  expect(() => plan({ ...DAM, dx: 1, frameTime: 1e4, duration: 1e6 })).toThrow(/days on two cores/);
  await expect(train({ dataset: "tank", from: "liquid", steps: 1, out: scratch() })).rejects.toThrow(
    "cannot be fine-tuned",
  );
});

test("it is a model like any other: its spec has its guide, and it rolls out on a dataset", async () => {
  expect(await info("liquid")).toMatchObject({ architecture: "liquid", parameters: 96, guide: { lead: -0.06 } });
  const { metrics, verdict } = await rollout({
    dataset: "tank",
    model: "liquid",
    tuned: true,
    steps: 10,
    trajectories: 1,
    out: scratch(),
  });
  expect([metrics.mse < 1e-3, verdict.unphysicalFromStep]).toEqual([true, null]);

  const copy = scratch();
  cpSync(bundledModel("liquid"), copy, { recursive: true });
  writeFileSync(
    join(copy, "model.json"),
    readFileSync(join(copy, "model.json"), "utf8").replace('"width": 4', '"width": 13'),
  );
  await expect(openModel(copy)).rejects.toThrow(/model\.json.*width/s);
});
