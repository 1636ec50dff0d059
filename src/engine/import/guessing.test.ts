// What an import works out from the particles themselves, for a solver that it has never seen.
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readGroup, reference, refusal } from "../../../test/files.ts";
import { block, blocks, imported, series, table } from "../../../test/frames.ts";
import { permutation } from "../base/random.ts";
import { InputError, openTrajectory } from "../index.ts";

const FRAMES = 8;
const floor = Array.from({ length: 14 }, (_, i) => [0.1 * i - 0.05, -0.05]);
const shuffled = (rows, seed) => Array.from(permutation(`${seed}`, rows.length), (i) => rows[i]);
const moved = (rows, by) => rows.map(([x, y]) => [x + by, y]);

/** Each particle's type and path, in an order that does not depend on the files'. */
async function pathsIn({ path, splits }) {
  const { position, particle_type: types } = await readGroup(join(path, "test.h5"), "00000");
  const paths = Array.from(
    types,
    (type, i) => `${type} ${position.filter((_, k) => Math.floor(k / 2) % types.length === i)}`,
  );
  return { splits, paths: paths.sort() };
}

const NAMES = [
  ({ step, piece }) => `fluid_${piece}_${step}`,
  ({ step, piece }) => `fluid_${String(100 * step).padStart(4, "0")}_${piece}`,
  ({ step, piece }) => `${["left", "middle", "right"][piece]} part ${step}`,
  ({ step, piece }) => `${(0.01 * step).toFixed(2)}/Étape_${piece}`,
  ({ step, piece }) => `rank${piece}/water_tank_fluid.${step}`,
  ({ step, piece }) => `p${piece}_t${(2.5e-5 * step).toExponential().replace("e-", "e-0")}`,
];

const layouts = fc.record({
  name: fc.nat(NAMES.length - 1),
  pieces: fc.integer({ min: 1, max: 3 }),
  // Bodies keep their particles, and ranks own a region or an arbitrary share.
  split: fc.constantFrom("bodies", "regions", "shares"),
  ids: fc.constantFrom(undefined, "id", "Serial no"),
  localIds: fc.boolean(),
  rowNumbers: fc.boolean(),
  shuffleFrom: fc.constantFrom(FRAMES, 1, 5),
  timed: fc.boolean(),
  wall: fc.constantFrom("boundary", "water_tank_wall", "geometry"),
});

function filesFor({ name, pieces, split, ids, localIds, rowNumbers, shuffleFrom, timed, wall }) {
  const files = { [`${wall}.csv`]: table("x,y", floor) };
  for (let step = 0; step < FRAMES; step++) {
    const rows = block(step).map((place, i) => ({ place, i }));
    const pieceOf = ({ place, i }) =>
      ({
        bodies: Math.floor((i * pieces) / 100),
        regions: Math.min(pieces - 1, Math.floor(place[0] * pieces + 0.035)),
        shares: i % pieces,
      })[split];
    for (let piece = 0; piece < pieces; piece++) {
      const own = rows
        .filter((row) => pieceOf(row) === piece)
        .map((row, k) => ({ ...row, id: localIds && split !== "regions" ? k : row.i }));
      const cells = (step >= shuffleFrom ? shuffled(own, step) : own).map(({ place, id }, row) => [
        ...place,
        ...(ids ? [id] : []),
        ...(rowNumbers ? [row] : []),
        ...(timed ? [0.01 * step] : []),
      ]);
      const header = ["x,y", ids, rowNumbers && "index", timed && "time"].filter(Boolean).join();
      files[`${NAMES[name]({ step, piece })}.csv`] = table(header, cells);
    }
  }
  return files;
}

test("however a flow is shuffled, split and named, it gives the same dataset, or without ids a clear refusal", async () => {
  const whole = await pathsIn(await imported({ ...blocks(FRAMES, "fluid#.csv"), "wall.csv": table("x,y", floor) }));
  await fc.assert(
    fc.asyncProperty(layouts, async (layout) => {
      const outcome = await imported(filesFor(layout)).catch((error) => error);
      if (!(outcome instanceof Error)) return void expect(await pathsIn(outcome)).toEqual(whole);
      expect([outcome instanceof InputError, outcome.remedy?.length > 0], outcome.stack).toEqual([true, true]);
      const keepsOrder = layout.shuffleFrom === FRAMES && (layout.split !== "regions" || layout.pieces === 1);
      expect(Boolean(layout.ids) || keepsOrder, outcome.message).toBe(false);
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 80) },
  );
});

const plain = (name, rowsAt, count = FRAMES) => series(count, name, (k) => table("x,y", rowsAt(k)));

test.each([
  ["all", (rows, k) => shuffled(rows, k)],
  ["two", (rows, k) => (k < 4 ? rows : rows.with(11, rows[23]).with(23, rows[11]))],
  ["a run of neighbouring", (rows, k) => (k < 1 ? rows : [...rows.slice(1, 8), rows[0], ...rows.slice(8)])],
])("a change of order among %s rows is refused, unless the order is vouched for", async (_, reorder) => {
  const files = plain("f#.csv", (k) => reorder(block(k), k));
  expect(await refusal(() => imported(files))).toMatch(
    /f\d.csv: Frame \d has .* their order has changed.*`idArray` to none/,
  );
  expect((await imported(files, { idArray: "none" })).particles).toBe(100);
});

test("a fast flow that is sorted by cells in each frame is refused, or restored by any array that can", async () => {
  const trajectory = await openTrajectory({ dataset: reference("cases/tgv2d") });
  const files = (header, cells) =>
    series(FRAMES, "f#.csv", (k) => {
      const frame = trajectory.frame(k);
      const rows = Array.from({ length: frame.length / 2 }, (_, i) => [frame[2 * i], frame[2 * i + 1], i]);
      const cellOf = ([x, y]) => 100 * Math.floor(x / 0.15) + Math.floor(y / 0.15);
      return table(
        header,
        rows.sort((a, b) => cellOf(a) - cellOf(b)).map((row) => row.slice(0, cells)),
      );
    });
  expect(await refusal(() => imported(files("x,y", 2)))).toMatch(/their order has changed/);
  expect(await imported(files("x,y,birth", 3))).toMatchObject({ idArrays: ["birth"], periodic: [true, true] });
  trajectory.close();
});

test("a lid that moves a whole spacing in each frame is no change of order", async () => {
  const lid = (k) => Array.from({ length: 30 }, (_, i) => [((i + k) % 10) / 10 + 0.05, 1.05 + Math.floor(i / 10) / 10]);
  expect((await imported(plain("f#.csv", (k) => [...block(k), ...lid(k)]))).particles).toBe(130);
});

test("particles that leave are left out of every frame, up to a share", async () => {
  const files = blocks(FRAMES, "f#.csv", (rows, k) => rows.slice(k));
  expect(await refusal(() => imported(files))).toMatch(
    /By frame 6 \(f6.csv\), 6 particles have left the run.*limit is 5.0%.*`mostLost`/,
  );
  const { particles, warnings } = await imported(files, { mostLost: 0.1 });
  expect([particles, warnings[0]]).toEqual([93, expect.stringMatching(/^7 particles leave the run/)]);
  expect(await refusal(() => imported(plain("f#.csv", (k) => block(k).slice(k))))).toMatch(
    /Without ids it is not known/,
  );
});

test("numbered runs in one space stay trajectories, and `numbered` overrules the guess", async () => {
  const runs = (by) => ({ ...plain("flow_0_#.csv", block), ...plain("flow_1_#.csv", (k) => moved(block(k), by)) });
  const shape = ({ particles, splits }) => [particles, splits.test.trajectories];
  expect(shape(await imported(runs(0.02)))).toEqual([100, 2]);
  const joined = await imported(runs(2));
  expect([...shape(joined), joined.warnings[0]]).toEqual([200, 1, expect.stringMatching(/2 parts of one flow/)]);
  expect(shape(await imported(runs(2), { numbered: "trajectories" }))).toEqual([100, 2]);
  expect(
    shape(await imported({ ...plain("run0/f#.csv", block), ...plain("run1/f#.csv", (k) => moved(block(k), 2)) })),
  ).toEqual([100, 2]);
});

test("series without telling names are told by their motion, and every file is accounted for", async () => {
  const gate = (k) => Array.from({ length: 10 }, (_, i) => [-0.05 + 0.001 * k, 0.05 + 0.1 * i]);
  const files = {
    ...plain("alpha#.csv", block),
    ...plain("beta#.csv", gate),
    ...plain("gamma#.csv", (k) => [[0.5, 1 + 0.001 * k]]),
    "delta.csv": table("x,y", floor),
    "notes.pdf": "",
    "metadata.json": '{"dt": 0.5}',
    "old/alpha0.csv": "",
  };
  const made = await imported(files);
  expect(made.account.map(({ name, files, use, reason }) => `${name} ${files} ${use}: ${reason}`)).toEqual([
    "alpha#.csv 8 fluid: the series that flows",
    "beta#.csv 8 wall: it moves as a rigid body",
    "delta.csv 1 wall: its particles never move",
    "metadata.json 1 settings: it describes the run",
    "alpha0.csv 1 none: in a folder below the frames that are taken",
    "gamma#.csv 8 none: it looks like probes beside alpha#.csv",
    "notes.pdf 1 none: not a format that is read",
  ]);
  expect(made.typeChoices).toContainEqual({
    name: "wall files",
    key: "walls",
    type: "wall",
    particles: 24,
    moving: 10,
  });
  expect(made.warnings.filter((warning) => /If that is wrong/.test(warning))).toHaveLength(3);
  for (const choice of [{ fluid: ["alpha"] }, { wall: ["beta"] }])
    expect((await imported(files, choice)).types).toEqual(made.types);
  expect((await imported(files, { leaveOut: ["beta"] })).types.wall).toBe(14);
});

test("a word that all names share makes no still series a fluid, and a falling drop stays one", async () => {
  const tagged = (name, rowsAt) =>
    series(3, name, (k) =>
      table(
        "x,y,tag",
        rowsAt(k).map((place) => [...place, 0]),
      ),
    );
  const drop = (k) =>
    block(0)
      .slice(0, 30)
      .map(([x, y]) => [x, y + 2 - 0.01 * k]);
  const files = {
    ...tagged("water_body#.csv", block),
    ...tagged("water_drop#.csv", drop),
    ...tagged("water_basin#.csv", () => floor),
  };
  expect((await imported(files)).types).toEqual({ fluid: 130, wall: 14, other: 0 });
});

test("the arrays of ids, types and time can be named", async () => {
  const rowsAt = (k) => [...block(k), ...floor].map((place, i) => [...place, i, i < 100 ? "water" : "solid", 0.25 * k]);
  const files = series(3, "f#.csv", (k) => table("x,y,Nr,Phase,Zeit", shuffled(rowsAt(k), k)));
  const made = await imported(files, { idArray: "nr", typeArray: "Phase", timeArray: "Zeit" });
  expect(made).toMatchObject({ idArrays: ["Nr"], frameTime: 0.25, typeChoices: [{ type: "wall" }, { type: "fluid" }] });
  expect(await refusal(() => imported(files, { typeArray: "Kind" }))).toMatch(
    /no array called Kind.*Nr or Phase or Zeit/,
  );
});

test("walls that were saved at other times than the fluid are refused", async () => {
  const timed = (name, rowsAt, gap) =>
    series(3, name, (k) =>
      table(
        "x,y,t",
        rowsAt(k).map((place) => [...place, gap * k]),
      ),
    );
  const files = { ...timed("fluid#.csv", block, 1), ...timed("wall#.csv", () => floor, 2) };
  expect(await refusal(() => imported(files))).toMatch(
    /Frame 1 \(fluid1.csv\) is at the time 1, and frame 1 \(wall1.csv\) at 2/,
  );
});
