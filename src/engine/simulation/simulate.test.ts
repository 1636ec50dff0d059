import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ROOT, readGroup, refusal, scratch } from "../../../test/files.ts";
import { largestGap } from "../../../test/oracles.ts";
import { BlowUpError } from "../base/errors.ts";
import { caseText } from "../formats/case/bundled.ts";
import { parseFamily } from "../formats/case/family.ts";
import { configure, info, openDataset, simulate } from "../index.ts";
import { displacements } from "../space/domain.ts";
import { Solver, stableStep } from "../sph/solver.ts";
import { planSimulation } from "./plan.ts";

const planOf = (name, settings = {}) => planSimulation(parseFamily(name, caseText(name)), { seed: 0, ...settings });
const VORTEX = { case: "tgv2d", dx: 0.1, frames: 5, trajectories: 2 };
const SPLITS = ["train", "valid", "test"];

function caseFile(text) {
  const path = join(scratch(), "my case.yaml");
  writeFileSync(path, text);
  return path;
}

const channel = () => ({ case: caseFile(caseText("rpf2d").replace("spinUp: 50", "spinUp: 4")), dx: 0.1, frames: 6 });
const positionsIn = async (out, split, group = "00000") => (await readGroup(join(out, `${split}.h5`), group)).position;
const allOf = (out) => Promise.all(SPLITS.map((split) => positionsIn(out, split)));
const metadataIn = (out) => JSON.parse(readFileSync(join(out, "metadata.json"), "utf8"));

test.each([
  ["tgv2d", 2500, 4e-4, [100, 50, 50], 126],
  ["rpf2d", 3200, 5e-4, [1, 1, 1], 20_000],
  ["ldc2d", 2708, 4e-4, [1, 1, 1], 10_000],
  ["dam2d", 5740, 3e-4, [50, 25, 25], 401],
  ["tgv3d", 8000, 5e-3, [200, 100, 100], 61],
  ["rpf3d", 8000, 1e-3, [1, 1, 1], 10_000],
  ["ldc3d", 8160, 9e-4, [1, 1, 1], 10_000],
])("%s has the published size by default", (name, particles, dt, trajectories, frames) => {
  const { setup, parts, warnings } = planOf(name);
  expect([setup.kept.length, setup.physics.dt, parts[0].frames, warnings]).toEqual([particles, dt, frames, []]);
  expect(SPLITS.map((split) => parts.filter((part) => part.split === split).length)).toEqual(trajectories);
});

test("dx rescales the time step within the stable one, and is made to divide the domain", () => {
  for (const dx of [0.1, 0.05, 0.005]) {
    const { physics } = planOf("rpf2d", { dx }).setup;
    expect(physics.dt).toBeLessThanOrEqual(stableStep(dx, physics));
    expect(physics.dt).toBeGreaterThan(0.8 * stableStep(dx, physics));
  }
  const { setup, warnings } = planOf("tgv2d", { dx: 0.03 });
  expect([setup.kept.length, warnings.slice(0, 1)]).toEqual([33 ** 2, [expect.stringContaining("0.0303")]]);
});

test.each(["tgv3d", "rpf3d", "ldc3d"])("%s runs stably when coarse", async (name) => {
  const path = caseFile(caseText(name).replace(/spinUp: .*/, "spinUp: 0.5"));
  const dx = name === "tgv3d" ? 0.785 : 0.125;
  const made = await simulate({ case: path, dx, frames: 4, trajectories: 1, out: scratch() });
  expect(made).toMatchObject({ dim: 3, replaced: [], splits: { test: { trajectories: 1, frames: 4 } } });
  expect(made.velocity.std[0]).toBeGreaterThan(1e-3);
});

test("a seed repeats exactly on any number of threads, and every run starts elsewhere", async () => {
  const [one, again, other] = [scratch(), scratch(), scratch()];
  configure({ threads: 1 });
  await simulate({ ...VORTEX, out: one });
  configure({ threads: 2 });
  await simulate({ ...VORTEX, out: again });
  await simulate({ ...VORTEX, out: other, seed: 1 });
  expect(await allOf(again)).toEqual(await allOf(one));
  const runs = [...(await allOf(one)), await positionsIn(one, "train", "00001"), ...(await allOf(other))];
  expect(new Set(runs.map((frames) => frames[0])).size).toBe(7);
  expect(readdirSync(one).sort()).toEqual(["metadata.json", "simulation.json", "test.h5", "train.h5", "valid.h5"]);
});

test("a stationary flow is one run cut into splits, with its force and the statistics of its frames", async () => {
  const [short, long] = [scratch(), scratch()];
  await simulate({ ...channel(), out: short });
  await simulate({ ...channel(), frames: 18, out: long });
  const splits = await allOf(short);
  const { flow } = await openDataset(short);
  // Each split sums its neighbours in a fresh order, so the two differ by rounding. A frame moves about dx.
  const joined = Float32Array.from(splits.flatMap((frames) => [...frames]));
  expect(largestGap(joined, await positionsIn(long, "train"), flow.domain)).toBeLessThan(0.01 * flow.dx);
  expect(flow.force).toEqual({ kind: "step", axis: 1, threshold: 1, below: [1, 0], above: [-1, 0] });
  expect(existsSync(join(short, "force.py"))).toBe(true);
  const moves = splits
    .flatMap((frames) => [...displacements(flow.domain, frames.slice(400), frames.slice(0, -400))])
    .filter((_, k) => k % 2 === 0);
  const mean = moves.reduce((sum, move) => sum + move) / moves.length;
  const std = Math.hypot(...moves.map((move) => move - mean)) / Math.sqrt(moves.length);
  expect(metadataIn(short).vel_std[0] / std).toBeCloseTo(1, 5);
});

test.each([
  ["separate runs", () => VORTEX],
  ["a stationary flow", channel],
])("an interrupted job of %s goes on from its finished trajectories", async (_, options) => {
  const [whole, out] = [scratch(), scratch()];
  await simulate({ ...options(), out: whole });
  const advance = Solver.prototype.advance;
  const stop = new AbortController();
  const parts = join(out, "finished-trajectories");
  const finished = () => (existsSync(parts) ? readdirSync(parts).filter((name) => name.endsWith(".json")).length : 0);
  let steps = 0;
  using _spy = vi.spyOn(Solver.prototype, "advance").mockImplementation(function (count) {
    steps += count;
    if (finished() === 2) stop.abort();
    advance.call(this, count);
  });
  await expect(simulate({ ...options(), out }, { signal: stop.signal })).rejects.toThrow(/abort/);
  expect(await refusal(() => info(out))).toMatch(/has not finished/);
  steps = 0;
  await simulate({ ...options(), out });
  // Two runs of 600 settling steps and four more frames, or the last six frames of the one run.
  expect(steps).toBe(options().case === "tgv2d" ? 2000 : 600);
  expect([await allOf(out), metadataIn(out)]).toEqual([await allOf(whole), metadataIn(whole)]);
});

test("a simulation interrupted in format version 1 is resumed, and not started again", async () => {
  const out = scratch();
  cpSync(join(ROOT, "test/stored/v1/simulation"), out, { recursive: true });
  using advance = vi.spyOn(Solver.prototype, "advance");
  const { splits } = await simulate({ case: join(out, "case.yaml"), out });
  expect([splits.train.frames, advance.mock.calls.length]).toEqual([4, 3 + 3]);
});

test("a run that blows up is reported at once, and replaced", async () => {
  const advance = Solver.prototype.advance;
  let frames = 0;
  using _spy = vi.spyOn(Solver.prototype, "advance").mockImplementation(function (count) {
    if (count === 100 && ++frames === 2) throw new BlowUpError("it was made to");
    advance.call(this, count);
  });
  const reports = [];
  const made = await simulate({ ...VORTEX, out: scratch() }, { onBlowUp: (report) => reports.push([frames, report]) });
  expect(reports).toEqual([[2, expect.stringMatching(/training trajectory 0 blew up .* t = 0.4, it was made to/)]]);
  expect(made).toMatchObject({ replaced: [reports[0][1]], splits: { train: { trajectories: 2, frames: 5 } } });
});

test("a case that always blows up ends with advice, and leaves nothing", async () => {
  const out = join(scratch(), "data");
  const path = caseFile(caseText("tgv2d").replace(/flow: .*/, 'flow: ["300 sin(2 pi x)", "0"]\nspeed: 1'));
  expect(await refusal(() => simulate({ ...VORTEX, case: path, out }))).toMatch(/blew up 8 times.*speed/s);
  expect(existsSync(out)).toBe(false);
});

test("water goes over an obstacle, and never into it", async () => {
  const out = scratch();
  const path = caseFile(caseText("dam2d").replace(/^# (obstacles| {2}- )/gm, "$1"));
  await simulate({ case: path, dx: 0.1, frames: 25, trajectories: 1, out });
  const { position, particle_type } = await readGroup(join(out, "train.h5"), "00000");
  const types = Array.from(particle_type, Number);
  const points = Array.from({ length: position.length / 2 }, (_, k) => ({
    type: types[k % types.length],
    x: position[2 * k] - 0.3,
    y: position[2 * k + 1] - 0.3,
  }));
  const inBlock = points.filter(({ x, y }) => x > 3.04 && x < 3.26 && y > 0 && y < 0.36);
  expect(new Set(inBlock.map(({ type }) => type))).toEqual(new Set([1]));
  expect(points.slice(-types.length).filter(({ type, x }) => type === 0 && x > 3.3).length).toBeGreaterThan(20);
  const walls = (frame) => frame.filter((_, k) => types[k >> 1] === 1);
  expect(largestGap(walls(position.slice(0, 2 * types.length)), walls(position.slice(-2 * types.length)))).toBe(0);
});

test("another dataset is not replaced unasked, and what cannot be done is refused", async () => {
  const out = scratch();
  await simulate({ ...VORTEX, out });
  expect(await refusal(() => simulate({ ...VORTEX, seed: 1, out }))).toMatch(/`overwrite`/);
  expect(await refusal(() => simulate({ case: "tgv2d", dx: 1e-5, out }))).toMatch(/more than 2000000 particles/);
  expect(await refusal(() => simulate({ case: "tgv2d", dx: 0.5, out }))).toMatch(/fewer than 4 particles/);
  expect(await refusal(() => simulate({ case: "tgv4d", out }))).toMatch(/tgv4d.*one of dam2d/s);
  expect(await refusal(() => simulate({ case: "tgv3d", frames: 1e6, trajectories: 1e4, out: scratch() }))).toMatch(
    /disk has/,
  );
});
