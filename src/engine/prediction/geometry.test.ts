import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { refusal, scratch } from "../../../test/files.ts";
import {
  binaryStl,
  boxMesh,
  bucketMesh,
  cylinderMesh,
  dxfText,
  flipped,
  movedMesh,
  objText,
  saved,
  sheetMesh,
  textStl,
} from "../../../test/meshes.ts";
import { meshFacts } from "../geometry/mesh-facts.ts";
import { exportRun, measure, openRun, predict, simulate } from "../index.ts";
import { solidsAt } from "../scene/solids.ts";
import { FLUID } from "../space/particles.ts";
import { planScene } from "./plan.ts";

const WEIGHT = 9810;
const BUCKET = bucketMesh([3000, 350, 150], [4000, 1650, 1150], 100);
const isHole = (side, ring) => side < 3 && ring === 8;
const CYLINDER = cylinderMesh({ radius: 400, height: 1000, isHole }).map((own, k) => (k % 10 ? own : flipped(own)));
const CYLINDER_VOLUME = 0.5012;

/** The path of a case in millimetres with z up, beside its files. */
function caseWith(files, fields) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files))
    saved(join(folder, name), Array.isArray(content) ? binaryStl(content) : content);
  return saved(join(folder, "case.yaml"), JSON.stringify({ units: "mm", up: "z", duration: 1, ...fields }));
}

function planned(files, fields) {
  const path = caseWith(files, fields);
  const { setup, warnings } = planScene(path, readFileSync(path, "utf8"), undefined, { seed: 0, check: false });
  const { scene, particles, positions } = setup;
  const dim = scene.size.length;
  const fluid = [...particles.types.keys()]
    .filter((i) => particles.types[i] === FLUID)
    .map((i) => scene.frameOrigin.map((zero, axis) => positions[dim * i + axis] - zero));
  return {
    scene,
    warnings,
    fluid,
    volume: fluid.length * particles.dx ** dim,
    held: solidsAt(scene, particles.dx).held,
  };
}

const HALF = [{ share: 0.5 }];
const POOL = { size: [1000, 500, 500], dx: 25, fluid: [{ level: 300 }] };
const sheetAt = (x, top = x, height = 500) =>
  sheetMesh([x, -10, 0], [x, 510, 0], [top, 510, height], [top, -10, height]);

describe("a container", () => {
  const skin = boxMesh([0, 0, 0], [800, 600, 500]);
  test.each([
    ["a closed skin", skin, 0.24],
    ["one that is inside out, and has no lid", boxMesh([0, 0, 0], [800, 600, 500], ["+z"]).map(flipped), 0.24],
    ["thick walls without a lid", bucketMesh([-200, -200, -200], [1000, 800, 500], 200), 0.24],
    ["walls a tenth of a millimetre thick", bucketMesh([-0.1, -0.1, -0.1], [800.1, 600.1, 500], 0.1), 0.24],
    ["thick walls all round", [...skin, ...boxMesh([-90, -90, -90], [890, 690, 590])], 0.24],
    ["two compartments", [...skin, ...sheetMesh([400, 0, 0], [400, 600, 0], [400, 600, 500], [400, 0, 500])], 0.24],
    ["a skin with a block on its floor", [...skin, ...boxMesh([300, 0, 0], [500, 600, 100])], 0.228],
  ])("of %s has that inside", (_, mesh, capacity) => {
    const { scene, volume, warnings } = planned(
      { "t.stl": mesh },
      { container: { mesh: "t.stl" }, fluid: HALF, dx: 50 },
    );
    expect([scene.origin, scene.size, warnings]).toEqual([[0, 0, 0], [0.8, 0.6, 0.5], []]);
    expect(volume / capacity).toBeCloseTo(0.5, 2);
  });

  test("is scaled, turned and moved, also far from zero, and is cut for a 2D case", () => {
    const files = { "t.obj": objText(boxMesh([0, 0, 0], [1, 1, 1])) };
    const container = { mesh: "t.obj", units: "m", scale: [0.8, 0.4, 0.5], turn: 90, at: [5e8, 0, -100] };
    const { scene, volume } = planned(files, { container, fluid: [{ level: 100 }], dx: 50 });
    expect([scene.origin, scene.size, volume]).toEqual([
      [499_999.6, 0, -0.1],
      [0.4, 0.8, 0.5],
      expect.closeTo(0.064, 6),
    ]);
    const cut = planned({ "t.stl": CYLINDER }, { container: { mesh: "t.stl", cut: -240 }, fluid: HALF });
    expect(cut.scene.size).toEqual([expect.closeTo(0.64, 2), 1]);
  });

  test("may be an outline in its file's own unit, or a drawn shape", () => {
    const files = { "t.dxf": dxfText([["CIRCLE", 10, 0, 20, 0, 40, 30]], { units: 5 }) };
    for (const container of [{ outline: "t.dxf" }, { centre: [0, 0], radius: 300 }]) {
      const { scene, volume, fluid } = planned(files, { container, fluid: [{ level: 0 }], dx: 15 });
      expect([scene.size, volume / (Math.PI * 0.045)]).toEqual([[0.6, 0.6], expect.closeTo(1, 1.5)]);
      expect(fluid.every((point) => Math.hypot(...point) < 0.305 && point[1] < 0)).toBe(true);
    }
  });

  test("with a hole is refused by its place if the liquid would drain, unless it is plugged", async () => {
    const full = (more) =>
      planned({ "t.stl": CYLINDER }, { container: { mesh: "t.stl", ...more }, fluid: [{ share: 0.9 }] });
    expect(await refusal(full)).toMatch(
      /t\.stl has a hole of about 1[56]0 × \d+ mm at \(3[89]\d, [78]\d, 8[45]\d\) mm, through which the liquid would drain/,
    );
    expect(full({ plugged: true }).volume / CYLINDER_VOLUME).toBeCloseTo(0.9, 2);
    const floorless = { "t.stl": boxMesh([0, 0, 0], [800, 600, 500], ["-z"]) };
    expect(await refusal(() => planned(floorless, { container: "t.stl", fluid: HALF }))).toMatch(
      /hole of about 800 × 600 mm at \(400, 300, 0\)/,
    );
  });

  test("holds a share of its volume at rest: a bucket, and a flawed cylinder", async () => {
    for (const [mesh, place, capacity, depth, dx] of [
      [BUCKET, "3500,1000", 0.792, 0.54, 60],
      [CYLINDER, "100,100", CYLINDER_VOLUME, 0.6, 50],
    ]) {
      const gauges = { level: `height:${place}`, weight: "force:tank" };
      const path = caseWith(
        { "t.stl": mesh },
        { container: { mesh: "t.stl" }, fluid: [{ share: 0.6 }], gauges, dx, duration: 2 },
      );
      const run = await predict({ case: path, out: scratch() });
      const [level, weight] = run.gauges;
      expect(Math.abs(run.scene.fluidVolume / (0.6 * capacity) - 1)).toBeLessThan(0.01);
      expect(Math.max(...level.values.map((height) => Math.abs(height - depth)))).toBeLessThan(run.dx / 2);
      expect(weight.values.at(-1)[2] / (-WEIGHT * 0.6 * capacity)).toBeCloseTo(1, 1);
      expect(run.verdict).toMatchObject({ leakedParticles: 0, unphysicalFromStep: null });
      expect(run.warnings).toEqual(mesh === BUCKET ? [] : [expect.stringMatching(/hole .* above the liquid/)]);
    }
  });
});

describe("a mesh as an obstacle", () => {
  const sites = (mesh, more) =>
    planned({ "b.stl": mesh }, { ...POOL, obstacles: [{ mesh: "b.stl", ...more }] }).held[0].length;

  test("is solid, however it is wound, and where only the tank closes it", () => {
    const [from, to] = [
      [400, 100, 0],
      [600, 400, 200],
    ];
    const cracked = boxMesh(from, to).map((own, k) => movedMesh([k % 3 ? own : flipped(own)], [k * 1e-3, 0, 0])[0]);
    expect([cracked, boxMesh(from, to, ["-z"])].map((mesh) => sites(mesh))).toEqual([768, 768]);
    expect(sites(sheetMesh([500, 0, 0], [500, 500, 0], [1000, 500, 250], [1000, 0, 250])) / 2000).toBeCloseTo(1, 1);
    expect(
      sites(cylinderMesh({ radius: 150, height: 400 }), { at: [500, 250, 0] }) / ((Math.PI * 0.009) / 0.025 ** 3),
    ).toBeCloseTo(1, 1);
  });

  test("that is thin grows to three particles, and no higher or wider", () => {
    expect([sheetAt(403, 403, 200), boxMesh([403, 0, 0], [405, 500, 200])].map((mesh) => sites(mesh))).toEqual([
      480, 480,
    ]);
    expect(sites(boxMesh([400, 0, 0], [500, 500, 200]))).toBe(640);
  });

  test.each([
    ["upright", 403],
    ["slanting", 603],
  ])("an %s sheet keeps two levels apart, and bears their difference", async (_, top) => {
    const fluid = [
      { level: 300, seed: [10, 10] },
      { level: 60, seed: [790, 10] },
    ];
    const fields = {
      size: [800, 500],
      dx: 15,
      obstacles: [{ name: "b", mesh: "b.stl" }],
      fluid,
      gauges: ["height:750", "force:b"],
    };
    const { gauges, verdict } = await predict({
      case: caseWith({ "b.stl": sheetAt(403, top) }, fields),
      out: scratch(),
    });
    expect([verdict.leakedParticles, gauges[0].values.at(-1)]).toEqual([0, expect.closeTo(0.06, 2)]);
    expect(gauges[1].values.at(-1)[0] / ((WEIGHT * (0.3 ** 2 - 0.06 ** 2)) / 2)).toBeCloseTo(1, 1);
  });

  test("can move, and pushes the liquid before it", async () => {
    const piston = { mesh: "b.stl", motion: { move: ["100 (1 - cos(pi t / 2))", 0] } };
    const fields = {
      size: [800, 500],
      dx: 20,
      obstacles: [piston],
      fluid: [{ level: 200, seed: [700, 10] }],
      gauges: ["height:600"],
      duration: 2,
    };
    const { gauges, verdict } = await predict({ case: caseWith({ "b.stl": sheetAt(70) }, fields), out: scratch() });
    expect([verdict.leakedParticles, gauges[0].values.at(-1)]).toEqual([0, expect.closeTo((0.2 * 700) / 500, 1.5)]);
  });

  test("has its narrow gaps named, and its size if it misses the tank", async () => {
    const slotted = [...boxMesh([400, 0, 0], [500, 245, 400]), ...boxMesh([400, 255, 0], [500, 500, 400])];
    const withBody = (mesh, more) =>
      planned({ "b.stl": mesh }, { ...POOL, obstacles: [{ name: "plate", mesh: "b.stl", ...more }] });
    expect(withBody(slotted).warnings).toEqual([
      expect.stringMatching(
        /A gap of 10 mm in plate, at \(4\d\d, 250, \d+\) mm, is too narrow for the spacing of 25 mm/,
      ),
    ]);
    expect(withBody(boxMesh([400, 0, 8], [500, 500, 400])).warnings).toEqual([
      expect.stringMatching(/8 mm between tank and plate/),
    ]);
    expect(await refusal(() => withBody(slotted, { units: "m" }))).toMatch(
      /It reaches from \(400000, 0, 0\) to .* Check its units/,
    );
  });
});

describe("a fill", () => {
  const weir = { size: [1000, 500], dx: 20, obstacles: [{ from: [400, 0], to: [500, 200] }] };
  const sides = (fluid) => {
    const points = planned({}, { ...weir, fluid }).fluid;
    return [points.filter(([x]) => x < 0.4).length, points.filter(([x]) => x > 0.5).length];
  };

  test("with a seed stays in its pool until that runs over", () => {
    expect(sides([{ level: 100 }])).toEqual([100, 125]);
    expect(sides([{ level: 100, seed: [100, 450] }])).toEqual([100, 0]);
    expect(sides([{ level: 108, seed: [900, 10] }])).toEqual([0, 135]);
    expect(sides([{ volume: "100 L", seed: [100, 10] }])).toEqual([200, 50]);
    expect(sides([{ share: "50%" }]).reduce((a, b) => a + b)).toBeCloseTo(588, -1);
  });

  test("that cannot be is refused with the room that there is", async () => {
    const faults = [
      [{ volume: 40 }, /asks for 40 m³ .* there is room for 4(79|80)/],
      [{ level: 600 }, /beyond the tank.* from z = 0 mm to 500 mm/],
      [{ level: -5 }, /no liquid has room below that/],
      [{ share: 60 }, /at most 1/],
      [{ level: 5, share: 0.5 }, /one of level, volume and share/],
      [{ level: 100, seed: [450, 50] }, /seed lies outside the tank, or inside an obstacle/],
    ];
    for (const [fill, cause] of faults) expect(await refusal(() => sides([fill]))).toMatch(cause);
  });
});

/** The triangles of a VTP file that we wrote. */
function trianglesIn(path) {
  const text = readFileSync(path, "utf8");
  const array = (name, Type) =>
    new Type(Uint8Array.from(Buffer.from(text.match(`Name="${name}"[^>]*>([^<]*)`)[1], "base64").subarray(4)).buffer);
  const points = array("Points", Float32Array);
  return {
    dim: 3,
    points: Float64Array.from(
      [...array("connectivity", Int32Array)].flatMap((point) => [...points.subarray(3 * point, 3 * point + 3)]),
    ),
  };
}

test("a result carries its geometry, and its surface is closed around the liquid's volume", async () => {
  const obstacles = [{ name: "<a & b>", from: [3400, 800, 250], to: [3700, 1100, 500] }];
  const path = caseWith(
    { "t.stl": textStl(BUCKET) },
    { container: { mesh: "t.stl" }, obstacles, fluid: [{ level: 800 }], dx: 70, duration: 0.1 },
  );
  const [made, moved] = [scratch(), scratch()];
  await predict({ case: path, out: made });
  cpSync(made, moved, { recursive: true });
  for (const folder of [made, join(path, "..")]) rmSync(folder, { recursive: true });

  const run = await openRun(moved);
  expect(
    readFileSync(
      join(
        moved,
        run.files.find((name) => name.endsWith(".stl")),
      ),
      "utf8",
    ),
  ).toBe(textStl(BUCKET));
  expect(
    (await measure({ source: moved, gauges: ["force:right"] })).gauges[0].values.at(-1)[0] /
      ((WEIGHT * 1.1 * 0.55 ** 2) / 2),
  ).toBeCloseTo(1, 0.7);
  const { files, path: out } = await exportRun({ run: moved, surface: true, lengthUnit: "m" });
  const surface = meshFacts(trianglesIn(files.findLast((file) => /surface_0_\d+/.test(file))));
  expect([surface.openEdges, surface.flipped, surface.volume / run.scene.fluidVolume]).toEqual([
    0,
    0,
    expect.closeTo(1, 1),
  ]);
  expect(meshFacts(trianglesIn(join(out, "tank_0.vtp"))).volume).toBeCloseTo(0.508, 4);
  expect(readFileSync(join(out, "bodies_0.vtp"), "utf8")).toContain(`>${[...Buffer.from("<a & b>\0")].join(" ")}<`);
});

test("a dataset carries its geometry too, and a missing file is not replaced by a bundled one", async () => {
  const fields = { container: { mesh: "t.stl", cut: "middle" }, fluid: HALF, dx: 100 };
  const path = caseWith({ "t.stl": BUCKET }, fields);
  const dataset = await simulate({ case: path, out: scratch(), frames: 3 });
  rmSync(join(path, "../t.stl"));
  expect((await measure({ source: dataset.path, gauges: ["force:tank"] })).gauges[0].values[1][1]).toBeLessThan(-1000);
  writeFileSync(path, readFileSync(path, "utf8").replace("t.stl", "tanker.stl"));
  expect(await refusal(() => predict({ case: path, out: scratch() }))).toMatch(
    /no geometry file at .* is bundled:tanker\.stl/,
  );
});
