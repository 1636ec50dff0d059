import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { editJson, ROOT, refusal, scratch } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { randomModel } from "../../../test/random-model.ts";
import { box, flowIn, lattice, writeDataset } from "../../../test/synthetic.ts";
import { exportRun, info, readSeries, rollout } from "../index.ts";

// A lattice drifts 0.02 per frame in x, across the periodic edge. The data stops at frame 5, and the model coasts on.
const at = (frame) => lattice([10, 10], 0.1).map((x, k) => (k % 2 ? x : (x + 0.02 * frame) % 1));
const frames = Array.from({ length: 16 }, (_, k) => at(Math.min(k, 5)));
const dataset = await writeDataset(scratch(), flowIn(box([1, 1]), 0.1), [
  { types: new Int32Array(100).fill(3, 99), frames },
]);
const run = await rollout({ dataset, model: randomModel({}, 0), out: scratch(), steps: 2 });

const ARRAYS = { Float32: Float32Array, Int32: Int32Array, float: Float32Array, int: Int32Array };
const typed = (type, bytes) => new ARRAYS[type](Uint8Array.from(bytes).buffer);

const readers = {
  vtp(path) {
    const text = readFileSync(path, "utf8");
    const arrays = [...text.matchAll(/type="(\w+)" Name="(\w+)"[^>]*"binary">([^<]*)/g)].map(([, type, name, data]) => {
      const bytes = Buffer.from(data, "base64");
      expect(bytes.readUInt32LE()).toBe(bytes.length - 4);
      return [name, typed(type, bytes.subarray(4))];
    });
    return { ...Object.fromEntries(arrays), time: Number(/"ascii">([^<]*)/.exec(text)[1]) };
  },
  vtk(path) {
    const bytes = readFileSync(path);
    const after = (header, length) =>
      Buffer.from(bytes.subarray(bytes.indexOf(header) + header.length).subarray(0, length));
    const read = (header, count, type) => typed(type, after(`${header} ${type}\n`, 4 * count).swap32());
    const field = (name, width, type) => [name, read(`\n${name} ${width} 100`, 100 * width, type)];
    const fields = [
      field("id", 1, "int"),
      field("type", 1, "int"),
      field("velocity", 3, "float"),
      field("density", 1, "float"),
      field("error", 1, "float"),
    ];
    return {
      ...Object.fromEntries(fields),
      Points: read("POINTS 100", 300, "float"),
      time: after("TimeValue 1 1 double\n", 8).readDoubleBE(),
    };
  },
  csv(path) {
    const [head, ...rows] = readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const columns = (...names) => rows.flatMap((row) => names.map((name) => Number(row[head.indexOf(name)])));
    const scalars = ["id", "type", "density", "error"].map((name) => [name, columns(name)]);
    return {
      ...Object.fromEntries(scalars),
      Points: columns("x", "y", "z"),
      velocity: columns("velocity_x", "velocity_y", "velocity_z"),
      time: columns("time")[0],
    };
  },
};

const each = (values) => Array.from({ length: 100 }, (_, i) => values(i)).flat();

test.each(["vtp", "vtk", "csv"])("%s carries position, id, type, velocity, density, error and time", async (format) => {
  const { files } = await exportRun({ run, format, out: scratch() });
  expect(files).toHaveLength(format === "csv" ? 16 : 18);
  const last = readers[format](files[7]);
  expect(last.time).toBe(0.7);
  expect(
    largestGap(
      last.Points,
      each((i) => [...at(7).slice(2 * i, 2 * i + 2), 0]),
    ),
  ).toBeLessThan(1e-6);
  expect(
    largestGap(
      last.velocity,
      each(() => [0.2, 0, 0]),
    ),
  ).toBeLessThan(1e-5);
  expect(
    largestGap(
      last.error,
      each(() => 0.04),
    ),
  ).toBeLessThan(1e-6);
  expect(
    largestGap(
      last.density,
      each(() => 1),
    ),
  ).toBeLessThan(1e-3);
  expect([[...last.id], [...last.type]]).toEqual([each((i) => i), each((i) => (i === 99 ? 3 : 0))]);
  for (const frame of [0, 3])
    expect(largestGap(readers[format](files[frame]).velocity, last.velocity)).toBeLessThan(1e-5);
});

test("each window's .pvd and .series give its frames their time in the trajectory", async () => {
  const pvd = readFileSync((await exportRun({ run })).files.at(-1), "utf8");
  const series = JSON.parse(readFileSync((await exportRun({ run, format: "vtk" })).files.at(-1), "utf8"));
  const times = [0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5];
  expect([...pvd.matchAll(/timestep="(.*?)".*file="(.*?)"/g)].map(([, time, name]) => [Number(time), name])).toEqual(
    times.map((time, k) => [time, `rollout_1_000${k}.vtp`]),
  );
  expect(series.files.map(({ time }) => time)).toEqual(times);
});

test("the solver's frames can be written beside the predicted ones, and a replaced series leaves no stale frames", async () => {
  const out = scratch();
  await exportRun({ run, out });
  const { files } = await exportRun({ run, out, reference: true, trajectories: 1 });
  expect(basename(files[7])).toBe("reference_0_0007.vtp");
  expect(
    largestGap(
      readers.vtp(files[7]).velocity,
      each(() => [0, 0, 0]),
    ),
  ).toBe(0);
  await exportRun({ run, out, trajectories: 1, overwrite: true });
  expect(readdirSync(out)).toHaveLength(2 * (8 + 2));
});

test("a run needs neither its dataset nor its place, and a newer or damaged one is explained", async () => {
  const moved = scratch();
  cpSync(run.path, moved, { recursive: true });
  rmSync(dataset, { recursive: true });
  expect((await exportRun({ run: moved, format: "csv" })).files).toHaveLength(16);
  editJson(join(moved, "run.json"), { inputFrames: 9 });
  expect(await refusal(() => exportRun({ run: moved, out: scratch() }))).toMatch(
    /rollout\.h5: 00000 is not the window/,
  );
  editJson(join(moved, "run.json"), { formatVersion: 99 });
  expect(await refusal(() => exportRun({ run: moved }))).toMatch(/format version 99.*Update/);
});

test("a tuning stored in format version 1 opens whole", async () => {
  const stored = join(ROOT, "test/stored/v1/tuning");
  const { request: _, ...manifest } = JSON.parse(readFileSync(join(stored, "tuning.json"), "utf8"));
  expect(await info(stored)).toMatchObject(manifest);
  expect((await readSeries(join(stored, "baseline"))).bands.sinkhorn.mean[0]).toBe(manifest.test.baseline.sinkhorn);
  expect((await exportRun({ run: stored, out: scratch() })).files).toHaveLength(6 + manifest.test.steps + 1);
});
