// Runs a model on a scene, and measures it against the solver.

import { Ticker } from "../../src/engine/base/job.ts";
import { columnShares, depthErrorBetween, stretchOf } from "../../src/engine/metrics/depth.ts";
import { compressedShare } from "../../src/engine/metrics/frame.ts";
import { LeakTracker } from "../../src/engine/metrics/leaks.ts";
import { type LatticeRun, LatticeStepper } from "../../src/engine/prediction/lattice-stepper.ts";
import { plainFlow } from "../../src/engine/prediction/plan.ts";
import { keptTypes, type Setup } from "../../src/engine/simulation/setup.ts";
import { FLUID } from "../../src/engine/space/particles.ts";
import { DensityField } from "../../src/engine/sph/density.ts";
import { frameCount, solverRun } from "./solver-runs.ts";

/** For each frame, the share of the water in each column. */
type Columns = number[][];

export interface Lesson {
  setup: Setup;
  stretch: number[];
  /** Of each run of the solver. */
  solved: Columns[];
  /** The solver's bulk density in each sampled frame. */
  densities: number[];
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

const particlesOf = (setup: Setup) => ({ ...setup.particles, types: keptTypes(setup) });

const isSampled = (index: number) => index % 10 === 9;

/** The density that three fifths of the fluid is below, which leaves out the surface and the spray. */
function bulkDensity(types: Int32Array, density: Float32Array): number {
  const sorted = density.filter((_, i) => types[i] === FLUID).sort();
  return sorted[Math.floor(0.6 * sorted.length)];
}

/** The solver's two runs of a scene. */
export async function lessonOf(folder: string, setup: Setup): Promise<Lesson> {
  const particles = particlesOf(setup);
  const lesson: Lesson = { setup, stretch: [], solved: [], densities: [] };
  using field = new DensityField(particles);
  for (const run of [0, 1]) {
    const frames = await solverRun(folder, setup, run);
    if (run === 0)
      lesson.densities = frames
        .filter((_, index) => isSampled(index))
        .map((frame) => bulkDensity(particles.types, field.update(frame).density));
    lesson.stretch = stretchOf(particles, frames[0]);
    lesson.solved.push(frames.map((frame) => columnShares(particles, frame, lesson.stretch)));
  }
  return lesson;
}

const errorBetween = (one: Columns, other: Columns) =>
  mean(one.slice(1).map((shares, k) => depthErrorBetween(shares, other[k + 1])));

export const floorOf = ({ solved }: Lesson) => errorBetween(solved[0], solved[1]);

/**
 * The depth error, as the mean over the solver's runs; the compressed share; how far the bulk density is below the solver's;
 * and with `countsLeaks` the particles that passed through a wall.
 */
export async function score(run: LatticeRun, { setup, stretch, solved, densities }: Lesson, countsLeaks = false) {
  const particles = particlesOf(setup);
  using stepper = new LatticeStepper(run, setup, plainFlow(setup), new Ticker({}));
  using tracker = countsLeaks ? new LeakTracker(particles, stepper.start) : undefined;
  const columns: Columns = [];
  using field = new DensityField(particles);
  const [shares, deficits]: number[][] = [[], []];
  let leaks = 0;
  for (let index = 0; index < frameCount(setup); index++) {
    const frame = await stepper.advanceTo(index * setup.frameTime);
    columns.push(columnShares(particles, frame, stretch));
    if (isSampled(index)) {
      const { density } = field.update(frame);
      shares.push(compressedShare(particles.types, density));
      deficits.push(Math.max(0, densities[deficits.length] - bulkDensity(particles.types, density)));
    }
    if (index > 0) leaks = tracker?.follow(frame, index) ?? 0;
  }
  return {
    error: mean(solved.map((other) => errorBetween(columns, other))),
    compressed: mean(shares),
    swell: mean(deficits),
    leaks,
  };
}
