// Times the solver's step beside a baseline, and at ten times the particles. Exits with 1 if a ratio misses its target.
// Usage: npm run bench -- solver
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { table } from "../src/cli/report-text.ts";
import { Ticker } from "../src/engine/base/job.ts";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { parseCase } from "../src/engine/formats/case/case-file.ts";
import { setUp, startRun } from "../src/engine/simulation/setup.ts";
import { plainLoop, plainNeighbours } from "../test/oracles.ts";

const LEAST_SPEED_UP = 170;
/** How much the time and the memory per particle may grow at ten times the particles. */
const MOST_GROWTH = 1.3;

const setupOf = (name, times) => {
  const flow = parseCase(name, caseText(name));
  return setUp(flow, flow.dx / times ** (1 / flow.size.length));
};

function medianMs(work, repeats) {
  const times = Array.from({ length: repeats }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[repeats >> 1];
}

/** Each size runs in a process of its own, because WebAssembly memory never shrinks. */
async function measure(name, times) {
  const small = setupOf("tgv2d", 0.05);
  (await startRun(small, "warm-up", new Ticker({})))[Symbol.dispose]();
  const before = process.memoryUsage.rss();
  const setup = setupOf(name, times);
  using solver = await startRun(setup, "bench", new Ticker({}));
  const steps = times > 1 ? 40 : 200;
  solver.advance(2 * steps);
  const step = medianMs(() => solver.advance(steps), 5) / steps;
  return { particles: setup.particles.types.length, step, bytes: process.memoryUsage.rss() - before };
}

if (process.argv[2]) {
  console.log(JSON.stringify(await measure(process.argv[2], Number(process.argv[3]))));
} else {
  const rows = [["", "Particles", "Step, ms", "Baseline", "Ratio", "Enlarged", "Step, ms", "MB", "Time", "Memory"]];
  for (const name of ["rpf2d", "dam2d", "rpf3d"]) {
    console.error(`Timing ${name}`);
    const [usual, large] = ["1", "10"].map((times) => {
      const command = [...process.execArgv, fileURLToPath(import.meta.url), name, times];
      return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" }));
    });
    const { particles, positions } = setupOf(name, 1);
    const lists = plainNeighbours(particles.domain, positions, 3 * particles.dx);
    const baseline = medianMs(() => plainLoop(particles, positions, positions, { alpha: 0.02, beta: 0.1 }, lists), 3);
    const growth = ["step", "bytes"].map((key) => large[key] / large.particles / (usual[key] / usual.particles));
    rows.push([
      name,
      String(usual.particles),
      usual.step.toFixed(2),
      baseline.toFixed(0),
      `${(baseline / usual.step).toFixed(0)}×`,
      String(large.particles),
      large.step.toFixed(1),
      (large.bytes / 1e6).toFixed(0),
      ...growth.map((ratio) => `${ratio.toFixed(2)}×`),
    ]);
    if (baseline / usual.step < LEAST_SPEED_UP || Math.max(...growth) > MOST_GROWTH) process.exitCode = 1;
  }
  console.log(`${table(rows, true)}\n`);
  console.log(
    `The baseline sums density and forces in plain JavaScript, with the neighbours given. The target is ${LEAST_SPEED_UP}×.`,
  );
  console.log(`Time and memory are per particle, enlarged over usual. The target is at most ${MOST_GROWTH}×.`);
}
