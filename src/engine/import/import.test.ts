import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import {
  copyOf,
  editJson,
  hasOutsideData,
  loadCase,
  outsideData,
  ROOT,
  reference,
  refusal,
  scratch,
  withHdf5,
} from "../../../test/files.ts";
import { block, blocks, folderOf, imported, positionsIn, series, table } from "../../../test/frames.ts";
import { permutation } from "../base/random.ts";
import { checkDataset, exportRun, InputError, importData, info, openModel, rollout, train, tune } from "../index.ts";
import { fileGroupOf } from "./series/names.ts";

test.each(["tgv2d", "rpf2d", "dam2d", "tgv3d"])(
  "%s, from its positions and types alone, gets the spacing, periods and statistics of its metadata",
  async (name) => {
    const { flow } = await loadCase(name);
    const found = await imported({ "frames.h5": readFileSync(reference("cases", name, "test.h5")) });
    expect(found.dx / flow.dx).toBeCloseTo(1, 2);
    expect(found.types).toEqual((await info(reference("cases", name))).types);
    for (const [axis, periodic] of found.periodic.entries()) {
      if (periodic)
        expect((found.bounds[axis][1] - found.bounds[axis][0] - flow.domain.upper[axis]) / flow.dx).toBeCloseTo(0, 1);
      expect(found.velocity.std[axis] / flow.velocity.std[axis]).toBeCloseTo(1, 2);
    }
    expect(found.periodic[0]).toBe(name !== "dam2d");
    expect(found.warnings.join()).not.toMatch(/jump|density|neighbour|outside/);
  },
);

test("names are ordered by their numbers", () => {
  const order = (...names) => fileGroupOf(names).members.map(({ files }) => files.join(" "));
  expect(order("a10.vtk", "a2.vtk", "a1.vtk")).toEqual(["a1.vtk a2.vtk a10.vtk"]);
  expect(order("t0.5.csv", "t1.csv", "t0.25.csv")).toEqual(["t0.25.csv t0.5.csv t1.csv"]);
  expect(order("d0.10.csv", "d0.2.csv", "d0.1.csv")).toEqual(["d0.1.csv d0.2.csv d0.10.csv"]);
  expect(order("r_1_f_0.vtk", "r_0_f_1.vtk", "r_0_f_0.vtk", "r_1_f_1.vtk")).toEqual([
    "r_0_f_0.vtk r_0_f_1.vtk",
    "r_1_f_0.vtk r_1_f_1.vtk",
  ]);
  expect(order("s20_t0.2.csv", "s100_t1.csv", "s10_t0.1.csv")).toEqual(["s10_t0.1.csv s20_t0.2.csv s100_t1.csv"]);
  expect(() => order("a1.csv", "a01.csv")).toThrow(/same number as/);
});

test("particles are matched by id, and a series is cut in time", async () => {
  const shuffled = (rows, k) => (k === 0 ? rows : Array.from(permutation(`${k}`, 100), (i) => rows[i]));
  const made = await imported(blocks(25, "Étape #.CSV", shuffled), { dt: 0.5, externalForce: "0,-2" });
  expect(made).toMatchObject({
    dx: 0.1,
    frameTime: 0.5,
    externalForce: "0,-2",
    warnings: [],
    splits: { train: { frames: 11 }, valid: { frames: 7 }, test: { frames: 7 } },
  });
  expect(await positionsIn(made)).toEqual(Float32Array.from([18, 19, 20, 21, 22, 23, 24].flatMap(block).flat()));
  expect(made.velocity.mean[0]).toBeCloseTo(0.003, 6);
});

test("fluid and boundary files in the xz plane, in millimetres far from the origin, come back out where they were", async () => {
  const place = ([x, y]) => [5000 + 1000 * x, 7, -300 + 1000 * y];
  const floor = Array.from({ length: 14 }, (_, i) => [0.1 * i - 0.05, -0.05]);
  const header = "x [mm],y [mm],z [mm]";
  const files = {
    ...series(21, "PartFluid_#.csv", (k) => table(header, block(k).map(place))),
    "Bound.csv": table(header, floor.map(place)),
    "Run.csv": "a;b\n1;2",
  };
  const made = await imported(files, { dt: 0.1, externalForce: "0,0,-9810" });
  expect(made).toMatchObject({
    dim: 2,
    dx: 100,
    types: { fluid: 100, wall: 14 },
    plane: { axis: 1, at: 7 },
    externalForce: "0,-9810",
    bounds: [
      [4900, 6300],
      [-400, 700],
    ],
  });
  expect(made.warnings).toEqual([expect.stringMatching(/left out: Run.csv/)]);

  const model = await train({ dataset: made.path, layers: 1, width: 4, steps: 2, out: scratch() });
  const run = await rollout({ dataset: made.path, model: model.path, out: scratch() });
  const { files: exported } = await exportRun({ run, format: "csv" });
  expect(readFileSync(exported[0], "utf8").split("\n")[1].split(",").slice(0, 3).map(Number)).toEqual(
    place(block(14)[0]).map((x) => expect.closeTo(x, 2)),
  );
});

test("folders are trajectories, a .pvd gives the times, and our own exports come back", async () => {
  const runs = Object.assign({}, ...[1, 2, 3, 4, 10].map((run) => blocks(7 + run, `run${run}/f#.csv`)));
  expect((await imported(runs)).splits).toEqual({
    train: { trajectories: 3, frames: 8 },
    valid: { trajectories: 1, frames: 11 },
    test: { trajectories: 1, frames: 17 },
  });
  expect((await imported({ ...blocks(8, "test/f#.csv"), ...blocks(9, "train/f#.csv") })).splits).toMatchObject({
    train: { frames: 9 },
    test: { frames: 8 },
  });

  const run = await rollout({
    dataset: reference("cases/dam2d"),
    model: reference("checkpoints/gns-dam2d"),
    out: scratch(),
  });
  for (const format of ["vtp", "vtk", "csv"]) {
    const made = await importData({ paths: (await exportRun({ run, format, reference: true })).path, out: scratch() });
    expect([made.frameTime, made.types, await positionsIn(made)]).toEqual([
      0.15,
      { fluid: 200, wall: 152, other: 0 },
      await positionsIn({ path: reference("cases/dam2d") }),
    ]);
  }
});

test("types of an unknown numbering are told by their motion, and can be corrected", async () => {
  const files = series(3, "f#.csv", (k) =>
    table(
      "x,y,type",
      block(k).map((xy, i) => (i < 10 ? [...block(0)[i], 2] : [...xy, 1])),
    ),
  );
  const guessed = await imported(files);
  expect([guessed.types, guessed.warnings.join()]).toEqual([
    { fluid: 90, wall: 10, other: 0 },
    expect.stringMatching(/guessed: type 1 is fluid, type 2 is wall/),
  ]);
  expect((await imported(files, { types: "2=none" })).particles).toBe(90);
  expect(await refusal(() => imported(files, { types: "7=wall" }))).toMatch(/No particle has the type 7/);
});

test.each([
  [
    "NaN",
    blocks(9, "f#.csv", (rows, k) => (k === 5 ? rows.with(3, [3, "nan", 0]) : rows)),
    {},
    /Particle 3 of frame 5 \(f5.csv\) has a position that is NaN.*loses 4 frames/,
  ],
  ["a wrong dx", blocks(3), { dx: 0.2 }, /At dx = 0.2 the fluid's rest density is [34].*Try dx = 0\.1/],
  ["a small radius", blocks(3), { radius: 0.05 }, /has 0 neighbours within the radius of 0.05/],
  [
    "a jump",
    blocks(6, "f#.csv", (rows, k) => (k > 3 ? rows.with(0, [0, 0.3, 0.58]) : rows)),
    {},
    /jump in 2 frames, first 1 particle .* in frame 4 \(f4.csv\)/,
  ],
  [
    "a missing frame",
    Object.fromEntries(Object.entries(blocks(6)).toSpliced(3, 1)),
    {},
    /not evenly spaced: frame 3 \(f4.csv\)/,
  ],
  ["wrong bounds", blocks(3), { bounds: [0, 0.5, 0, 1] }, /outside the bounds/],
])("the data check warns of %s", async (_, files, options, warning) => {
  const { path, warnings } = await imported(files, options);
  expect(warnings.join()).toMatch(warning);
  expect((await info(path)).warnings).toEqual(warnings);
});

test("a finished dataset can be checked too", async () => {
  expect(await checkDataset({ dataset: reference("cases/tgv2d") })).toMatchObject({
    frames: 33,
    restDensity: expect.closeTo(1, 1.7),
    warnings: [],
  });
  const copy = copyOf("cases/tgv2d");
  editJson(join(copy, "metadata.json"), { dx: 0.03 });
  await withHdf5(join(copy, "valid.h5"), "a", (file) =>
    file.get("00000/position").write_slice(
      [
        [4, 5],
        [2, 3],
        [0, 1],
      ],
      Float32Array.of(Number.NaN),
    ),
  );
  expect((await checkDataset({ dataset: copy })).warnings.join()).toMatch(
    /valid.h5: 00000\/position is NaN at frame 4, particle 2.*rest density is 0\./,
  );
});

test.each([
  [
    blocks(5, "f#.csv", (rows, k) => rows.slice(Number(k !== 3))),
    {},
    /f3.csv: Frame 3 has 100 particles, and the first has 99/,
  ],
  [
    blocks(5, "f#.csv", (rows, k) => (k === 2 ? rows.with(1, [7, 0, 0]) : rows)),
    {},
    /f2.csv: Frame 2 has the id 7 twice/,
  ],
  [blocks(2, "f#.csv", (rows) => rows.with(1, [7, 0, 0])), {}, /f0.csv: Frame 0 has the id 7 twice/],
  [blocks(3, "f#.csv", (rows, k) => (k ? rows.with(1, [700, 0, 0]) : rows)), {}, /Frame 1 has a particle with id 700/],
  [
    { ...blocks(3, "ref#.csv"), ...blocks(3, "pred#.csv") },
    {},
    /several series.*pred#.csv, ref#.csv. Choose what each is with `fluid`/,
  ],
  [{ ...blocks(3, "fluid#.csv"), ...blocks(2, "wall#.csv") }, {}, /fluid#.csv has 3 frames, and wall#.csv has 2/],
  [blocks(3), { externalForce: "0,-1" }, /means nothing without the time between frames/],
  [blocks(3), { periodic: "z" }, /Give none, or some of x,y/],
  [
    {
      "far.csv": table(
        "x,y",
        block(0).map(([x, y]) => [x + 5e5, y]),
      ),
    },
    { dx: 0.1 },
    /float32 cannot resolve/,
  ],
  [
    { "a.pvd": '<VTKFile><Collection><DataSet timestep="0" file="../../etc/passwd"/></Collection></VTKFile>' },
    {},
    /not in its folder or below it/,
  ],
  [{ "notes.txt": "Nothing here." }, {}, /No line names the columns/],
])("what cannot be imported is refused, and nothing is left: %#", async (files, options, message) => {
  const out = join(scratch(), "new");
  expect(await refusal(() => imported(files, { ...options, out }))).toMatch(message);
  expect(existsSync(out)).toBe(false);
});

test("of several series, the chosen ones are taken, and another import is not replaced unasked", async () => {
  const files = { ...blocks(3, "ref#.csv"), ...blocks(4, "pred#.csv"), "box.csv": "x,y\n0,-0.05" };
  const { path: out, types } = await imported(files, { fluid: ["REF"], wall: ["box"] });
  expect(types).toEqual({ fluid: 100, wall: 1, other: 0 });
  expect(await refusal(() => imported(blocks(25), { out }))).toMatch(/made from other inputs/);
  await imported(blocks(25), { out, overwrite: true, dt: 1, externalForce: "1,0" });
  await imported(blocks(2), { out, overwrite: true });
  expect(readdirSync(out).sort()).toEqual(["import.json", "metadata.json", "test.h5"]);
});

test("an import stored in format 1 opens with its plane, its periodic axis, its force and its warnings", async () => {
  expect(await info(join(ROOT, "test/stored/v1/import"))).toMatchObject({
    plane: { axis: 1, at: 2 },
    periodic: [true, false],
    externalForce: "sin(y),0",
    warnings: [/periodic/, /too short/, /too few/].map((pattern) => expect.stringMatching(pattern)),
  });
});

describe("an archive", () => {
  const entriesOf = (prefix, ...parts) =>
    Object.fromEntries(
      readdirSync(reference(...parts)).map((name) => [prefix + name, readFileSync(reference(...parts, name))]),
    );
  const zipOf = (bytes) => join(folderOf({ "a b.zip": bytes }), "a b.zip");
  const unzipped = (bytes, options) => importData({ paths: zipOf(bytes), out: scratch(), ...options });
  const frames = zipSync(
    Object.fromEntries(Object.entries(blocks(3, "run/f#.csv")).map(([name, text]) => [name, Buffer.from(text)])),
    { mtime: "2020-01-01" },
  );

  test("of a published dataset or checkpoint is unpacked as it is", async () => {
    const dataset = zipSync({ ...entriesOf("2D_RPF/", "cases/rpf2d"), "__MACOSX/2D_RPF/._test.h5": new Uint8Array(3) });
    expect({ ...(await unzipped(dataset)), path: "" }).toEqual({
      ...(await info(reference("cases/rpf2d"))),
      path: "",
      typeChoices: [],
    });
    expect((await unzipped(dataset, { externalForce: "sin(y),0" })).externalForce).toBe("sin(y),0");
    const model = await unzipped(
      zipSync({
        ...entriesOf("gns/best/", "checkpoints/gns-rpf2d/best"),
        ...entriesOf("gns/", "checkpoints/gns-dam2d/best"),
      }),
    );
    expect((await openModel(model.path)).fingerprint).toBe(
      (await openModel(reference("checkpoints/gns-rpf2d"))).fingerprint,
    );
  });

  test.each(["../out.csv", "/tmp/out.csv", "a/../../out.csv", "..\\out.csv", "C:/out.csv"])(
    "with the entry %s is refused",
    async (name) => {
      const out = join(scratch(), "deep/er");
      expect(await refusal(() => unzipped(zipSync({ [name]: Buffer.from("x,y\n0,0\n1,1") }), { out }))).toMatch(
        /would land outside the folder/,
      );
      expect(readdirSync(dirname(dirname(out)))).toEqual([]);
    },
  );

  test("that claims to be huge is refused by its listing, and one that outgrows its claim is stopped", async () => {
    const claiming = (count, size) => {
      const bytes = Buffer.from(zipSync(series(count, "f#.csv", () => new Uint8Array(5000))));
      for (const { index } of bytes.toString("latin1").matchAll(/PK\cA\cB/g)) bytes.writeUInt32LE(size, index + 24);
      return refusal(() => unzipped(bytes));
    };
    expect(await claiming(60, 4e9)).toMatch(/would unpack to over 200 GB/);
    expect(await claiming(1, 10)).toMatch(/damaged.*too many bytes/);
  });

  test("that is cut short or changed gives the same frames or a clear error", async () => {
    const expected = await positionsIn(await unzipped(frames));
    await fc.assert(
      fc.asyncProperty(fc.nat(frames.length - 1), fc.nat(255), async (at, flip) => {
        const outcome = await unzipped(
          flip < 30 ? frames.subarray(0, at) : frames.map((byte, k) => (k === at ? byte ^ flip : byte)),
        ).catch((error) => error);
        if (outcome instanceof Error)
          expect([outcome instanceof InputError, outcome.path], outcome.stack).toEqual([
            true,
            expect.stringContaining("a b.zip"),
          ]);
        else expect(await positionsIn(outcome)).toEqual(expected);
      }),
      { numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
    );
  });
});

describe.skipIf(!hasOutsideData)("other people's files", () => {
  const sample = (name) => outsideData("public-samples", name);

  // The figures are what VTK 9.7, h5py and NumPy read: the sum of each axis over the last frame.
  test.each([
    ["vtk-lagrangebench-ht2d", 0.02, [500, 450], [475.3267, 179.7226]],
    ["splishsplash/fluid_250_particles.vtu", expect.any(Number), [250, 0], [716.5814, 87.8048, 150.002]],
    ["splishsplash/double_dam_break_frame_01_4732_particles.vtk", 0.05, [4732, 0], [0.0, 1774.4536, 0.0]],
    ["jaxsph-h5", 0.05, [36, 276], [208.2028, 194.5688]],
    ["dualsphysics-csv", 0.02, [4416, 2465], [7358.8, 6940.0]],
  ])("%s opens with the right coordinates", async (name, dx, types, sums) => {
    const made = await importData({ paths: sample(name), out: scratch() });
    const last = (await positionsIn(made)).slice(-made.particles * made.dim);
    expect([made.dx, made.types.fluid, made.types.wall]).toEqual([dx, ...types]);
    expect(sums.map((_, axis) => last.reduce((sum, x, k) => sum + (k % made.dim === axis ? x : 0), 0))).toEqual(
      sums.map((sum) => expect.closeTo(sum, 3)),
    );
  });

  test("the channel's 26 frames go through import, training, tuning and export", async () => {
    const { path: dataset, ...made } = await importData({
      paths: sample("vtk-lagrangebench-ht2d"),
      dt: 0.0045,
      externalForce: "2.3,0",
      out: scratch(),
    });
    expect(made).toMatchObject({
      periodic: [true, false],
      bounds: [
        [0, 1],
        [-0.02, 0.4],
      ],
      warnings: [expect.stringMatching(/inlet and an outlet/)],
    });
    const { path: model } = await train({ dataset, layers: 2, width: 16, steps: 100, out: scratch() });
    const tuning = await tune({ dataset, model, extrapolate: true, steps: 20, out: scratch() });
    expect(tuning.test.tuned.densityMae).toBeLessThan(tuning.test.baseline.densityMae / 2);
    expect((await exportRun({ run: tuning.path })).files).toHaveLength(27);
  });
});

test("a lid that wraps around makes its axis periodic, and is not taken for an inlet", async () => {
  const run = await rollout({
    dataset: "cavity",
    model: "cavity",
    steps: 16,
    trajectories: 1,
    sinkhornEvery: 10,
    out: scratch(),
  });
  const { path } = await exportRun({ run, reference: true });
  const made = await importData({ paths: path, out: scratch() });
  expect(made.periodic).toEqual([true, false]);
  expect(made.warnings.join()).not.toMatch(/inlet/);
});
