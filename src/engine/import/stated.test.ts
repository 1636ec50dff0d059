// What files state of time, box, bodies and units, in shapes other than those of test/reference/solver-layouts.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readGroup, refusal, scratch } from "../../../test/files.ts";
import { block, blocks, imported, positionsIn, series, table } from "../../../test/frames.ts";
import { exportRun, measure, predict, rollout } from "../index.ts";

const range = (count) => [...new Array(count).keys()];
const grid = (...counts) =>
  counts.reduce(
    (points, count) => points.flatMap((point) => range(count).map((k) => [...point, 0.1 * k + 0.05])),
    [[]],
  );
const near = (values) => Array.from(values, (x) => expect.closeTo(x, 5));
const factsOf = ({ facts }) =>
  Object.fromEntries(facts.map(({ setting, value, source }) => [setting, `${value}: ${source}`]));
const bodiesOf = ({ bodies }) =>
  Object.fromEntries(
    bodies.map(({ name, type, particles, moving }) => [
      name,
      `${particles} ${type}${moving ? `, ${moving} move` : ""}`,
    ]),
  );
const floor = range(14).map((i) => [0.1 * i - 0.05, -0.05]);

const dump = (step, kinds, box, header, rows) =>
  `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${rows.length}\nITEM: BOX BOUNDS ${kinds}\n${box.map((edges) => edges.join(" ")).join("\n")}\nITEM: ATOMS ${header}\n${rows.map((row, i) => [i + 1, ...row].join(" ")).join("\n")}\n`;

test("frames at uneven times are resampled, also across a periodic edge", async () => {
  const times = [0, 0.8, 2.1, 2.9, 4.2, 5, 5.9, 7.2, 8];
  const at = (t) => block(0).map(([x, y]) => [(x + 0.004 * t * t * (1 + y)) % 1, y]);
  const made = await imported(
    series(times.length, "f#.csv", (k) =>
      table(
        "x,y,t",
        at(times[k]).map((place) => [...place, times[k]]),
      ),
    ),
    { periodic: "x", bounds: [0, 1, 0, 1], idArray: "none" },
  );
  expect(made.warnings.join()).toMatch(/not evenly spaced.*resampled to \d+ frames/);
  const positions = await positionsIn(made);
  for (const k of [2, 4, 6])
    expect(Array.from(positions.slice(200 * k, 200 * (k + 1)))).toEqual(near(at(k * made.frameTime).flat()));
});

test("a restart in one table is kept once, and runs with other frame times get the longer", async () => {
  const run = (steps, gap = 1) =>
    table(
      "id,x,y,time",
      steps.flatMap((k) => block(k * gap).map((place, i) => [i, ...place, k * gap])),
    );
  const restarted = await imported({ "all.csv": run([0, 1, 2, 3, 4, 3, 4, 5, 6]) });
  expect(restarted.warnings.join()).toMatch(/as after a restart.*leaves out 2 frames/);
  expect(await positionsIn(restarted)).toEqual(await positionsIn(await imported(blocks(7))));

  const mixed = await imported({ "a/all.csv": run(range(9), 2), "b/all.csv": run(range(17)) });
  expect([mixed.frameTime, mixed.splits.test]).toEqual([2, { trajectories: 2, frames: 9 }]);
});

test("tables that are put end to end are frames, and bodies that count for themselves are not", async () => {
  const stacked = await imported({
    "all.csv": range(4)
      .map((k) => table("x,y", block(k)))
      .join(""),
  });
  expect([stacked.particles, stacked.splits.test.frames]).toEqual([100, 4]);
  const halves = table(
    "id,x,y",
    block(0).map((place, i) => [i % 50, ...place]),
  );
  expect((await imported({ "all.csv": halves })).particles).toBe(100);
});

test("a dump whose heading of the box is spoilt is refused, and its box is not guessed", async () => {
  const rows = grid(4, 4, 4).map((place) => [1, ...place]);
  const text = dump(0, "pp ff pp", Array(3).fill([0, 0.4]), "id type x y z", rows).replace("ITEM: BOX", "> ITEM: BOX");
  await expect(imported({ "a.dump": text }, {})).rejects.toThrow("follows the value of NUMBER OF ATOMS");
});

test("a dump's box wins in 3D, its unwrapped positions are wrapped, and a type that slides is a moving wall", async () => {
  const box = [
    [-0.2, 0.4],
    [-0.1, 0.8],
    [0, 0.5],
  ];
  const rowsAt = (k) =>
    grid(6, 7, 5).map(([x, y, z]) => [y < 0.1 ? 7 : y > 0.6 ? 3 : 5, x - 0.2 + 0.06 * k * (y - 0.05), y, z]);
  const text = `ITEM: UNITS\nsi\n${range(9)
    .map((k) => dump(50 * k, "pp ff pp", box, "id type xu yu zu", rowsAt(k)))
    .join("")}`;
  const made = await imported({ "dump.shear.gz": gzipSync(text) }, { dt: 0.1 });
  expect(made).toMatchObject({ dim: 3, periodic: [true, false, true], bounds: box });
  expect(bodiesOf(made)).toEqual({ "type 3": "30 moving", "type 5": "150 fluid", "type 7": "30 wall" });
  expect(factsOf(made)).toMatchObject({
    periodic: "x,z: read",
    units: "m: read",
    dt: "0.1 s: given",
    externalForce: "none: guessed",
  });
  expect(Math.max(...(await positionsIn(made)).filter((_, k) => k % 3 === 0))).toBeLessThanOrEqual(Math.fround(0.4));

  const growing = range(3).map((k) =>
    dump(k, "pp ff pp", box.with(0, [-0.2, 0.4 + 0.01 * k]), "id type x y z", rowsAt(0)),
  );
  expect((await imported({ "dump.npt": growing.join("") })).warnings.join()).toMatch(/periodic box changes along x/);
});

test("the axis of a vortex in 3D is fluid, and the floor under it a wall", async () => {
  const turned = ([x, y, z], k) => {
    const [u, v] = [Math.round(10 * x - 3.5) / 10, Math.round(10 * y - 3.5) / 10];
    const angle = z < 0.1 ? 0 : 0.05 * k * Math.exp(-10 * (u * u + v * v));
    return [u * Math.cos(angle) - v * Math.sin(angle), u * Math.sin(angle) + v * Math.cos(angle), z];
  };
  const made = await imported(
    series(5, "v#.csv", (k) =>
      table(
        "x,y,z",
        grid(7, 7, 6).map((place) => turned(place, k)),
      ),
    ),
  );
  expect(bodiesOf(made)).toEqual({ fluid: "245 fluid", walls: "49 wall" });
});

test("a name is only a hint, and a wall that carries a velocity moves, unless that is mirrored from the fluid", async () => {
  const lid = floor.map(([x]) => [x, 1.05]);
  const stirred = (k) => block(0).map(([x, y]) => [x + 0.03 * k * Math.sin(6 * y), y]);
  const files = series(6, "f#.csv", (k) =>
    table("x,y,u,v,V,type", [
      ...stirred(k).map((place) => [...place, 1, 0, 100, "tank oil"]),
      ...floor.map((place, i) => [...place, -0.01 * k * (i + 1), 0, 100, "water bed"]),
      ...lid.map((place) => [...place, Math.cos(k), 0, 100, "cover"]),
    ]),
  );
  const made = await imported(files);
  expect(bodiesOf(made)).toEqual({ "tank oil": "100 fluid", "water bed": "14 wall", cover: "14 moving" });
  expect(made.warnings.filter((warning) => /against its name/.test(warning))).toHaveLength(2);
  expect(bodiesOf(await imported(files, { types: "cover=wall" })).cover).toBe("14 wall");
});

function ply(rows, format, time) {
  const head = `ply\nformat ${format} 1.0\ncomment time ${time}\nelement vertex ${rows.length}\nproperty uchar red\nproperty double x\nproperty double y\nproperty float z\nelement face 0\nproperty list uchar int vertex_indices\nend_header\n`;
  if (format === "ascii") return head + rows.map(([x, y]) => `7 ${x} ${y} 0\n`).join("");
  const body = new DataView(new ArrayBuffer(21 * rows.length));
  for (const [i, place] of rows.entries())
    for (const [axis, x] of place.entries()) body.setFloat64(21 * i + 1 + 8 * axis, x, format.includes("little"));
  return Buffer.concat([Buffer.from(head), new Uint8Array(body.buffer)]);
}

test.each(["ascii", "binary_little_endian", "binary_big_endian"])(
  "a series of PLY files in %s gives the flow, and one that is cut short is refused",
  async (format) => {
    const files = series(3, "p_#.ply", (k) => ply(block(k), format, 0.25 * k));
    const made = await imported(files);
    expect([made.frameTime, await positionsIn(made)]).toEqual([0.25, await positionsIn(await imported(blocks(3)))]);
    expect(await refusal(() => imported({ ...files, "p_1.ply": files["p_1.ply"].slice(0, -60) }))).toMatch(
      /p_1.ply: This PLY file is damaged or cut short/,
    );
  },
);

test("gzipped tables give the same flow, and their faults name the file that was given", async () => {
  const files = Object.fromEntries(Object.entries(blocks(3)).map(([name, text]) => [`${name}.gz`, gzipSync(text)]));
  expect(await positionsIn(await imported(files))).toEqual(await positionsIn(await imported(blocks(3))));
  const withSecond = (bytes) => refusal(() => imported({ ...files, "f1.csv.gz": bytes }));
  expect(await withSecond(files["f1.csv.gz"].subarray(0, 200))).toMatch(
    /f1.csv.gz: This gzipped file is damaged or cut short/,
  );
  expect(await withSecond(gzipSync("id,x,y\n0,1"))).toMatch(/f1.csv.gz: Line 2 has 2 values/);
  const bomb = Buffer.concat(new Array(3000).fill(gzipSync(Buffer.alloc(2 ** 20, " "))));
  expect(await refusal(() => imported({ "dump.bomb.gz": bomb }))).toMatch(/dump.bomb.gz: It unpacks to over 52\d MB/);
});

test("a run that calms down is cut into splits that are alike, each on the run's own clock", async () => {
  const travelled = (k) => 0.3 * (1 - Math.exp(-k / 60));
  const files = series(200, "f#.csv", (k) =>
    table(
      "x,y,t",
      block(0).map(([x, y]) => [x + travelled(k) * (1 + y), y, 3 + 0.5 * k]),
    ),
  );
  const made = await imported(files);
  const { start_times: starts } = JSON.parse(readFileSync(join(made.path, "metadata.json"), "utf8")).scene;
  const speeds = [];
  for (const [split, times] of Object.entries(starts)) {
    let [distance, moves] = [0, 0];
    for (const [k, time] of times.entries()) {
      const { position } = await readGroup(join(made.path, `${split}.h5`), `0000${k}`);
      expect(position[0]).toBeCloseTo(0.05 + 1.05 * travelled(2 * (time - 3)), 5);
      distance += position.at(-200) - position[0];
      moves += position.length / 200 - 1;
    }
    speeds.push(distance / moves);
  }
  // Its last fifth is six times slower than the whole.
  expect(Math.max(...speeds) / Math.min(...speeds)).toBeLessThan(1.45);
  const { gauges } = await measure({ source: made.path, gauges: ["centre"] });
  expect(gauges[0].times[0]).toBe(starts.test[0]);
  const further = await predict({ dataset: made.path, model: "guide", duration: 1, out: scratch() });
  expect(further.scene.startTime + 0.5 * (further.windows[0].firstFrame + 5)).toBe(3 + 0.5 * 199);
});

test("water in millimetres presses on its named floor in newtons, and is exported where and when it was", async () => {
  const inMillimetres = (rows) => rows.map((place) => place.map((x) => 1000 * x));
  const sides = range(12).flatMap((k) => [-0.05, 1.05].map((x) => [x, 0.1 * k + 0.05]));
  const header = "x [mm],y [mm],t";
  const files = {
    ...series(8, "water_#.csv", (k) =>
      table(
        header,
        inMillimetres(grid(10, 6)).map(([x, y], i) => [x + 1e-3 * k * Math.sin(i), y, 2 + 0.01 * k]),
      ),
    ),
    "Floor plate.csv": table("x [mm],y [mm]", inMillimetres(floor.slice(0, 12))),
    "side walls.csv": table("x [mm],y [mm]", inMillimetres(sides)),
  };
  const out = join(scratch(), "made");
  const planned = await imported(files, { externalForce: "0,-9810", dryRun: true, out });
  expect([planned.dryRun, planned.path, existsSync(out)]).toEqual([true, out, false]);
  const made = await imported(files, { externalForce: "0,-9810" });
  expect([made.facts, made.bodies, made.dx]).toEqual([planned.facts, planned.bodies, 100]);
  expect(factsOf(made)).toMatchObject({ units: "mm: read", density: "1000 kg/m³: guessed", dt: "0.01 s: read" });

  const run = await rollout({ dataset: made.path, model: "guide", out: scratch() });
  for (const source of [made.path, run.path]) {
    const [load, height] = (await measure({ source, gauges: ["force:floor plate", "height:500"] })).gauges;
    expect([load.unit, load.times[0]]).toEqual(["N/m", 2]);
    expect(-load.values[2][1] / (1000 * 9.81 * 0.6)).toBeCloseTo(1, 1);
    expect(height.values[2]).toBeCloseTo(0.6, 1);
  }
  const exported = await exportRun({ run, format: "csv" });
  const [names, first] = readFileSync(exported.files[1], "utf8")
    .split("\n")
    .map((line) => line.split(","));
  expect([exported.lengthUnit, exported.bodies.toSorted(), names[0]]).toEqual([
    "mm",
    ["Floor plate", "side walls", "water"],
    expect.stringContaining("mm"),
  ]);
  expect(first.slice(0, 2).map(Number)).toEqual([50, 50].map((x) => expect.closeTo(x, 3)));
  const index = readFileSync((await exportRun({ run })).files.at(-1), "utf8");
  expect(index).toMatch(/timestep="2".*timestep="2.07"/s);
});
