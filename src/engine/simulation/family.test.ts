import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readGroup, reference, refusal, scratch } from "../../../test/files.ts";
import { Ticker } from "../base/job.ts";
import { caseText } from "../formats/case/bundled.ts";
import { caseYaml, parseCase } from "../formats/case/case-file.ts";
import { parseFamily } from "../formats/case/family.ts";
import { flowOf } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import { openDataset, openModel, rollout, simulate } from "../index.ts";
import { planRollout } from "../rollout/plan.ts";
import { contains, isClipped, kindOf } from "../scene/shapes.ts";
import { measureFloor } from "../study/floor.ts";
import { planCase } from "./like.ts";
import { planSimulation } from "./plan.ts";
import { setUp } from "./setup.ts";

const POOL = `size: [1, 0.8]
walls: [x, y]
fluid: [{ from: [0, 0], to: [0.4, 0.4] }]
dx: 0.05
viscosity: 0.001
cleanSurface: true
force: "0,-1"
frames: [9, 9, 9]
`;
const planOf = (text, settings = {}) => planSimulation(parseFamily("mine.yaml", text), { seed: 0, ...settings });

function caseFile(text) {
  const path = join(scratch(), "my case.yaml");
  writeFileSync(path, text);
  return path;
}

test("every draw of the tanks lies in its ranges, and they have every kind of shape", () => {
  const family = parseFamily("tanks", caseText("tanks"));
  const scenes = Array.from({ length: 60 }, (_, seed) => family.draw(String(seed)));
  for (const { size, fluid, obstacles } of scenes) {
    expect([size[0] >= 3 && size[0] <= 6, fluid[0].to[1] >= 0.5 && fluid[0].to[1] <= 1.5]).toEqual([true, true]);
    expect(obstacles.filter((shape) => isClipped(shape, size, 1e-6)).length).toBeLessThanOrEqual(1);
  }
  expect(new Set(scenes.map(({ obstacles }) => obstacles.length))).toEqual(new Set([0, 1, 2, 3]));
  expect(new Set(scenes.map(({ fluid }) => fluid.length))).toEqual(new Set([1, 2]));
  expect(new Set(scenes.flatMap(({ obstacles }) => obstacles.map(kindOf)))).toEqual(
    new Set(["box", "disc", "polygon"]),
  );
  expect(family.draw("7")).toEqual(scenes[7]);
  expect(parseFamily("again", caseYaml(family.fields)).draw("7")).toEqual(scenes[7]);
});

test("the splits share no scene, even of a family that has few, and a longer plan begins as a shorter one", () => {
  const few = `${POOL}obstacles:
  - { from: [0.5, 0], to: [0.7, 0.2], chance: 0.5 }
  - { from: [0.8, 0], to: [1, 0.3], chance: 0.5 }`;
  const { parts, cases: scenes } = planOf(few, { trajectories: 8 });
  const owners = new Map();
  for (const [k, { split }] of parts.entries()) {
    const key = JSON.stringify(scenes[k].obstacles);
    expect(owners.get(key) ?? split).toBe(split);
    owners.set(key, split);
  }
  expect(planOf(few, { trajectories: 3 }).cases).toEqual(scenes.slice(0, 7));
});

test.each([
  ["dx: 0.05", "dx: 0.04..0.05", /dx has a range.*vary the sizes/],
  ["size: [1, 0.8]\nwalls: [x, y]", "size: [1..2, 0.8]\nwalls: [y]", /along x has a range.*periodic/],
  ["viscosity: 0.001", "viscosity: 1...2", /viscosity must be a number/],
  ["dx:", "obstacles: [{ centre: [0.7, 0.3], radius: 0.1, chance: 50 }]\ndx:", /chance must be a number from 0 to 1/],
  ["dx:", "obstacles: [{ centre: [0.7, 0.3], radius: 0.1, count: 1.5 }]\ndx:", /count must be a whole number/],
  ["dx:", "obstacles: [{ centre: [0.7, 0.3], radius: 0.1, chance: 0.5 }]\ndx:", /too few different scenes/],
  ["dx:", "obstacles: [{ from: [0.6, 0], to: [0.65..0.7, 0.6] }]\ndx:", /No draw.*too thin/],
])("%s changed to %s is refused", async (from, to, cause) => {
  expect(await refusal(() => planOf(POOL.replace(from, to)))).toMatch(new RegExp(`mine.yaml.*${cause.source}`));
});

test("each trajectory of a family has its own scene and force, and its floor is a second run of that scene", async () => {
  const text = POOL.replace("[1, 0.8]", "[1..1.5, 0.8]")
    .replace("[0.4, 0.4]", "[0.3..0.6, 0.4]")
    .replace("0,-1", "0,-2..-0.5");
  const out = scratch();
  await simulate({ case: caseFile(`${text}frameTime: 0.05`), out });
  const dataset = await openDataset(out);
  expect([dataset.flow.domain.upper[0], existsSync(join(out, "force.py"))]).toEqual([expect.closeTo(1.8), false]);
  const forces = new Set();
  for (const split of dataset.splits) {
    const { size, fluid, force } = readSimulationRecord(out).caseOf(split, 0);
    const { position, particle_type: types } = await readGroup(join(out, `${split}.h5`), "00000");
    expect(types.filter((type) => type === 0n)).toHaveLength(8 * Math.round(fluid[0].to[0] / 0.05));
    expect(Math.max(...position)).toBeCloseTo(size[0] + 0.175, 5);
    forces.add(force);
    expect(flowOf(dataset, split, "00000").force.value.join()).toBe(force);
  }
  expect(forces.size).toBe(3);

  // A rollout takes the test scene's force, and not the first one's.
  const errorWith = async (externalForce) =>
    (await rollout({ dataset: out, model: "guide", externalForce, out: scratch() })).metrics.mse;
  expect(await errorWith(undefined)).toBe(await errorWith([...forces][2]));

  const floor = await measureFloor(await planRollout(dataset, await openModel("guide"), "test", {}), new Ticker({}));
  // Particles of the same scene lie less than a spacing from their counterparts.
  expect(floor.chamfer).toBeGreaterThan(0);
  expect(floor.chamfer).toBeLessThan(0.5 * 0.05);
});

test("a polygon holds what lies on the inner side of all its edges, in either order of its corners", () => {
  const coordinate = fc.integer({ min: -50, max: 50 });
  const corner = fc.tuple(coordinate, coordinate);
  const side = ([ax, ay], [bx, by], [x, y]) => Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
  const check = (points, whole) => {
    const point = [whole[0] + 0.3137, whole[1] + 0.2713];
    const sides = new Set(points.map((start, k) => side(start, points[(k + 1) % 3], point)));
    expect(contains({ points }, point)).toBe(sides.size === 1 && !sides.has(0));
  };
  fc.assert(fc.property(fc.tuple(corner, corner, corner), corner, check), { seed: 1, numRuns: 500 });
});

test("a ramp in 3D reaches across, or as far as its z", () => {
  const text = (z) => `size: [2, 1, 1]\nwalls: [x, y, z]\ndx: 0.1\nviscosity: 0\nduration: 1
obstacles: [{ points: [[0, 0], [1, 0], [1, 0.52]], at: [1, 0, 0]${z} }]`;
  const solid = (z) => 2000 - setUp(parseCase("a", text(z))).particles.types.filter((type) => type === 0).length;
  expect(Math.abs(solid("") - 260)).toBeLessThanOrEqual(10);
  expect(solid(", z: [0, 0.4]")).toBe(0.4 * solid(""));
});

test("it warns of a speed that is too low, a clipped shape, covered water and a changed time step", () => {
  const dam = caseText("dam2d");
  const warningsOf = (text, settings) => planOf(text, settings).warnings;
  const heavy = dam.replace("0,-1", "0,-9.81");
  expect(warningsOf(heavy)).toEqual([expect.stringMatching(/speed = 1.41 is too low.*4.9%. Set it to 4.43/)]);
  expect(planOf(heavy.replace(/speed: .*/, "")).setup.physics.speed).toBe(4.43);
  expect(warningsOf(heavy.replace(/speed: .*/, ""))).toEqual([expect.stringMatching(/dt was changed.*not stable/)]);
  expect(warningsOf(dam, { quick: true })).toEqual([expect.stringMatching(/dt was changed from 0.0003 to 0.00075/)]);
  expect(warningsOf(`${POOL}obstacles: [{ centre: [1, 0], radius: 0.3 }, { from: [0, 0], to: [0.2, 0.2] }]`)).toEqual([
    expect.stringMatching(/Obstacle 1 \(a disc\).*clipped/),
    expect.stringMatching(/Water 1 .* 25% of it/),
  ]);
});

test("a case takes a model's spacing and frame time, whatever its own and its quick preset's are", async () => {
  const { setup, warnings } = await planCase("dam2d", caseText("dam2d"), { seed: 0, quick: true }, "dam-break");
  expect([setup.particles.dx, setup.frameTime, warnings]).toEqual([0.05, expect.closeTo(0.03, 12), []]);
  expect(setup.physics.dt * setup.stepsPerFrame).toBeCloseTo(0.03, 12);
  const like = reference("checkpoints/gns-dam2d");
  expect(await refusal(() => simulate({ case: "dam2d", like, out: scratch() }))).toMatch(/no spacing and frame time/);
});
