// The same small flow in the formats of other programs, and a solver's whole folder.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOf, editJson, readGroup, reference, refusal, scratch, withHdf5 } from "../../../test/files.ts";
import { block, folderOf, imported, positionsIn, series, table } from "../../../test/frames.ts";
import { exportRun, importData, info, train, tune } from "../index.ts";

const floor = Array.from({ length: 14 }, (_, i) => [0.1 * i - 0.05, -0.05]);
const flowAt = (k) => [...block(k), ...floor];
const written = (name) => importData({ paths: reference("written", name), out: scratch() });

async function expectTheFlow(made) {
  const positions = await positionsIn(made);
  const paths = (at) =>
    Array.from({ length: 114 }, (_, i) => String([0, 1, 2].flatMap((k) => at(k, i)).map((x) => x.toFixed(4)))).sort();
  expect(paths((k, i) => [...positions.slice(2 * (114 * k + i), 2 * (114 * k + i + 1))])).toEqual(
    paths((k, i) => flowAt(k)[i]),
  );
  expect(made.types).toEqual({ fluid: 100, wall: 14, other: 0 });
}

test.each(["ghosts", "steps.vtkhdf", "test.tfrecord"])("%s gives the flow that was written to it", async (name) => {
  await expectTheFlow(await written(name));
});

test("a TFRecord has a trajectory in each record, and any changed byte is found", async () => {
  expect(await written("test.tfrecord")).toMatchObject({ solver: "GNS", splits: { test: { trajectories: 2 } } });
  const bytes = readFileSync(reference("written/test.tfrecord"));
  for (const content of [
    bytes.subarray(0, -9),
    ...[3, 9, 900, bytes.length - 1].map((at) => bytes.with(at, bytes[at] ^ 1)),
  ])
    expect(await refusal(() => imported({ "test.tfrecord": content }))).toMatch(/test.tfrecord: This file is damaged/);
});

const dump = (k, columns, box, place) =>
  `ITEM: TIME\n${0.25 * k}\nITEM: TIMESTEP\n${100 * k}\nITEM: NUMBER OF ATOMS\n114\nITEM: BOX BOUNDS ${box}\nITEM: ATOMS id type ${columns}\n${flowAt(
    k,
  )
    .map((point, i) => `${i + 1} ${i < 100 ? 1 : 2} ${place(point).join(" ")}\n`)
    .sort((a, b) => (k % 2 ? a.localeCompare(b) : 0))
    .join("")}`;
const BOX = "ff ff pp\n-1 3\n-1 1\n-0.5 0.5";

test.each(
  Object.entries({
    "of all steps": { "dump.tank": [0, 1, 2].map((k) => dump(k, "x y z", BOX, ([x, y]) => [x, y, 0])).join("") },
    "of each step, from Windows": series(3, "dump.#00", (k) =>
      dump(k, "xu yu", BOX, (point) => point).replaceAll("\n", "\r\n"),
    ),
    "scaled to a tilted box": series(3, "t#.lammpstrj", (k) =>
      dump(k, "xs ys zs", "xy xz yz ff ff pp\n-1 4 1\n-1 1 0\n-0.5 0.5 0", ([x, y]) => [
        (x + 1 - (y + 1) / 2) / 4,
        (y + 1) / 2,
        0.5,
      ]),
    ),
  }),
)("a LAMMPS dump %s gives the flow", async (_, files) => {
  const made = await imported(files);
  await expectTheFlow(made);
  expect(made).toMatchObject({ solver: "LAMMPS", frameTime: 0.25 });
});

test("a dump that is cut short is refused", async () => {
  const text = dump(0, "x y", BOX, (point) => point).slice(0, -60);
  expect(await refusal(() => imported({ "a.dump": text }))).toMatch(/a.dump: This dump is damaged or cut short/);
});

test("ParaView's raw bytes are types, a zero among them", async () => {
  const rowsAt = (k) => flowAt(k).map((point, i) => [i, i < 100 ? "\x03" : "\0", ...point]);
  await expectTheFlow(
    await imported(series(3, "a#.csv", (k) => table('"Idp","Type","Points:0","Points:1"', rowsAt(k)))),
  );
});

test("LagrangeBench's conversion of the GNS data opens without dx and write_every, and imports with its types", async () => {
  const copy = copyOf("cases/dam2d");
  editJson(join(copy, "metadata.json"), { dx: undefined, write_every: undefined });
  for (const split of ["train", "valid", "test"])
    await withHdf5(join(copy, `${split}.h5`), "a", (file) => {
      const types = file.get("00000/particle_type");
      types.write_slice(
        [[0, 352]],
        types.value.map((type) => (type === 0n ? 5n : 3n)),
      );
    });
  expect(await info(copy)).toMatchObject({
    dx: expect.closeTo(0.1, 2),
    frameTime: 0.0015,
    warnings: [expect.stringMatching(/no dx/)],
  });
  const { bounds } = await info(reference("cases/dam2d"));
  expect(await importData({ paths: copy, out: scratch() })).toMatchObject({ types: { fluid: 200, wall: 152 }, bounds });
});

test("a further parameter of force_fn has its default", async () => {
  const copy = copyOf("cases/dam2d");
  writeFileSync(
    join(copy, "force.py"),
    "g = 1\nt = 2\ndef force_fn(r, t, g: float = 3.0, *args):\n    return jnp.array([0, -g])\n",
  );
  expect((await info(copy)).externalForce).toBe("0,-3");
  writeFileSync(join(copy, "force.py"), "t = 2\ndef force_fn(r, t):\n    return jnp.array([0, -t])\n");
  expect(await refusal(() => info(copy))).toMatch(/never run/);
});

/** As PartVTK writes a 2D case: in the xz plane, sorted afresh in each frame. */
function partVtk(rows, k = 0) {
  const sorted = k % 2 ? rows.toReversed() : rows;
  const column = (name, at, type) => `${name} 1 ${rows.length} ${type}\n${sorted.map((row) => row[at]).join(" ")}\n`;
  const points = sorted.map(([x, z]) => `${x} 0 ${z}`).join("\n");
  return `# vtk DataFile Version 3.0\nvtk output\nASCII\nDATASET POLYDATA\nPOINTS ${rows.length} float\n${points}\nPOINT_DATA ${rows.length}\nFIELD FieldData 2\n${column("Idp", 2, "unsigned_int")}${column("Type", 3, "unsigned_char")}`;
}

test("DualSPHysics's folder, with a piston and lost particles, goes through import, guided training, tuning and export", async () => {
  const push = (k) => 0.0001 * k * k;
  const numbered = (points, from, type) => points.map((point, i) => [...point, from + i, type]);
  const column = (x) => Array.from({ length: 3 * 12 }, (_, i) => [x + 0.1 * (i % 3), 0.05 + 0.1 * Math.floor(i / 3)]);
  const bottom = Array.from({ length: 3 * 18 }, (_, i) => [0.1 * (i % 18) - 0.25, -0.05 - 0.1 * Math.floor(i / 18)]);
  const fixed = numbered([...bottom, ...column(1.05)], 0, 0);
  const piston = (k) => numbered(column(push(k) - 0.25), 100, 1);
  // The piston narrows the water, which rises.
  const water = (k) =>
    numbered(
      block(0).map(([x, y]) => [1 - (1 - x) * (1 - push(k)), y / (1 - push(k))]),
      200,
      3,
    );
  const stays = (k) => (row) => k < 12 || ![209, 299].includes(row[2]);
  const paths = folderOf({
    "Case_Bound.vtk": partVtk([...fixed, ...piston(0)]),
    "Case_Fluid.vtk": partVtk(water(0)),
    "Run.out": "",
    "data/Part_0000.bi4": "",
    ...series(30, "particles/PartFluid_00#.vtk", (k) => partVtk(water(k).filter(stays(k)), k)),
    ...series(30, "particles/PartPiston_00#.vtk", (k) => partVtk(piston(k), k)),
    ...series(30, "particles/PartFluidOut_00#.vtk", (k) => partVtk(water(k).filter((row) => !stays(k)(row)))),
    ...series(30, "surface/Slices_00#.vtk", () => partVtk(water(0).slice(0, 9))),
  });
  const made = await importData({ paths, dt: 0.1, externalForce: "0,0,-1", out: scratch() });
  expect(made).toMatchObject({ solver: "DualSPHysics", dx: 0.1, types: { fluid: 98, wall: 126, other: 0 } });
  expect(made.warnings).toEqual([
    expect.stringMatching(/^2 particles leave/),
    expect.stringMatching(/^36 particles of Case_Bound.vtk are in another series/),
  ]);
  expect(made.account.reduce((sum, { files }) => sum + files, 0)).toBe(124);
  const { particle_type: types } = await readGroup(join(made.path, "test.h5"), "00000");
  expect(Array.from(types).filter((type) => Number(type) === 2)).toHaveLength(36);

  const dataset = made.path;
  const { path: model } = await train({ dataset, model: "guided", layers: 1, width: 8, steps: 20, out: scratch() });
  const tuning = await tune({ dataset, model, alphas: [0.01], loopCounts: [1], betas: [0], out: scratch() });
  expect(tuning.test.tuned.mse).toBeLessThan((0.5 * made.dx) ** 2);
  expect((await exportRun({ run: tuning.path, format: "csv" })).files.length).toBeGreaterThan(0);
});
