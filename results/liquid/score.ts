// Runs a model on a scene, and measures it against the solver.
import { Ticker } from "../../src/engine/base/job.ts";
import { columnShares, depthErrorBetween, stretchOf } from "../../src/engine/metrics/depth.ts";
import { compressedShare } from "../../src/engine/metrics/frame.ts";
import { LeakTracker } from "../../src/engine/metrics/leaks.ts";
import { type LatticeRun, LatticeStepper } from "../../src/engine/prediction/lattice-stepper.ts";
import { plainFlow } from "../../src/engine/prediction/plan.ts";
import { keptTypes, type Setup } from "../../src/engine/simulation/setup.ts";
import { DensityField } from "../../src/engine/sph/density.ts";
import { frameCount, solverRun } from "./solver-runs.ts";

/** For each frame, the share of the water in each column. */
type Columns = number[][];

export interface Lesson {
  setup: Setup;
  stretch: number[];
  /** Of each run of the solver. */
  solved: Columns[];
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

const particlesOf = (setup: Setup) => ({ ...setup.particles, types: keptTypes(setup) });

export async function lessonOf(folder: string, setup: Setup, runs: number): Promise<Lesson> {
  const particles = particlesOf(setup);
  const lesson: Lesson = { setup, stretch: [], solved: [] };
  for (let run = 0; run < runs; run++) {
    const frames = await solverRun(folder, setup, run);
    lesson.stretch = stretchOf(particles, frames[0]);
    lesson.solved.push(frames.map((frame) => columnShares(particles, frame, lesson.stretch)));
  }
  return lesson;
}

const errorBetween = (one: Columns, other: Columns) =>
  mean(one.slice(1).map((shares, k) => depthErrorBetween(shares, other[k + 1])));

export const floorOf = ({ solved }: Lesson) => errorBetween(solved[0], solved[1]);

/** The depth error, as the mean over the solver's runs, the compressed share, and with `countsLeaks` the particles that passed through a wall. */
export async function score(run: LatticeRun, { setup, stretch, solved }: Lesson, countsLeaks = false) {
  const particles = particlesOf(setup);
  using stepper = new LatticeStepper(run, setup, plainFlow(setup), new Ticker({}));
  using tracker = countsLeaks ? new LeakTracker(particles, stepper.start) : undefined;
  const columns: Columns = [];
  using field = new DensityField(particles);
  const shares: number[] = [];
  let leaks = 0;
  for (let index = 0; index < frameCount(setup); index++) {
    const frame = await stepper.advanceTo(index * setup.frameTime);
    columns.push(columnShares(particles, frame, stretch));
    if (index % 10 === 9) shares.push(compressedShare(particles.types, field.update(frame).density));
    if (index > 0) leaks = tracker?.follow(frame, index) ?? 0;
  }
  return { error: mean(solved.map((other) => errorBetween(columns, other))), compressed: mean(shares), leaks };
}
