import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { reference, refusal, scratch } from "../../../test/files.ts";
import { box, flowIn, lattice, writeDataset } from "../../../test/synthetic.ts";
import { exportRun, measure, rollout, simulate } from "../index.ts";
import { VorticityField } from "../sph/vorticity.ts";

async function simulated(fields) {
  const path = join(scratch(), "case.yaml");
  writeFileSync(path, JSON.stringify({ viscosity: 0.001, artificialViscosity: 0.1, ...fields }));
  return (await simulate({ case: path, out: scratch() })).path;
}

/** At every frame, each component is within 5% of the largest of the closed form's. */
async function expectReadings(source, expected, options = {}) {
  const { gauges } = await measure({ source, gauges: Object.keys(expected), ...options });
  expect(gauges.map(({ name }) => name)).toEqual(Object.keys(expected));
  for (const { name, values, times } of gauges) {
    const exact = [expected[name]].flat();
    const gaps = values.flatMap((reading) => [reading].flat().map((value, k) => Math.abs(value - exact[k])));
    expect([values.length, [values[0]].flat().length]).toEqual([times.length, exact.length]);
    expect(Math.max(...gaps) / Math.max(...exact.map(Math.abs)), name).toBeLessThan(0.05);
  }
}

describe("still water", async () => {
  const [length, depth, weight] = [1.07, 0.6, 9810];
  const pool = await simulated({
    ...{ size: [length, 1], walls: ["x", "y"], dx: 0.05, force: "0,-9.81", frames: [3, 3, 12] },
    fluid: [{ from: [0, 0], to: [length, depth] }],
    obstacles: [{ from: [0.4, 0.15], to: [0.65, 0.35] }],
  });

  test("in 2D has the closed form's height, pressure, loads and buoyancy, in the case's own coordinates", () =>
    expectReadings(
      pool,
      {
        "height:0.2": depth,
        "height:1.07": depth,
        "pressure:0.2,0.2": weight * 0.4,
        "pressure:1.07,0": weight * depth,
        "force:right": [(weight * depth ** 2) / 2, 0],
        "force:left": [(-weight * depth ** 2) / 2, 0],
        "force:bottom": [0, -weight * depth * length],
        "force:obstacle1": [0, weight * 0.05],
        "force:0.5,0.36": [0, weight * 0.05],
        "force:box1": [0, weight * 0.05],
        "moment:box1:0,0": weight * 0.05 * 0.525,
        "volume:0,0,0.3,1": 0.3 * depth,
        front: length,
        "profile:pressure:0.2,0,0.2,0.5": Array.from({ length: 11 }, (_, k) => weight * (depth - 0.05 * k)),
      },
      { density: 1000 },
    ));

  test("in 3D, with z up, has them too", async () => {
    const tank = await simulated({
      ...{ size: [0.8, 0.6, 0.9], walls: ["x", "y", "z"], dx: 0.1, force: "0,0,-1", frames: [3, 3, 4] },
      fluid: [{ from: [0, 0, 0], to: [0.8, 0.6, 0.6] }],
    });
    await expectReadings(tank, {
      "height:0.4,0.3": 0.6,
      "pressure:0.4,0.3,0.1": 0.5,
      "force:right": [0.18 * 0.6, 0, 0],
      "force:top": [0, 0.18 * 0.8, 0],
      "force:back": [0, 0, -0.6 * 0.48],
      "force:floor": [0, 0, -0.6 * 0.48],
      "moment:floor:0,0,0": [-0.3 * 0.6 * 0.48, 0.4 * 0.6 * 0.48, 0],
      centre: [0.4, 0.3, 0.3],
    });
  });

  test("is read beside the solver's in a run, and written as CSV, SVG and VTK fields", async () => {
    const run = await rollout({ dataset: pool, model: "guide", out: scratch() });
    const { gauges, files, notes } = await measure({
      source: run.path,
      gauges: ["force:right", "height:0.2"],
      out: scratch(),
    });
    const [force] = gauges;
    const own = (await measure({ source: pool, gauges: ["force:right"] })).gauges[0];
    expect([force.reference.values, own.reference, notes.length]).toEqual([own.values, undefined, 1]);
    expect(force.errors.peak).toBeCloseTo(force.peak.value / own.peak.value - 1, 12);
    const table = (path) =>
      Papa.parse(readFileSync(path, "utf8"), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
    expect(table(files[0])[11]).toMatchObject({
      time: force.times[11],
      force_x: expect.closeTo(force.values[11][0], 6),
      solver_force_x: expect.closeTo(own.values[11][0], 6),
    });
    expect(XMLValidator.validate(readFileSync(files[1], "utf8"))).toBe(true);

    const particles = table((await exportRun({ run, format: "csv" })).files[3]).filter(({ type }) => type === 0);
    const gaps = particles.map(({ y, pressure }) => Math.abs(pressure - 9.81 * (depth - y)));
    expect(Math.max(...gaps)).toBeLessThan(0.05 * 9.81 * depth);
  });

  test.each([
    ["heigth:1", /"heigth:1" is not a gauge. Did you mean height\?/],
    ["height:0,5", /not a gauge of a 2D flow. Give height:X. Numbers take a decimal point/],
    ["pressure:1", /Give pressure:X,Y/],
    ["pressure:1,1e999", /Give pressure:X,Y/],
    ["height:7", /lies outside the domain. Give x from -0.15 to 1.22/],
    ["force:obstacle2", /does not have. Choose from left, right, bottom, top, box1/],
    ["force:front", /does not have. Choose from left/],
    ["moment:box1", /Give moment:BODY:X,Y, .*one of left, right, bottom, top, box1/],
    ["profile:w:0,0,1,1", /u or v/],
  ])("the gauge %s is refused", async (gauge, message) => {
    expect(await refusal(() => measure({ source: pool, gauges: [gauge] }))).toMatch(message);
  });
});

test("water that turns as a rigid body has its velocity, and a pressure that grows with the radius squared", async () => {
  const [dx, rate] = [0.025, 0.5];
  const start = lattice([40, 40], dx, 0.1);
  const frames = Array.from({ length: 4 }, (_, frame) =>
    start.map((_, k) => {
      const [x, y] = [start[k & ~1] - 0.5, start[k | 1] - 0.5];
      const angle = Math.atan2(y, x) + 0.1 * rate * frame;
      return 1 + Math.hypot(x, y) * (k % 2 ? Math.sin(angle) : Math.cos(angle));
    }),
  );
  const inDisc = (_, k) => Math.hypot(start[k & ~1] - 0.5, start[k | 1] - 0.5) < 0.5;
  const disc = frames.map((frame) => frame.filter(inDisc));
  const types = new Int32Array(disc[0].length / 2);
  const source = await writeDataset(scratch(), flowIn(box([2, 2]), dx), [{ types, frames: disc }]);
  await expectReadings(source, { "velocity:1.3,1": [0, 0.3 * rate], "pressure:1,1": (-(rate ** 2) * 0.5 ** 2) / 2 });
});

test("a wave's front ignores a drop ahead of it, and a dry gauge says when the water arrives", async () => {
  const block = lattice([8, 6], 0.05);
  const frames = Array.from({ length: 9 }, (_, frame) =>
    Float32Array.from([...block.map((x, k) => (k % 2 ? x : x + 0.1 * frame)), 1.8, 0.5]),
  );
  const source = await writeDataset(scratch(), flowIn(box([2, 1], false), 0.05), [
    { types: new Int32Array(49), frames },
  ]);
  const [front, height, underDrop] = (await measure({ source, gauges: ["front", "height:0.85", "height:1.8"] })).gauges;
  expect(front.values).toEqual(frames.map((_, frame) => expect.closeTo(0.4 + 0.1 * frame, 5)));
  expect([height.arrival, height.peak.value, underDrop.arrival]).toEqual([0.5, expect.closeTo(0.3, 2), null]);
});

test.each([2, 3])("the curl of a linear flow in %iD is exact, at its edges too", (dim) => {
  const frame = lattice(new Array(dim).fill(6), 0.1, 0.2);
  const gradient = [
    [0.3, -1, 0.5],
    [2, 0.1, 0.7],
    [-0.4, 1.5, 0],
  ];
  const velocities = frame.map((_, k) =>
    gradient[k % dim].slice(0, dim).reduce((sum, slope, axis) => sum + slope * frame[k - (k % dim) + axis], 0),
  );
  using field = new VorticityField({
    domain: box(new Array(dim).fill(1), false),
    dx: 0.1,
    types: new Int32Array(6 ** dim),
  });
  const exact = dim === 2 ? [0, 0, 3] : [0.8, 0.9, 3];
  expect(Math.max(...field.of(frame, velocities).map((value, k) => Math.abs(value - exact[k % 3])))).toBeLessThan(0.01);
});

test("a flow with no walls has no load, and says so", async () => {
  expect(await refusal(() => measure({ source: reference("cases/tgv2d"), gauges: ["force:right"] }))).toMatch(
    /It has none/,
  );
});
