// One job of the built product, in a process of its own, because WebAssembly memory never shrinks. It is plain
// JavaScript, because a TypeScript loader takes more memory than most jobs. jobs.ts gives it its order.
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import { Ticker } from "../dist/engine/base/job.js";
import { activateDevice } from "../dist/engine/compute/device.js";
import { openSplit } from "../dist/engine/formats/dataset/dataset.js";
import { configure, openDataset, rollout, train } from "../dist/engine/index.js";
import { planRollout } from "../dist/engine/rollout/plan.js";
import { planTraining } from "../dist/engine/training/plan.js";
import { Trainer } from "../dist/engine/training/trainer.js";
import { runTrial } from "../dist/engine/tuning/evaluate.js";

const { job, data, out, model, settings, threads } = deserialize(readFileSync(0));
const RELAXATION = { alpha: 0.02, loops: 3, beta: 0 };
const dataset = await openDataset(data);

// Sampled, because the system's own record of the peak is inherited from the parent process.
let [early, late] = [0, 0];
function onProgress({ done, total }) {
  late = Math.max(late, process.memoryUsage.rss());
  if (done <= total / 4) early = late;
}

/** For each number of threads, the median ms of `work`, after a few seconds of it on all of them. */
async function timed(work) {
  const times = async (least, ms) => {
    const all = [];
    for (const end = performance.now() + ms; all.length < least || performance.now() < end; ) {
      const start = performance.now();
      await work();
      all.push(performance.now() - start);
      onProgress({});
    }
    return all.sort((a, b) => a - b);
  };
  await times(1, 1500);
  const ms = [];
  for (const count of threads) {
    configure({ threads: count });
    const all = await times(3, 1500);
    ms.push(all[all.length >> 1]);
  }
  return ms;
}

const JOBS = {
  async rollout() {
    const run = await rollout({ dataset, model, out, ...RELAXATION }, { onProgress });
    return { steps: run.windows[0].completedSteps };
  },

  async training() {
    const { bytes: expected } = await planTraining(dataset, settings);
    return { steps: (await train({ dataset, out, ...settings }, { onProgress })).steps, expected };
  },

  /** All that a tuning repeats: the network, the relaxation, the scored metrics and reading the data. */
  async trialStep() {
    const plan = await planRollout(dataset, model, "valid", {});
    const ms = await timed(async () => {
      const { blowUp } = await runTrial(plan, RELAXATION, new Ticker({}));
      if (blowUp) throw new Error(blowUp.cause);
    });
    return { ms: ms.map((whole) => whole / plan.steps) };
  },

  /** Noise, features, gradient and the optimiser. */
  async trainingStep() {
    await activateDevice();
    const trainer = new Trainer(await planTraining(dataset, settings), await openSplit(dataset, "train"));
    await trainer.samples.hold(new Ticker({}));
    return { ms: await timed(() => trainer.step()) };
  },
};

console.log(JSON.stringify({ ...(await JOBS[job]()), early, late }));
