// Times a step and a gradient of each network with each matrix product, in one run, and measures a large training's
// memory. Exits with 1 if a target is missed. Usage: npm run bench -- training [DATASET]
import { cpus } from "node:os";
// The whole package, because the baseline needs the gradients of the stock operations.
import * as tf from "@tensorflow/tfjs";
import { paragraph, table } from "../src/cli/report-text.ts";
import { addon, setMatrixProduct, USABLE_PRODUCTS } from "../src/engine/compute/addon.ts";
import { activateDevice } from "../src/engine/compute/device.ts";
import { createEncoding, LearnedSimulator } from "../src/engine/models/simulator.ts";
import { lossGradient } from "../src/engine/training/gradient.ts";
import { ceiling, gnsWork } from "./ceiling.ts";
import { benchmarkInput, benchmarkModel } from "./frames.ts";
import { measureJob } from "./jobs.ts";
import { STOCK_BACKEND } from "./stock-backend.ts";
import { medianMs, ms, reportMisses } from "./timing.ts";

const TARGETS = { nativeGain: 1.7, overStock: 8, gradientOverStep: 5.5, memory: 4e9, growth: 1.15 };

const { name, flow, types, frames } = await benchmarkInput(process.argv[2]);
const products = USABLE_PRODUCTS;

function jobsOf(...size) {
  const model = benchmarkModel(flow, ...size);
  const gradients = new Map([...model.parameters].map(([key, values]) => [key, values.slice()]));
  return {
    step() {
      using simulator = new LearnedSimulator(model, flow, types);
      simulator.predictMove(frames.slice(0, 6));
    },
    gradient: () => lossGradient(model, flow, types, frames.slice(0, 7), gradients),
  };
}

const networks = {
  "GNS-5-64": jobsOf("gns", 5, 64),
  "GNS-10-128": jobsOf("gns", 10, 128),
  "SEGNN-10-64": jobsOf("segnn", 10, 64),
};
const times = {};
await activateDevice();
for (const [network, jobs] of Object.entries(networks)) {
  for (const [job, work] of Object.entries(jobs)) {
    console.error(`Timing the ${job} of ${network}`);
    times[`${network} ${job}`] = products.map((product) => {
      setMatrixProduct(product);
      return medianMs(work, 7);
    });
  }
}
const ceilings = products.map((product) => {
  setMatrixProduct(product);
  return ceiling();
});
const shares = [["Ceiling, GFLOP/s", ...ceilings.map((rate) => (rate / 1e6).toFixed(0))]];
for (const [layers, width] of [
  [5, 64],
  [10, 128],
]) {
  const { spec } = benchmarkModel(flow, "gns", layers, width);
  using encoding = createEncoding(spec, flow, types, frames[0]);
  for (const [job, work] of Object.entries(gnsWork(spec, types.length, encoding.countEdges(frames[5])))) {
    const row = `GNS-${layers}-${width} ${job}`;
    shares.push([row, ...times[row].map((time, k) => `${((100 * work) / time / ceilings[k]).toFixed(0)}%`)]);
  }
}
await tf.setBackend(STOCK_BACKEND);
const stock = medianMs(networks["GNS-5-64"].gradient, 3);
console.error("Measuring memory");
const { steps, early, late, expected } = await measureJob("training", {
  cells: [20, 20, 20],
  frames: 12,
  restless: true,
  settings: { preset: "paper", steps: 40 },
});

const gain = (row) => times[row][0] / times[row].at(-1);
const checks = [
  ["GNS-5-64 gradient: stock ops over WebAssembly", stock / times["GNS-5-64 gradient"][0], "≥", TARGETS.overStock],
  ...Object.keys(networks).map((network) => [
    `${network}: gradient over step`,
    times[`${network} gradient`].at(-1) / times[`${network} step`].at(-1),
    "≤",
    TARGETS.gradientOverStep,
  ]),
  ...(addon.widest > 0 ? ["step", "gradient"] : []).map((job) => [
    `GNS-10-128 ${job}: WebAssembly over native`,
    gain(`GNS-10-128 ${job}`),
    "≥",
    TARGETS.nativeGain,
  ]),
  ["Memory over 4 GB", late / TARGETS.memory, "≤", 1],
  ["Memory over its estimate", late / expected, "≤", 1],
  ["Memory, late over early", late / early, "≤", TARGETS.growth],
];
console.log(
  `\n${types.length} particles of ${name}, on ${cpus()[0].model}, Node ${process.versions.node}. Medians, in ms.\n`,
);
console.log(
  `${table([["", ...products], ...Object.entries(times).map(([row, values]) => [row, ...values.map(ms)])], true)}\n`,
);
console.log(`${table([["Share of the ceiling", ...products], ...shares], true)}\n`);
console.log(
  `${table([["", "Ratio", "Target"], ...checks.map(([what, ratio, sign, target]) => [what, ratio.toFixed(2), `${sign} ${target}`])], true)}\n`,
);
const [first, last, planned] = [early, late, expected].map((bytes) => Math.round(bytes / 1e6));
console.log(
  paragraph(
    `GNS-10-128 on 8,000 particles in 3D peaks at ${first} MB after ${steps / 4} steps and ${last} MB after ${steps}. The estimate is ${planned} MB.`,
  ),
);
reportMisses(
  checks.filter(([, ratio, sign, target]) => (sign === "≥" ? ratio < target : ratio > target)).map(([what]) => what),
);
