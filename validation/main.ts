// Runs every case at its published resolution, and writes validation/solver/README.md with its plots.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { simulate } from "../src/engine/index.ts";
import { cavityLines, damBreak, poiseuilleProfile, taylorGreen } from "./flows.ts";
import { FIRST_HEADING, gaugeSection } from "./gauges.ts";
import { figure, gap, PAGE, table } from "./page.ts";

/** What to simulate of each case, and what LagrangeBench's metadata says of the published dataset. */
const CASES = {
  tgv2d: {
    run: { trajectories: 2 },
    particles: 2500,
    velocity: [6.357e-3, 6.357e-3],
    acceleration: [8.755e-4, 8.755e-4],
  },
  rpf2d: { run: { frames: 100 }, particles: 3200, velocity: [3.588e-2, 6.851e-4], acceleration: [3.579e-4, 3.083e-4] },
  ldc2d: { run: { frames: 100 }, particles: 2708, velocity: [8.048e-3, 5.56e-3], acceleration: [1.02e-3, 8.432e-4] },
  dam2d: {
    run: { trajectories: 2 },
    particles: 5740,
    velocity: [1.258e-2, 5.147e-3],
    acceleration: [6.389e-4, 7.238e-4],
  },
  tgv3d: { run: { trajectories: 1 }, particles: 8000 },
  rpf3d: { run: { frames: 10 }, particles: 8000, velocity: [0.074, 0.0014, 0.0011] },
  ldc3d: { run: { frames: 10 }, particles: 8160 },
};

const nearest = (samples, key, value) =>
  samples.reduce((best, one) => (Math.abs(one[key] - value) < Math.abs(best[key] - value) ? one : best));

if (process.argv.includes("--gauges")) {
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").split(FIRST_HEADING)[0] + (await gaugeSection()));
  process.exit();
}

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const statistics = [];
for (const [name, published] of Object.entries(CASES)) {
  const made = await simulate({ case: name, out: join(folder, name), ...published.run });
  const splits = Object.values(made.splits);
  const beside = (kind) =>
    made[kind].std
      .map((std, axis) => std.toExponential(2) + (published[kind] ? ` (${gap(std, published[kind][axis])})` : ""))
      .join(", ");
  const runs = `${splits.reduce((sum, split) => sum + split.trajectories, 0)} × ${splits[0].frames}`;
  statistics.push([
    name,
    `${made.particles} (${made.particles === published.particles ? "same" : published.particles})`,
    runs,
    made.replaced.length,
    beside("velocity"),
    beside("acceleration"),
  ]);
  console.error(statistics.at(-1).join("  "));
}
const profile = await poiseuilleProfile(join(folder, "rpf2d"));
const lines = await cavityLines(join(folder, "ldc2d"));
rmSync(folder, { recursive: true });
const vortex = await taylorGreen(0.02, 5);
const dam = await damBreak(0.02, 12);

const curve = (name, samples, x, y, more = {}) => ({
  name,
  points: samples.map((sample) => [sample[x], sample[y]]),
  ...more,
});
const peak = nearest(profile, "y", 0.5);
const worstLine = Math.max(...[...lines.u, ...lines.v].map(({ ours, expected }) => Math.abs(ours - expected)));
const largestRise = Math.max(0, ...dam.slice(1).map(({ total }, k) => total - dam[k].total));

const page = `# The solver on the paper's cases

\`npm run results -- solver\` writes this page, in about 20 minutes on two cores. Every case has its published resolution.
With \`-- --gauges\` it rewrites only the last section, in a minute.

## The datasets

In brackets is the comparison with LagrangeBench's published dataset. The stationary flows are measured after t = 50.

${table(["case", "particles", "trajectories × frames", "runs replaced", "`vel_std`", "`acc_std`"], statistics)}

## Taylor-Green vortex

The speed decays at a rate of ${vortex.rate.toFixed(3)}, where the closed form has ${vortex.exactRate.toFixed(3)}: ${gap(vortex.rate, vortex.exactRate)}. Purely
Lagrangian SPH dissipates too much, because its particles lose their order.

${figure("taylor-green", "The vortex's speed over time", { xLabel: "Time", yLabel: "Root-mean-square speed", log: true, curves: [curve("Solver", vortex.samples, "t", "speed"), curve("Closed form", vortex.samples, "t", "exact")] })}

${table(
  ["t", "solver", "closed form", "gap"],
  [0.4, 1, 2, 5]
    .map((t) => nearest(vortex.samples, "t", t))
    .map(({ t, speed, exact }) => [t.toFixed(1), speed.toPrecision(3), exact.toPrecision(3), gap(speed, exact)]),
)}

## Reverse Poiseuille flow

The peak is ${gap(peak.u, peak.exact)} from the parabola's, for the same reason. The published dataset is 21% slower than the parabola.
Why it is slower than ours is not known: JAX-SPH, started from our steady flow with the published settings, keeps our speed.

${figure("poiseuille", "The velocity profile", { xLabel: "y", yLabel: "Mean velocity u", curves: [curve("Solver", profile, "y", "u", { style: "dots" }), curve("Parabola", profile, "y", "exact")] })}

${table(
  ["y", "solver", "parabola", "gap"],
  [0.25, 0.5, 1.25, 1.5]
    .map((y) => nearest(profile, "y", y))
    .map(({ y, u, exact }) => [y, u.toFixed(3), exact.toFixed(3), gap(Math.abs(u), Math.abs(exact))]),
)}

## Lid-driven cavity

The centre-line velocities at Re = 100, against Ghia, Ghia and Shin (J. Comput. Phys. 48, 1982). The largest difference
is ${worstLine.toFixed(3)} of the lid's speed.

${figure("cavity", "The centre-line velocities", {
  xLabel: "Place along the line",
  yLabel: "Mean velocity",
  curves: ["u", "v"].flatMap((name, colour) => [
    curve(`${name}, solver`, lines[name], "at", "ours", { colour }),
    curve(`${name}, Ghia`, lines[name], "at", "expected", { style: "dots", colour }),
  ]),
})}

${table(
  ["y", "u, solver", "u, Ghia", "x", "v, solver", "v, Ghia"],
  lines.u.map((u, k) =>
    [u, lines.v[k]].flatMap((one) => (one ? [one.at, one.ours.toFixed(3), one.expected.toFixed(3)] : ["", "", ""])),
  ),
)}

## Dam break

Energy as a share of that at the start. It leaves out what compression stores, so it can rise a little: by at most
${(100 * largestRise).toFixed(1)}% between two frames. Water at rest over the whole floor has ${(2 / 5.366).toFixed(3)}.

${figure("dam-break", "The energy over time", { xLabel: "Time", yLabel: "Energy", curves: [curve("Total", dam, "t", "total"), curve("Potential", dam, "t", "potential"), curve("Kinetic", dam, "t", "kinetic")] })}

${table(
  ["t", "kinetic", "potential", "total"],
  [1.5, 3, 6, 9, 12]
    .map((t) => nearest(dam, "t", t))
    .map(({ t, kinetic, potential, total }) => [
      t.toFixed(1),
      ...[kinetic, potential, total].map((value) => value.toFixed(3)),
    ]),
)}
`;
writeFileSync(PAGE, `${page}\n${await gaugeSection()}`);
