// Makes one trajectory, and makes it again from another start if the solver blows up.
import { BlowUpError, InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { SPLIT_LABELS } from "../base/splits.ts";
import { short } from "../base/text.ts";
import { groupName, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import { LeakTracker } from "../metrics/leaks.ts";
import { selectRows } from "../space/particles.ts";
import { Solver } from "../sph/solver.ts";
import { Moments } from "./moments.ts";
import type { PartRecord } from "./parts.ts";
import type { Part, SimulationPlan } from "./plan.ts";
import { SETTLING_FRAMES, STEPS_PER_FRAME, startRun } from "./setup.ts";

const MOST_ATTEMPTS = 8;

export interface TrajectoryJob {
  plan: SimulationPlan;
  part: Part;
  path: string;
  /** The solver's state to go on from, instead of starting a run. */
  state: string | undefined;
  ticker: Ticker;
  /** Gets the solver after every frame, spin-up included. */
  onFrame?: (solver: Solver) => void;
  onBlowUp?: (report: string) => void;
}

function resume({ setup }: SimulationPlan, state: string): Solver {
  const solver = new Solver(setup.particles, setup.physics, setup.positions, setup.positions);
  solver.restore(new Float32Array(Uint8Array.from(Buffer.from(state, "base64")).buffer));
  return solver;
}

async function attempt(
  { plan, part, path, state, ticker, onFrame }: TrajectoryJob,
  seed: string,
): Promise<Omit<PartRecord, "replaced">> {
  const { setup, spinUpFrames } = plan;
  const { particles, kept } = setup;
  const { dim } = particles.domain;
  ticker.stage = "Settling the particles";
  using solver = state ? resume(plan, state) : await startRun(setup, seed, ticker);
  using leaks = new LeakTracker(particles, solver.read("positions"));
  let time = 0;
  const advance = () => {
    time += setup.frameTime;
    try {
      ticker.during(() => solver.advance(STEPS_PER_FRAME));
      if (leaks.follow(solver.read("positions"), 1) > 0) throw new BlowUpError("fluid passes through a wall");
    } catch (error) {
      throw error instanceof BlowUpError ? new BlowUpError(`by t = ${short(time, 3)}, ${error.message}`) : error;
    }
  };

  ticker.stage = "Spinning the flow up";
  for (let frame = 0; !state && frame < (spinUpFrames ?? 0); frame++) {
    advance();
    onFrame?.(solver);
    await ticker.tick();
  }

  ticker.stage = `Simulating trajectory ${plan.parts.indexOf(part) + 1} of ${plan.parts.length}`;
  const types = kept.map((i) => particles.types[i]);
  const moments = new Moments({ ...particles, types });
  using writer = new TrajectoryWriter(await loadHdf5(), path);
  writer.begin(groupName(0), types, dim);
  for (let index = 0; index < part.frames; index++) {
    // A part that goes on from another must not repeat that one's last frame.
    if (index > 0 || state) advance();
    const frame = selectRows(solver.read("positions"), dim, kept);
    writer.append(frame);
    moments.add(frame);
    onFrame?.(solver);
    await ticker.tick();
  }
  const { velocity, acceleration } = moments;
  return {
    velocity,
    acceleration,
    state: spinUpFrames === null ? undefined : Buffer.from(solver.snapshot().buffer).toString("base64"),
  };
}

export async function makeTrajectory(job: TrajectoryJob): Promise<PartRecord> {
  const { plan, part, ticker } = job;
  const replaced: string[] = [];
  while (replaced.length < MOST_ATTEMPTS) {
    const doneBefore = ticker.done;
    const state = replaced.length === 0 ? job.state : undefined;
    try {
      return {
        ...(await attempt({ ...job, state }, [plan.seed, part.split, part.index, replaced.length].join())),
        replaced,
      };
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw error;
      replaced.push(
        `A run for ${SPLIT_LABELS[part.split].toLowerCase()} trajectory ${part.index} blew up and was replaced: ${error.message}.`,
      );
      job.onBlowUp?.(replaced[replaced.length - 1]);
      ticker.total += ticker.done - doneBefore + (state ? SETTLING_FRAMES + (plan.spinUpFrames ?? 0) : 0);
    }
  }
  const cause = replaced[replaced.length - 1].replace(/^.*?: /, "");
  throw new InputError(
    undefined,
    `The solver blew up ${MOST_ATTEMPTS} times in a row, the last time because ${cause}`,
    "Set the case's speed to that of the fastest fluid, add artificialViscosity, or use a smaller dx.",
  );
}
