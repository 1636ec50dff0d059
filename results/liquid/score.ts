// Runs a model on a scene, and measures it against the solver.

import { Ticker } from "../../src/engine/base/job.ts";
import { centreOfMass } from "../../src/engine/gauges/samples.ts";
import { columnShares, depthErrorBetween, stretchOf } from "../../src/engine/metrics/depth.ts";
import { compressedShare } from "../../src/engine/metrics/frame.ts";
import { LeakTracker } from "../../src/engine/metrics/leaks.ts";
import { type LatticeRun, LatticeStepper } from "../../src/engine/prediction/lattice-stepper.ts";
import { plainFlow } from "../../src/engine/prediction/plan.ts";
import { inScene } from "../../src/engine/scene/scene.ts";
import { keptTypes, type Setup } from "../../src/engine/simulation/setup.ts";
import type { Particles } from "../../src/engine/space/particles.ts";
import { DensityField } from "../../src/engine/sph/density.ts";
import { frameCount, solverRun } from "./solver-runs.ts";

/** For each frame, the share of the water in each column. */
type Columns = number[][];

export interface Lesson {
  setup: Setup;
  stretch: number[];
  /** Of each run of the solver. */
  solved: Columns[];
  /** The height of the centre of mass in each frame, as the mean of those runs. */
  heights: number[];
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

const particlesOf = (setup: Setup) => ({ ...setup.particles, types: keptTypes(setup) });

const isSampled = (index: number) => index % 10 === 9;

function centreHeight(setup: Setup, particles: Particles, frame: Float32Array): number {
  const { scene } = setup;
  return inScene(scene, centreOfMass(particles, frame))[scene.up.axis];
}

/** The solver's two runs of a scene. */
export async function lessonOf(folder: string, setup: Setup): Promise<Lesson> {
  const particles = particlesOf(setup);
  const runs = [await solverRun(folder, setup, 0), await solverRun(folder, setup, 1)];
  const stretch = stretchOf(particles, runs[0][0]);
  return {
    setup,
    stretch,
    solved: runs.map((frames) => frames.map((frame) => columnShares(particles, frame, stretch))),
    heights: runs[0].map((_, k) => mean(runs.map((frames) => centreHeight(setup, particles, frames[k])))),
  };
}

const errorBetween = (one: Columns, other: Columns) =>
  mean(one.slice(1).map((shares, k) => depthErrorBetween(shares, other[k + 1])));

export const floorOf = ({ solved }: Lesson) => errorBetween(solved[0], solved[1]);

/**
 * The depth error, as the mean over the solver's runs; the compressed share; how far the centre of mass is above or below the solver's, as a share of its height;
 * and with `countsLeaks` the particles that passed through a wall.
 */
export async function score(run: LatticeRun, { setup, stretch, solved, heights }: Lesson, countsLeaks = false) {
  const particles = particlesOf(setup);
  using stepper = new LatticeStepper(run, setup, plainFlow(setup), new Ticker({}));
  using tracker = countsLeaks ? new LeakTracker(particles, stepper.start) : undefined;
  const columns: Columns = [];
  using field = new DensityField(particles);
  const [shares, gaps]: number[][] = [[], []];
  let leaks = 0;
  for (let index = 0; index < frameCount(setup); index++) {
    const frame = await stepper.advanceTo(index * setup.frameTime);
    columns.push(columnShares(particles, frame, stretch));
    if (isSampled(index)) {
      shares.push(compressedShare(particles.types, field.update(frame).density));
      gaps.push(Math.abs(centreHeight(setup, particles, frame) / heights[index] - 1));
    }
    if (index > 0) leaks = tracker?.follow(frame, index) ?? 0;
  }
  return {
    error: mean(solved.map((other) => errorBetween(columns, other))),
    compressed: mean(shares),
    swell: mean(gaps),
    leaks,
  };
}
