// Small inputs in the layouts that other solvers write. Each folder's case.json has a command and its right result.

import { cpSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGroup, reference, refusal, scratch } from "../../../test/files.ts";
import { importData, info, simulate } from "../index.ts";
import { displacements, domainWithin } from "../space/domain.ts";

const SOLVERS = {
  dmcf: "DMCF",
  mpm: "CB-Geo MPM",
  sfbc: "SFBC",
  dsph: "DualSPHysics",
  gpusph: "GPUSPH",
  lammps: "LAMMPS",
  openfoam: "OpenFOAM",
  pysph: "PySPH",
  sphinxsys: "SPHinXsys",
  splish: "SPlisHSPlasH",
  static: "TrixiParticles",
};

function run(command, folder) {
  const [verb, path, ...flags] = command.split(" ");
  const flag = (name) => (flags.includes(name) ? flags[flags.indexOf(name) + 1] : undefined);
  const [input, out] = [join(folder, path), join(folder, "out")];
  if (verb !== "import") return verb === "info" ? info(input) : simulate({ case: input, out });
  return importData({
    paths: input,
    out,
    dt: flag("--dt") && Number(flag("--dt")),
    fluid: flag("--fluid")?.split(","),
  });
}

test.each(readdirSync(reference("solver-layouts")))("%s", async (name) => {
  const folder = scratch();
  cpSync(reference("solver-layouts", name), folder, { recursive: true });
  const { command, expected, linkHdf5 } = JSON.parse(readFileSync(join(folder, "case.json"), "utf8"));
  if (linkHdf5) {
    renameSync(join(folder, "in/test.h5"), join(folder, "test.h5"));
    symlinkSync("../test.h5", join(folder, "in/test.h5"));
  }
  if (expected.exitCode)
    return expect(await refusal(() => run(command, folder))).toMatch(/contains itself, or is nested/);

  const made = await run(command, folder);
  const { position, particle_type: types } = await readGroup(join(made.path, "test.h5"), "00000");
  const count = (type) => Array.from(types).filter((own) => Number(own) === type).length;
  const frames = position.length / 2 / types.length;
  const at = (frame, i) =>
    Array.from(position.slice(2 * (frame * types.length + i), 2 * (frame * types.length + i + 1)));
  const first = Array.from(types).findIndex((_, i) =>
    at(0, i).every((x, axis) => Math.abs(x - expected.firstFluid[axis]) < 1e-5),
  );
  const near = (value) =>
    Array.isArray(value) ? value.map(near) : typeof value === "number" ? expect.closeTo(value, 5) : value;
  const { note: _, dx, bounds, ...rest } = expected;
  for (const [axis, edges] of bounds?.entries() ?? [])
    if (edges.length > 0) expect(made.bounds[axis]).toEqual(near(edges));
  expect({
    ...made,
    frames,
    fluid: count(0),
    walls: count(1),
    moving: count(2),
    rigid: count(3),
    force: made.externalForce,
    trajectories: made.splits.test.trajectories * Object.keys(made.splits).length,
    firstFluid: at(0, first),
    sameParticleInLastFrame: at(frames - 1, first),
  }).toMatchObject(Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, near(value)])));
  expect(Math.abs(made.dx / dx - 1)).toBeLessThan(0.03);
  // These flows are slow, so a move of a whole spacing is a particle taken for another.
  const moves = displacements(
    domainWithin(made.bounds, made.periodic),
    position.slice(2 * types.length),
    position.slice(0, -2 * types.length),
  );
  expect(Math.max(...moves.map(Math.abs))).toBeLessThan(dx);

  if (!made.account) return;
  const files = readdirSync(join(folder, "in"), { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(made.account.reduce((sum, entry) => sum + entry.files, 0)).toBe(files.length);
  const solver = SOLVERS[name.split("-")[0]];
  if (solver) expect(made.solver).toBe(solver);
});
