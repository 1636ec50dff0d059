// Run in a process of its own: a whole GNS-10-128 rollout of 3,200 particles, with relaxation and every metric.
// Prints the peak resident memory, in bytes, after a quarter of the steps and after all of them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { rollout } from "../src/engine/index.ts";
import { box, flowIn, lattice, randomModel, writeDataset } from "../test/synthetic.ts";

const STEPS = 160;

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const frames = new Array(6 + STEPS).fill(lattice([40, 80], 0.025, 0.15));
const dataset = await writeDataset(join(folder, "data"), flowIn(box([1, 2]), 0.025), [
  { types: new Int32Array(3200), frames },
]);
const model = randomModel({ layers: 10, width: 128 }, 0.01);
// Sampled, because the system's own record of the peak is inherited from the parent process.
let early = 0;
let late = 0;
const onProgress = ({ done }) => {
  late = Math.max(late, process.memoryUsage.rss());
  if (done <= STEPS / 4) early = late;
};
const run = await rollout({ dataset, model, out: join(folder, "run"), alpha: 0.02, loops: 3 }, { onProgress });
rmSync(folder, { recursive: true });
console.log(JSON.stringify({ steps: run.windows[0].completedSteps, early, late }));
