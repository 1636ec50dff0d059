// The solver's flows beside what is known of them. The page and the quick tests both use these.

import { Ticker } from "../src/engine/base/job.ts";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { openDataset, openSplit } from "../src/engine/formats/dataset/dataset.ts";
import { setUp, startRun } from "../src/engine/simulation/setup.ts";
import { displacements } from "../src/engine/space/domain.ts";

/** Ghia, Ghia and Shin (1982), J. Comput. Phys. 48, at Re = 100: u along x = 0.5, and v along y = 0.5. */
export const GHIA = {
  u: [
    [0.0547, -0.03717],
    [0.1016, -0.06434],
    [0.1719, -0.1015],
    [0.2813, -0.15662],
    [0.4531, -0.2109],
    [0.5, -0.20581],
    [0.6172, -0.13641],
    [0.7344, 0.00332],
    [0.8516, 0.23151],
    [0.9531, 0.68717],
  ],
  v: [
    [0.0625, 0.09233],
    [0.0938, 0.12317],
    [0.1563, 0.16077],
    [0.2344, 0.17527],
    [0.5, 0.05454],
    [0.8047, -0.24533],
    [0.8594, -0.22445],
    [0.9063, -0.16914],
    [0.9453, -0.10313],
  ],
};

/** Runs a case for `duration`, and returns `measure` of the fluid at each frame. */
async function history(name, dx, duration, measure, edits = {}) {
  const setup = setUp({ ...parseCase(name, caseText(name)), ...edits }, dx);
  const { types } = setup.particles;
  using solver = await startRun(setup, "validation", new Ticker({}));
  const samples = [];
  for (let frame = 0; frame * setup.frameTime <= duration * 1.0001; frame++) {
    if (frame > 0) solver.advance(setup.stepsPerFrame);
    const [x, u] = [solver.read("positions"), solver.read("velocities")];
    const fluid = [...types.keys()]
      .filter((i) => types[i] === 0)
      .map((i) => ({ y: x[2 * i + 1] - setup.scene.frameOrigin[1], squaredSpeed: u[2 * i] ** 2 + u[2 * i + 1] ** 2 }));
    const mean = (value) => fluid.reduce((sum, particle) => sum + value(particle), 0) / fluid.length;
    samples.push({ t: frame * setup.frameTime, ...measure(mean) });
  }
  return samples;
}

/** The root-mean-square speed, whose closed form is exp(-8π² ν t)/√2, and the rate at which each decays. */
export async function taylorGreen(dx, duration, edits = {}) {
  const exactRate = 8 * Math.PI ** 2 * 0.01;
  const samples = await history(
    "tgv2d",
    dx,
    duration,
    (mean) => ({
      speed: Math.sqrt(mean(({ squaredSpeed }) => squaredSpeed)),
    }),
    edits,
  );
  const last = samples.at(-1);
  return {
    samples: samples.map((sample) => ({ ...sample, exact: Math.exp(-exactRate * sample.t) / Math.SQRT2 })),
    rate: Math.log(samples[0].speed / last.speed) / last.t,
    exactRate,
  };
}

/** Energy per unit mass, as a share of the first frame's. */
export async function damBreak(dx, duration) {
  const samples = await history("dam2d", dx, duration, (mean) => ({
    kinetic: mean(({ squaredSpeed }) => squaredSpeed / 2),
    potential: mean(({ y }) => y),
  }));
  const start = samples[0].potential;
  return samples.map(({ t, kinetic, potential }) => ({
    t,
    kinetic: kinetic / start,
    potential: potential / start,
    total: (kinetic + potential) / start,
  }));
}

/** The time mean of a 2D dataset's velocity near each of `places`, under a Gaussian. A null coordinate means any. */
async function meanVelocities(path, origin, places) {
  const dataset = await openDataset(path);
  const { domain, dx, frameTime } = dataset.flow;
  using file = await openSplit(dataset, "test");
  const trajectory = file.trajectory("00000");
  const sums = places.map(() => ({ u: 0, v: 0, weight: 0 }));
  for (let index = 1; index < trajectory.frames; index++) {
    const before = trajectory.frame(index - 1);
    const move = displacements(domain, trajectory.frame(index), before);
    for (const [i, type] of trajectory.types.entries()) {
      if (type !== 0) continue;
      const [x, y] = [0, 1].map((axis) => before[2 * i + axis] + move[2 * i + axis] / 2 - origin);
      for (const [k, place] of places.entries()) {
        const weight = Math.exp((-2 * (((place[0] ?? x) - x) ** 2 + (place[1] - y) ** 2)) / dx ** 2);
        sums[k].u += weight * move[2 * i];
        sums[k].v += weight * move[2 * i + 1];
        sums[k].weight += weight;
      }
    }
  }
  return sums.map(({ u, v, weight }) => ({ u: u / weight / frameTime, v: v / weight / frameTime }));
}

/** u(y) of an rpf2d dataset. The closed form is ±y (1 - y) g / 2ν in each half. */
export async function poiseuilleProfile(path) {
  const heights = Array.from({ length: 39 }, (_, k) => (k + 1) / 20);
  const means = await meanVelocities(
    path,
    0,
    heights.map((y) => [null, y]),
  );
  return heights.map((y, k) => ({ y, u: means[k].u, exact: (Math.sign(1 - y) * (y % 1) * (1 - (y % 1))) / 0.2 }));
}

/** The centre-line velocities of an ldc2d dataset, at Ghia's points. */
export async function cavityLines(path) {
  const { dx } = (await openDataset(path)).flow;
  const means = await meanVelocities(path, 3 * dx, [
    ...GHIA.u.map(([y]) => [0.5, y]),
    ...GHIA.v.map(([x]) => [x, 0.5]),
  ]);
  return {
    u: GHIA.u.map(([at, expected], k) => ({ at, expected, ours: means[k].u })),
    v: GHIA.v.map(([at, expected], k) => ({ at, expected, ours: means[GHIA.u.length + k].v })),
  };
}
