import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as tf from "@tensorflow/tfjs-core";
import { describe, expect, test } from "vitest";
import {
  copyOf,
  editJson,
  hasOutsideData,
  loadCase,
  outsideData,
  readGroup,
  reference,
  refusal,
  scratch,
} from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { randomModel } from "../../../test/random-model.ts";
import { box, flowIn, lattice, writeDataset } from "../../../test/synthetic.ts";
import { heap } from "../compute/heap.ts";
import { configure, exportRun, openRun, readSeries, rollout } from "../index.ts";

const pair = (name) => ({
  dataset: reference("cases", name.split("-")[1]),
  model: reference("checkpoints", name),
  out: scratch(),
});
const positionsOf = async (run, group = "00000") => (await readGroup(join(run.path, "rollout.h5"), group)).position;

describe.each(["gns-dam2d", "gns-rpf2d", "gns-tgv3d", "segnn-dam2d", "segnn-tgv3d"])("%s", (name) => {
  test.each(["rollout", "rollout_relaxed"])("matches the authors' %s", async (key) => {
    const expected = await readGroup(reference("checkpoints", name, "expected.h5"));
    const { alpha, loops, beta } = key === "rollout" ? {} : expected;
    const { flow, frames } = await loadCase(expected.case);
    const size = frames[0].length;
    const positions = await positionsOf(await rollout({ ...pair(name), steps: 3, alpha, loops, beta }));
    expect(positions.slice(0, 6 * size)).toEqual(Float32Array.from(frames.slice(0, 6).flatMap((frame) => [...frame])));
    const gap = (steps) =>
      largestGap(positions.slice(6 * size, (6 + steps) * size), expected[key].slice(0, steps * size), flow.domain) /
      flow.dx;
    expect(gap(1)).toBeLessThan(1e-4);
    expect(gap(3)).toBeLessThan(1e-3);
  });
});

describe.skipIf(!hasOutsideData)("the trained cavity model", () => {
  const cases = hasOutsideData
    ? JSON.parse(readFileSync(outsideData("checkpoints/gns_ldc2d/expected.json"), "utf8"))
    : [];
  test.each([0, 1, 2, 3, 4])("matches the authors' metrics, setting %i", async (index) => {
    const { metrics, ...settings } = cases[index];
    const inputs = {
      dataset: outsideData("datasets/2D_LDC_733_600every100"),
      model: outsideData("checkpoints/gns_ldc2d"),
      out: scratch(),
    };
    const run = await rollout({ ...inputs, ...settings, sinkhornEvery: 10 });
    for (const [name, value] of Object.entries(metrics)) {
      expect(Math.abs(run.metrics[name] / value - 1), name).toBeLessThan(settings.steps === 20 ? 0.03 : 0.3);
    }
    expect(run.verdict.unphysicalFromStep === null).toBe(settings.loops === 5);
  });
});

test.each(["gns-dam2d", "segnn-tgv3d"])(
  "%s gives the same bits on any number of threads, and leaks no memory",
  async (name) => {
    const results = [];
    const before = [heap.bytesInUse, tf.memory().numTensors];
    for (const threads of [1, 2, 5]) {
      configure({ threads });
      // Helpers join as they start, so the second run is the one that surely has them.
      await rollout(pair(name));
      const run = await rollout({ ...pair(name), alpha: 0.03, loops: 3, beta: 0.2 });
      results.push(JSON.stringify([[...(await positionsOf(run))], await readSeries(run)]));
    }
    configure({ threads: 2 });
    expect(new Set(results).size).toBe(1);
    expect([heap.bytesInUse, tf.memory().numTensors]).toEqual(before);
  },
);

const still = (cells, length) => ({
  types: new Int32Array(cells[0] * cells[1]),
  frames: new Array(length).fill(lattice(cells, 0.1, 0.1)),
});
const coasting = (options = {}) => randomModel(options, 0);

test("trajectories of any length and size are cut into consecutive windows", async () => {
  const drifting = {
    types: new Int32Array(4),
    frames: Array.from({ length: 20 }, (_, k) => lattice([2, 2], 0.1).map((x) => x + k / 64)),
  };
  const dataset = await writeDataset(scratch(), flowIn(box([1, 1]), 0.1), [
    drifting,
    still([3, 3], 7),
    still([4, 4], 9),
  ]);
  const run = await rollout({ dataset, model: coasting(), out: scratch(), steps: 3 });
  expect(run.windows.map((w) => [w.trajectory, w.firstFrame, w.particles])).toEqual([
    ["00000", 0, 4],
    ["00000", 9, 4],
    ["00002", 0, 16],
  ]);
  expect(run.warnings.join()).toMatch(/fewer than 9 frames/);
  expect(run.metrics.mse).toBeLessThan(1e-12);
  expect(largestGap((await positionsOf(run, "00001")).slice(-8), drifting.frames[17])).toBeLessThan(1e-6);
  expect(
    (await rollout({ dataset, model: coasting(), out: scratch(), steps: 3, trajectories: 2 })).windows,
  ).toHaveLength(2);
  expect(await refusal(() => rollout({ dataset, model: coasting(), out: scratch(), steps: 15 }))).toMatch(
    /test\.h5: 15 steps need 21 frames.*at most 14/,
  );
});

describe("a blow-up ends the window cleanly and names the step", () => {
  test("runaway speed", async () => {
    // The move at step k is k Δt² g = 0.12 k, which passes half the box at k = 5.
    const dataset = await writeDataset(scratch(), flowIn(box([1, 1]), 0.1), [still([10, 10], 20)]);
    const run = await rollout({ dataset, model: coasting({ force: "raw" }), externalForce: "12,0", out: scratch() });
    expect(run.verdict.blowUp).toEqual({
      window: 0,
      step: 5,
      cause: "particle 0 crosses more than half the domain in one step",
    });
    expect(await positionsOf(run)).toHaveLength((6 + 4) * 200);
    expect(Object.values(run.metrics).every(Number.isFinite)).toBe(true);
    expect((await exportRun({ run })).files).toHaveLength(6 + 4 + 1);
  });

  test("flight from an open box", async () => {
    const dataset = await writeDataset(scratch(), flowIn(box([1, 1], false), 0.1), [still([10, 1], 40)]);
    const run = await rollout({
      dataset,
      model: coasting({ force: "raw", inputs: { bounds: true } }),
      externalForce: "0,-1",
      out: scratch(),
    });
    // 0.05 - 0.01 k (k + 1)/2 passes -1 at k = 15, give or take the jitter.
    expect([14, 15]).toContain(run.verdict.blowUp.step);
    expect(run.verdict).toMatchObject({
      leakedParticles: 10,
      blowUp: { cause: expect.stringMatching(/left the domain/) },
    });
  });

  test("weights that overflow", async () => {
    const run = await rollout({ ...pair("gns-tgv2d"), model: randomModel({}, Infinity) });
    expect(run.verdict.text).toMatch(/blew up at step 1: particle 0 has no finite position/);
    expect((await openRun(run.path)).metrics.sinkhorn).toBeNull();
  });

  test("a collapse onto one point", async () => {
    // After one step the fluid is 16 times too dense, which the graph of the second step cannot hold.
    const start = lattice([100, 100], 0.01);
    const frames = Array.from({ length: 20 }, (_, k) => start.map((x) => 0.5 + (x - 0.5) * (1 - Math.min(k, 5) / 8)));
    const dataset = await writeDataset(scratch(), flowIn(box([1, 1]), 0.01), [
      { types: new Int32Array(10_000), frames },
    ]);
    const run = await rollout({ dataset, model: coasting(), out: scratch() });
    expect(run.verdict.blowUp).toMatchObject({ step: 2, cause: expect.stringMatching(/clump/) });
    expect(heap.memory.buffer.byteLength).toBeLessThan(500e6);
  });
});

describe("a model that does not fit is refused", () => {
  test.each([
    ["gns-tgv3d", "tgv2d", /3D model, and the data is 2D/],
    ["segnn-tgv3d", "tgv2d", /3D model, and the data is 2D/],
    ["gns-rpf2d", "tgv2d", /takes the external force as an input/],
    ["segnn-dam2d", "tgv2d", /takes the external force as an input/],
  ])("%s on %s", async (model, name, message) => {
    expect(await refusal(() => rollout({ ...pair(model), dataset: reference("cases", name) }))).toMatch(message);
  });

  test.each([
    [{ inputs: { bounds: true } }, "tgv2d", /data is periodic/],
    [{ trainedOn: "LDC" }, "rpf2d", /trained on LDC without an external force/],
    [{ force: "smooth" }, "tgv2d", /none to add back/],
    [{ architecture: "segnn", inputs: { types: false } }, "dam2d", /only one type/],
  ])("%j on %s", async (spec, name, message) => {
    expect(await refusal(() => rollout({ ...pair(`gns-${name}`), model: randomModel(spec) }))).toMatch(message);
  });

  test("a periodic model on open data", async () => {
    const dataset = copyOf("cases/dam2d");
    editJson(join(dataset, "metadata.json"), { periodic_boundary_conditions: [false, false] });
    expect(await refusal(() => rollout({ ...pair("gns-dam2d"), dataset }))).toMatch(/not periodic/);
  });

  test("but one from another case with the same inputs runs, with a warning", async () => {
    const run = await rollout({ ...pair("gns-dam2d"), dataset: reference("cases/rpf2d"), steps: 1 });
    expect(run.warnings).toEqual([expect.stringMatching(/trained on DAM and the data is RPF/)]);
  });
});

describe("the output folder", () => {
  test("keeps other files, and another result unless told to replace it", async () => {
    const options = { ...pair("gns-dam2d"), steps: 1 };
    writeFileSync(join(options.out, "notes.txt"), "mine");
    const first = await rollout(options);
    expect(await rollout(options)).toEqual(first);
    expect(await refusal(() => rollout({ ...options, alpha: 0.02 }))).toMatch(/other inputs or settings.*`overwrite`/);
    expect(await openRun(options.out)).toEqual(first);
    expect((await rollout({ ...options, alpha: 0.02, overwrite: true })).relaxation).toEqual({
      alpha: 0.02,
      loops: 1,
      beta: 0,
    });
    expect(readdirSync(options.out).sort()).toEqual([
      "metrics.csv",
      "notes.txt",
      "reference.h5",
      "rollout.h5",
      "run.json",
      "series.json",
    ]);
  });

  test("never replaces a file that is not ours", async () => {
    const options = pair("gns-dam2d");
    writeFileSync(join(options.out, "metrics.csv"), "mine");
    expect(await refusal(() => rollout(options))).toMatch(/metrics\.csv: This file is in the way/);
    expect(readFileSync(join(options.out, "metrics.csv"), "utf8")).toBe("mine");
  });

  test("an edited manifest cannot have files outside it removed", async () => {
    const parent = scratch();
    const options = { ...pair("gns-dam2d"), steps: 1, out: join(parent, "run"), overwrite: true };
    await rollout(options);
    writeFileSync(join(parent, "keep"), "mine");
    editJson(join(options.out, "run.json"), { files: ["../keep", ".."] });
    await rollout(options);
    expect(existsSync(join(parent, "keep"))).toBe(true);
  });

  test("is gone after a cancel, as is the job's memory", async () => {
    const out = join(scratch(), "run");
    const before = heap.bytesInUse;
    const stop = new AbortController();
    await expect(
      rollout({ ...pair("gns-dam2d"), out }, { signal: stop.signal, onProgress: () => stop.abort() }),
    ).rejects.toThrow(/abort/);
    expect([existsSync(out), heap.bytesInUse]).toEqual([false, before]);
  });
});
