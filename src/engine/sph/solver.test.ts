import { expect, test } from "vitest";
import { readGroup, reference } from "../../../test/files.ts";
import { largestGap, spread } from "../../../test/oracles.ts";
import { box, lattice } from "../../../test/synthetic.ts";
import { BlowUpError } from "../base/errors.ts";
import { Solver } from "./solver.ts";

const FORCES = {
  dam2d: { kind: "constant", value: [0, -1] },
  rpf2d: { kind: "step", axis: 1, threshold: 1, below: [1, 0], above: [-1, 0] },
};

test.each(["dam2d", "ldc2d", "ldc3d", "rpf2d", "tgv2d", "tgv3d"])("%s matches JAX-SPH within 1e-3 dx", async (name) => {
  const path = reference("solver.h5");
  const given = await readGroup(path, name);
  const particles = { domain: box([...given.box]), dx: given.dx, types: given.particle_type };
  const physics = {
    dt: given.dt,
    speed: given.c_ref / 10,
    viscosity: given.viscosity,
    backgroundPressure: given.p_background / given.p_ref,
    artificialViscosity: given.artificial_alpha,
    densityEvolution: given.density_evolution === 1,
    force: FORCES[name],
  };
  const start = await readGroup(path, `${name}/step_0`);
  using solver = new Solver(particles, physics, start.position, start.velocity);
  const steps = Object.keys(given)
    .flatMap((key) => /^step_([1-9]\d*)/.exec(key)?.[1] ?? [])
    .map(Number);
  expect(steps.at(-1)).toBeGreaterThanOrEqual(20);
  for (const [index, step] of steps.entries()) {
    solver.advance(step - (steps[index - 1] ?? 0));
    const expected = await readGroup(path, `${name}/step_${step}`);
    expect(largestGap(solver.read("positions"), expected.position, particles.domain) / given.dx).toBeLessThan(1e-3);
    expect(largestGap(solver.read("velocities"), expected.velocity)).toBeLessThan(1e-3);
    // A wall exactly 3 dx from the fluid is wet or dry by rounding alone, and exerts no force either way.
    const ofFluid = (values) => values.filter((_, i) => particles.types[i] === 0);
    expect(largestGap(ofFluid(solver.densities()), ofFluid(expected.density))).toBeLessThan(1e-4);
    expect(
      largestGap(solver.read("accelerations"), expected.acceleration) / spread(expected.acceleration),
    ).toBeLessThan(0.02);
  }
});

const still = {
  dt: 1e-3,
  speed: 1,
  viscosity: 0,
  backgroundPressure: 0,
  artificialViscosity: 0,
  densityEvolution: true,
};
const lone = { domain: box([100, 1]), dx: 0.1, types: new Int32Array(1) };

test("a move far below float32's resolution still adds up", () => {
  using solver = new Solver(lone, still, Float32Array.of(64, 0.5), Float32Array.of(1e-3, 0));
  solver.advance(1000);
  expect(solver.read("positions")[0]).toBeCloseTo(64.001, 4);
});

test("a blow-up is noticed in the step in which it happens", () => {
  // The speed after step k is (k - 1) · dt · g, which passes that of sound, 10, at k = 35.
  using solver = new Solver(
    lone,
    { ...still, force: { kind: "constant", value: [300, 0] } },
    lattice([1, 1], 0.1),
    new Float32Array(2),
  );
  solver.advance(34);
  expect(() => solver.advance(1)).toThrow(BlowUpError);
});
