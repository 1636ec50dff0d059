// Makes one trajectory, and makes it again from another start if the solver blows up.

import { BlowUpError, InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { SPLIT_LABELS } from "../base/splits.ts";
import { withUnit } from "../base/units.ts";
import { groupName, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { LeakTracker } from "../metrics/leaks.ts";
import { Solver } from "../sph/solver.ts";
import { Moments } from "./moments.ts";
import type { PartRecord } from "./parts.ts";
import { type Part, spinUpFrames } from "./plan.ts";
import { keptTypes, SETTLING_FRAMES, type Setup, startRun } from "./setup.ts";
import { SolverStepper } from "./solver-stepper.ts";

const MOST_ATTEMPTS = 8;

interface RunJob {
  setup: Setup;
  /** The stage that progress reports while the frames are made. */
  stage: string;
  /** The solver's state to go on from, instead of starting a run. */
  state?: string;
  /** Whether another trajectory will go on from this one. */
  keepsState?: boolean;
  ticker: Ticker;
  /** Gets the solver after every frame, spin-up included. */
  onFrame?: (solver: Solver, setup: Setup) => void;
}

export interface TrajectoryJob extends RunJob {
  seed: number;
  part: Part;
  path: string;
  onBlowUp?: (report: string) => void;
}

function resume(setup: Setup, state: string): Solver {
  const solver = new Solver(setup.particles, setup.physics, setup.positions, setup.positions);
  solver.restore(new Float32Array(Uint8Array.from(Buffer.from(state, "base64")).buffer));
  return solver;
}

/** Hands each frame's kept particles to `take`, and returns the solver's state if the job keeps that. */
async function run(
  { setup, stage, keepsState, state, ticker, onFrame }: RunJob,
  seed: string,
  frames: number,
  take: (frame: Float32Array) => void,
): Promise<string | undefined> {
  const { particles } = setup;
  ticker.stage = "Settling the particles";
  using solver = state ? resume(setup, state) : await startRun(setup, seed, ticker);
  using leaks = new LeakTracker(particles, solver.read("positions"));
  const stepper = new SolverStepper(solver, setup, ticker);
  let time = 0;
  const advance = async () => {
    time += setup.frameTime;
    try {
      await stepper.advanceTo(time);
      if (leaks.follow(solver.read("positions"), 1) > 0) throw new BlowUpError("fluid passes through a wall");
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      throw new BlowUpError(`by t = ${withUnit(setup.scene, time, "s", 3)}, ${error.message}`);
    }
  };

  ticker.stage = "Spinning the flow up";
  for (let frame = 0; !state && frame < spinUpFrames(setup); frame++) {
    await advance();
    onFrame?.(solver, setup);
    await ticker.tick();
  }

  ticker.stage = stage;
  for (let index = 0; index < frames; index++) {
    // A part that goes on from another must not repeat that one's last frame.
    if (index > 0 || state) await advance();
    take(stepper.positions);
    onFrame?.(solver, setup);
    await ticker.tick();
  }
  return keepsState ? Buffer.from(solver.snapshot().buffer).toString("base64") : undefined;
}

/** `attempt` gets the number of runs that blew up before it. */
async function untilWhole<T>(
  attempt: (failures: number) => Promise<T>,
  onBlowUp?: (cause: string) => void,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt(failures);
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      onBlowUp?.(error.message);
      if (failures + 1 < MOST_ATTEMPTS) continue;
      throw new InputError(
        undefined,
        `The solver blew up ${MOST_ATTEMPTS} times in a row, the last time because ${error.message}.`,
        "Set the case's speed to that of the fastest fluid, add artificialViscosity or cleanSurface, or use a smaller dx.",
      );
    }
  }
}

export async function makeTrajectory(job: TrajectoryJob): Promise<PartRecord> {
  const { setup, seed, part, path, ticker } = job;
  const types = keptTypes(setup);
  const replaced: string[] = [];
  let doneBefore = 0;
  const attempt = async (failures: number): Promise<PartRecord> => {
    doneBefore = ticker.done;
    const moments = new Moments({ ...setup.particles, types });
    using writer = new TrajectoryWriter(await loadHdf5(), path);
    writer.begin(groupName(0), types, setup.particles.domain.dim);
    const from = { ...job, state: failures === 0 ? job.state : undefined };
    const state = await run(from, [seed, part.split, part.index, failures].join(), part.frames, (frame) => {
      writer.append(frame);
      moments.add(frame);
    });
    return { velocity: moments.velocity, acceleration: moments.acceleration, state, replaced };
  };
  return untilWhole(attempt, (cause) => {
    const startsAnew = job.state && replaced.length === 0;
    replaced.push(
      `A run for ${SPLIT_LABELS[part.split].toLowerCase()} trajectory ${part.index} blew up and was replaced: ${cause}.`,
    );
    job.onBlowUp?.(replaced[replaced.length - 1]);
    ticker.total += ticker.done - doneBefore + (startsAnew ? SETTLING_FRAMES + spinUpFrames(setup) : 0);
  });
}

/** The frames of one run, in memory. They are added to the ticker's total. */
export function framesOfRun(setup: Setup, seed: string, length: number, ticker: Ticker): Promise<Float32Array[]> {
  return untilWhole(async (failures) => {
    const frames: Float32Array[] = [];
    ticker.total += SETTLING_FRAMES + spinUpFrames(setup) + length;
    await run({ setup, stage: "Running the solver a second time", ticker }, `${seed} ${failures}`, length, (frame) =>
      frames.push(frame),
    );
    return frames;
  });
}
