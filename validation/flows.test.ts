// Coarse, short versions of validation/solver/README.md.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { simulate } from "../src/engine/index.ts";
import { scratch } from "../test/files.ts";
import { cavityLines, damBreak, poiseuilleProfile, taylorGreen } from "./flows.ts";
import { recoveredPressure } from "./pressure.ts";

async function stationary(name, spinUp, dx) {
  const out = scratch();
  writeFileSync(join(out, "case.yaml"), caseText(name).replace("spinUp: 50", `spinUp: ${spinUp}`));
  await simulate({ case: join(out, "case.yaml"), dx, frames: 20, out });
  return out;
}

test("the Taylor-Green vortex decays somewhat faster than its closed form", async () => {
  const { samples, rate, exactRate } = await taylorGreen(0.025, 1.5);
  expect(samples[0].speed).toBeCloseTo(Math.SQRT1_2, 2);
  expect(rate / exactRate).toBeGreaterThan(1);
  expect(rate / exactRate).toBeLessThan(1.45);
});

test("the vortex decays at the right rate once its particles are kept in order, as they are in a case with units", async () => {
  const { rate, exactRate } = await taylorGreen(0.03125, 1, { transportVelocity: true });
  expect(Math.abs(rate / exactRate - 1)).toBeLessThan(0.03);
  const withUnits = parseCase("vortex", `${caseText("tgv2d")}\nunits: m\nwalls: []\ngravity: 0`);
  expect(withUnits).toMatchObject({ transportVelocity: true, densityEvolution: false });
});

test("reverse Poiseuille flow is a somewhat flattened parabola", async () => {
  const profile = await poiseuilleProfile(await stationary("rpf2d", 5, 0.05));
  const ratios = profile.filter(({ exact }) => Math.abs(exact) > 0.7).map(({ u, exact }) => u / exact);
  expect(Math.min(...ratios)).toBeGreaterThan(0.78);
  expect(Math.max(...ratios)).toBeLessThan(1);
});

test("the cavity follows Ghia's centre lines", async () => {
  const { u, v } = await cavityLines(await stationary("ldc2d", 8, 0.04));
  for (const { ours, expected } of [...u, ...v]) expect(Math.abs(ours - expected)).toBeLessThan(0.05);
});

test("the dam break turns height into speed, and never gains energy", async () => {
  const samples = await damBreak(0.05, 6);
  expect(Math.max(...samples.map(({ total }) => total))).toBeLessThan(1.01);
  expect(Math.max(...samples.map(({ kinetic }) => kinetic))).toBeGreaterThan(0.3);
  expect(samples.at(-1).total).toBeLessThan(0.8);
  expect(samples.at(-1).potential).toBeGreaterThan(2 / 5.366);
});

test("the recovered pressure of a collapsing column follows the solver's own", async () => {
  const { samples, error } = await recoveredPressure(caseText("tank").replace("[1.4, 1.1]", "[0.8, 0.8]"), 30);
  expect(error).toBeLessThan(0.25);
  for (const { solver, recovered } of samples) expect(Math.abs(recovered / solver - 1)).toBeLessThan(0.2);
});
