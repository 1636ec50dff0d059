// Times each hot path beside its baseline, in one run. Exits with 1 if a ratio misses its target.
// Usage: npm run bench [-- DATASET]

import { cpus } from "node:os";
import * as tf from "@tensorflow/tfjs-core";
import { paragraph, table } from "../src/cli/report-text.ts";
import { matrixProduct } from "../src/engine/compute/addon.ts";
import { activateDevice } from "../src/engine/compute/device.ts";
import { Arena } from "../src/engine/compute/heap.ts";
import { setThreadCount, threadCount } from "../src/engine/compute/pool.ts";
import { chamferDistance } from "../src/engine/metrics/chamfer.ts";
import { sinkhornDivergence } from "../src/engine/metrics/sinkhorn.ts";
import { LearnedSimulator } from "../src/engine/models/simulator.ts";
import { LearnedStep } from "../src/engine/rollout/learned-step.ts";
import { NeighbourList } from "../src/engine/space/neighbours.ts";
import { allocatePoints, writePoints } from "../src/engine/space/points.ts";
import { Relaxer } from "../src/engine/sph/relaxer.ts";
import { plainChamfer, plainLoop, plainNeighbours, plainSinkhorn } from "../test/oracles.ts";
import { randomModel } from "../test/random-model.ts";
import { benchmarkInput, benchmarkModel } from "./frames.ts";
import { measureJob } from "./jobs.ts";
import { STOCK_BACKEND } from "./stock-backend.ts";
import { medianMs, ms, reportMisses } from "./timing.ts";

const MOST_METHOD_COST = 1.25;
const MOST_MEMORY = 1e9;
const MOST_MEMORY_GROWTH = 1.15;

const { name, flow, types, frames } = await benchmarkInput(process.argv[2]);
const { domain, dx } = flow;
const particles = { domain, dx, types };
const [before, frame, later] = [frames[5], frames[6], frames[frames.length - 1]];

const arena = new Arena();
const points = allocatePoints(arena, types.length);
writePoints(points, frame, domain.dim);
const neighbours = new NeighbourList(domain, types.length, 3 * dx);
const lists = plainNeighbours(domain, frame, 3 * dx);

function relaxation(loops) {
  const setting = { alpha: 0.02, loops, beta: 0 };
  const relaxer = new Relaxer(particles, setting);
  return {
    ours: () => relaxer.relax(frame.slice(), before),
    baseline: () => {
      for (let loop = 0; loop < loops; loop++) plainLoop(particles, frame, before, setting, lists);
    },
    against: "plain JavaScript, neighbours given",
  };
}

function network(architecture, layers, width) {
  const model = benchmarkModel(flow, architecture, layers, width);
  const step = () => {
    using simulator = new LearnedSimulator(model, flow, types);
    simulator.predictMove(frames.slice(0, 6));
  };
  return { ours: step, baseline: step, backend: STOCK_BACKEND, against: "stock ops, TensorFlow.js wasm" };
}

const hasAddon = matrixProduct() !== "wasm";

/** Each target is the baseline's time over ours on one thread. It is about 40% of the measured ratio, so a threefold slowdown fails. */
const paths = {
  "Neighbours within 3 dx": {
    target: 55,
    ours: () => neighbours.build(points),
    baseline: () => plainNeighbours(domain, frame, 3 * dx),
    against: "every pair",
  },
  "Relaxation, 1 loop": { target: 55, ...relaxation(1) },
  "Relaxation, 5 loops": { target: 90, ...relaxation(5) },
  Sinkhorn: {
    target: 230,
    ours: () => sinkhornDivergence(domain, frame, later),
    baseline: () => plainSinkhorn(domain, frame, later, 1e-4),
    against: "dense matrices",
  },
  Chamfer: {
    target: 220,
    ours: () => chamferDistance(particles, frame, later),
    baseline: () => plainChamfer(domain, frame, later),
    against: "every pair",
  },
  "GNS-5-64 step": { target: hasAddon ? 10 : 3.5, ...network("gns", 5, 64) },
  "GNS-10-128 step": { target: hasAddon ? 8 : 2.5, ...network("gns", 10, 128) },
  "SEGNN-10-64 step": { target: hasAddon ? 8 : 4.5, ...network("segnn", 10, 64) },
};

const threads = threadCount();
const rows = [["", "1 thread", `${threads} threads`, "Baseline", "Over 1 thread", "Target", "The baseline is"]];
const missed = [];
for (const [path, { target, ours, baseline, backend, against }] of Object.entries(paths)) {
  console.error(`Timing ${path}`);
  await activateDevice();
  const [alone, together] = [1, threads].map((count) => {
    setThreadCount(count);
    return medianMs(ours, 7);
  });
  if (backend) await tf.setBackend(backend);
  const theirs = medianMs(baseline, 3);
  rows.push([path, ms(alone), ms(together), ms(theirs), `${(theirs / alone).toFixed(1)}×`, `${target}×`, against]);
  if (theirs / alone < target) missed.push(path);
}

console.error("Timing the relaxation methods");
await activateDevice();
const small = benchmarkModel(flow, "gns", 5, 64, 0.01);
const [recipe, conserving] = [
  { alpha: 0.03, loops: 5 },
  { alpha: 0.02, loops: 10, method: "conserving" },
].map((setting) =>
  medianMs(() => {
    using stepper = new LearnedStep(small, flow, particles, { ...setting, beta: 0 }, frames.slice(0, 6));
    for (const prescribed of frames.slice(6)) stepper.step(prescribed);
  }, 15),
);
if (conserving / recipe > MOST_METHOD_COST) missed.push("The conserving method");

console.error("Measuring memory");
const { steps, early, late } = await measureJob("rollout", {
  cells: [40, 80],
  frames: 6 + 160,
  model: randomModel({ layers: 10, width: 128 }, 0.01),
});
if (late > MOST_MEMORY || late / early > MOST_MEMORY_GROWTH) missed.push("Memory");

console.log(
  `\n${types.length} particles of ${name}, on ${cpus()[0].model}, Node ${process.versions.node}. Medians, in ms.\n`,
);
console.log(`${table(rows, true)}\n`);
console.log(
  paragraph(
    `A GNS-5-64 step with 10 conserving loops takes ${(conserving / recipe).toFixed(2)}× the time of one with 5 of the paper's. The target is ${MOST_METHOD_COST}×.`,
  ),
);
console.log(
  paragraph(
    `A GNS-10-128 rollout peaks at ${Math.round(early / 1e6)} MB after ${steps / 4} steps and ${Math.round(late / 1e6)} MB after ${steps}: ` +
      `${(late / early).toFixed(2)}×. The targets are ${MOST_MEMORY / 1e6} MB and ${MOST_MEMORY_GROWTH}×.`,
  ),
);
reportMisses(missed);
