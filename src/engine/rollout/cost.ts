import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import { openSplit } from "../formats/dataset/dataset.ts";
import { Recorder } from "../metrics/recorder.ts";
import { STRIDE } from "../metrics/series.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { LearnedSimulator } from "../models/simulator.ts";
import { Relaxer } from "../sph/relaxer.ts";
import type { Plan } from "./plan.ts";

/** Seconds on this machine. */
export interface StepCost {
  /** The network, and every metric but Sinkhorn. */
  step: number;
  sinkhorn: number;
  loop: number;
}

const TIME_PER_PART = 0.25;
const MOST_REPEATS = 8;

/** The fastest of a few repeats, because the first ones include compilation. */
export function fastestSeconds(work: () => void, ticker: Ticker): number {
  let fastest = Infinity;
  for (let repeat = 0, spent = 0; repeat < MOST_REPEATS && spent < TIME_PER_PART; repeat++) {
    const start = performance.now();
    ticker.during(work);
    const seconds = (performance.now() - start) / 1000;
    fastest = Math.min(fastest, seconds);
    spent += seconds;
  }
  return fastest;
}

const ROUNDS = { most: 12, ms: 700 };

/** Times several rounds and gives the fastest, because a first round of a few short steps mostly measures compiling. */
export function fastestOfRounds(round: () => number): number {
  let fastest = Infinity;
  const end = performance.now() + ROUNDS.ms;
  for (let done = 0; done < ROUNDS.most && performance.now() < end; done++) fastest = Math.min(fastest, round());
  return fastest;
}

/** Times each part of a step on the plan's first frames. */
export async function measureStep({ dataset, model, split, windows }: Plan, ticker: Ticker): Promise<StepCost> {
  await activateDevice(ARCHITECTURES[model.spec.architecture]);
  using file = await openSplit(dataset, split);
  const trajectory = file.trajectory(windows[0].trajectory);
  const { flow } = dataset;
  const particles = { domain: flow.domain, dx: flow.dx, types: trajectory.types };
  const history = Array.from({ length: model.spec.history }, (_, k) => trajectory.frame(k));
  const [before, frame] = history.slice(-2);

  const time = (work: () => void) => fastestSeconds(work, ticker);
  using simulator = new LearnedSimulator(model, flow, particles.types);
  using relaxer = new Relaxer(particles, { alpha: 0.01, loops: 1, beta: 0 });
  const measuring = (every: number) => {
    using recorder = new Recorder(particles, flow.frameTime, { sinkhornEvery: every }, before);
    recorder.record(frame, before);
    return time(() => recorder.record(frame, before));
  };
  const metrics = measuring(STRIDE);
  return {
    step: time(() => simulator.predictMove(history)) + metrics,
    sinkhorn: Math.max(0, measuring(1) - metrics),
    loop: time(() => relaxer.relax(frame.slice(), before)),
  };
}
