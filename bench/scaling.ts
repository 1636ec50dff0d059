// A step of a tuning trial and of a training, in 2D and 3D: on one thread and on all, and at ten times the particles.
// Exits with 1 if a ratio misses its target. Usage: npm run bench -- scaling
import { table } from "../src/cli/report-text.ts";
import { threadCount } from "../src/engine/compute/pool.ts";
import { randomModel } from "../test/random-model.ts";
import { measureJob } from "./jobs.ts";
import { ms, reportMisses } from "./timing.ts";

/** How much the time and the memory per particle may grow at ten times the particles. */
const MOST_GROWTH = 1.5;
const LEAST_THREAD_GAIN = 1.3;
const SIZES = [
  [
    [40, 80],
    [128, 250],
  ],
  [
    [12, 12, 14],
    [28, 24, 30],
  ],
];
const NETWORK = { layers: 5, width: 64 };

const threads = [1, threadCount()];
const countOf = (cells) => cells.reduce((a, b) => a * b);
const megabytes = (bytes) => (bytes / 1e6).toFixed(0);
const rows = [["", "Particles", "1 thread", `${threads[1]} threads`, "Gain", "MB", "Enlarged", "ms", "MB", "Time"]];
const missed = [];
for (const [job, title] of [
  ["trialStep", "Trial"],
  ["trainingStep", "Training"],
]) {
  for (const [cells, manyCells] of SIZES) {
    const name = `${title}, ${cells.length}D`;
    console.error(`Timing ${name}`);
    const model = randomModel({ ...NETWORK, dim: cells.length }, 0.01);
    const order = { frames: 16, restless: job === "trainingStep", model, settings: { ...NETWORK, optimiser: "adamw" } };
    const usual = await measureJob(job, { ...order, cells, threads });
    const large = await measureJob(job, { ...order, cells: manyCells, threads: threads.slice(1) });
    const [alone, together] = usual.ms;
    const times = countOf(manyCells) / countOf(cells);
    const growth = large.ms[0] / together / times;
    rows.push([
      ...[
        name,
        String(countOf(cells)),
        ms(alone),
        ms(together),
        `${(alone / together).toFixed(2)}×`,
        megabytes(usual.late),
      ],
      ...[String(countOf(manyCells)), ms(large.ms[0]), megabytes(large.late), `${growth.toFixed(2)}×`],
    ]);
    const isSlow = threads[1] > 1 && alone / together < LEAST_THREAD_GAIN;
    if (isSlow || Math.max(growth, large.late / usual.late / times) > MOST_GROWTH) missed.push(name);
  }
}
console.log(`\nA step of GNS-5-64, in ms, and the process's peak memory.\n\n${table(rows, true)}\n`);
console.log(`Time is per particle, enlarged over usual. The target for it and for memory is at most ${MOST_GROWTH}×.`);
console.log(`The target for the gain from threads is ${LEAST_THREAD_GAIN}×.`);
reportMisses(missed);
