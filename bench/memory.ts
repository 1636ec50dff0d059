// Run in a process of its own: the job that its argument names. Prints the peak resident memory, in bytes, after a
// quarter of the job and after all of it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDataset, rollout, train } from "../src/engine/index.ts";
import { planTraining } from "../src/engine/training/plan.ts";
import { box, flowIn, lattice, randomModel, writeDataset } from "../test/synthetic.ts";

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const [data, out] = [join(folder, "data"), join(folder, "out")];

const JOBS = {
  /** GNS-10-128 on 3,200 particles, with relaxation and every metric. */
  async rollout(job) {
    const frames = new Array(6 + 160).fill(lattice([40, 80], 0.025, 0.15));
    const dataset = await writeDataset(data, flowIn(box([1, 2]), 0.025), [{ types: new Int32Array(3200), frames }]);
    const model = randomModel({ layers: 10, width: 128 }, 0.01);
    const run = await rollout({ dataset, model, out, alpha: 0.02, loops: 3 }, job);
    return { steps: run.windows[0].completedSteps };
  },

  /** GNS-10-128 on 8,000 particles in 3D, with pushforward and validation. */
  async training(job) {
    const frames = Array.from({ length: 12 }, (_, k) => lattice([20, 20, 20], 0.05, 0.1, k));
    const flow = flowIn(box([1, 1, 1]), 0.05);
    const dataset = await openDataset(await writeDataset(data, flow, [{ types: new Int32Array(8000), frames }]));
    const settings = { preset: "paper", steps: 40 };
    const { bytes: expected } = await planTraining(dataset, settings);
    return { steps: (await train({ dataset, out, ...settings }, job)).steps, expected };
  },
};

// Sampled, because the system's own record of the peak is inherited from the parent process.
let early = 0;
let late = 0;
const onProgress = ({ done, total }) => {
  late = Math.max(late, process.memoryUsage.rss());
  if (done <= total / 4) early = late;
};
const facts = await JOBS[process.argv[2]]({ onProgress });
rmSync(folder, { recursive: true });
console.log(JSON.stringify({ ...facts, early, late }));
