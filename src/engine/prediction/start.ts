// Gets a scene ready to be run: the frames that it starts from, the solver's frames beside it, and its stepper.
import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import type { Arena } from "../compute/heap.ts";
import { groupName, type Trajectory, TrajectoryFile, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import { loadHdf5 } from "../formats/hdf5/file.ts";
import type { SavedSetting } from "../formats/model/saved-setting.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import { LearnedStepper } from "../rollout/learned-stepper.ts";
import { type Course, framesFrom } from "../rollout/windows.ts";
import { spinUpFrames } from "../simulation/plan.ts";
import { advance, keptTypes, SETTLING_FRAMES, startRun } from "../simulation/setup.ts";
import { SolverStepper } from "../simulation/solver-stepper.ts";
import { makeTrajectory } from "../simulation/trajectory.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";
import { startsFromLattice } from "./lattice-plan.ts";
import { type LatticeRun, LatticeStepper } from "./lattice-stepper.ts";
import type { ScenePlan } from "./plan.ts";

export interface SolverFrames {
  /** The solver's time up to the frames that a model starts from, and for all its frames. */
  startSeconds: number;
  seconds: number;
  /** A sentence for each run that blew up and was replaced. */
  replaced: string[];
}

/** Writes the solver's first `frames` to the file `path`, and adds them to the ticker's total. */
async function solveScene(
  { setup, inputFrames }: ScenePlan,
  frames: number,
  seed: number,
  path: string,
  ticker: Ticker,
): Promise<SolverFrames> {
  ticker.total += SETTLING_FRAMES + spinUpFrames(setup) + frames;
  let startedAt = ticker.seconds;
  let times: number[] = [];
  const { replaced } = await makeTrajectory({
    setup,
    seed,
    part: { split: "test", index: 0, frames },
    stage: frames > inputFrames ? "Simulating the scene with the solver" : "Making the first frames",
    path,
    ticker,
    onFrame: () => times.push(ticker.seconds - startedAt),
    onBlowUp() {
      [startedAt, times] = [ticker.seconds, []];
    },
  });
  return { startSeconds: times[times.length - 1 - frames + inputFrames], seconds: times[times.length - 1], replaced };
}

export async function openReference({ flow }: ScenePlan, path: string, files: Arena): Promise<Trajectory> {
  return files.own(new TrajectoryFile(await loadHdf5(), path, flow.domain.dim)).trajectory(groupName(0));
}

interface Start {
  check: boolean;
  seed: number;
  saved: SavedSetting | undefined;
  /** The file for the solver's frames: all of them for a check, and otherwise those that the run starts from. */
  path: string;
  /** It takes what has to be closed after the run. */
  arena: Arena;
  ticker: Ticker;
}

type Started = Pick<Course, "stepper" | "inputs" | "reference"> & SolverFrames;

/** The solver's frames, or without a check only `first`. */
async function referenceFrom(plan: ScenePlan, { check, path, arena }: Start, first: Float32Array) {
  if (!check) {
    using writer = new TrajectoryWriter(await loadHdf5(), path);
    writer.begin(groupName(0), keptTypes(plan.setup), plan.flow.domain.dim);
    writer.append(first);
  }
  return framesFrom(await openReference(plan, path, arena));
}

const UNSOLVED = { seconds: 0, replaced: [] };

/** The solver is checked against a second run of itself, from other particles. */
async function startSolver(plan: ScenePlan, start: Start): Promise<Started> {
  const { setup } = plan;
  const { check, seed, path, arena, ticker } = start;
  ticker.total += SETTLING_FRAMES;
  const second = check ? await solveScene(plan, plan.frames, seed + 1, path, ticker) : UNSOLVED;
  const startedAt = ticker.seconds;
  ticker.stage = "Settling the particles";
  const solver = arena.own(await startRun(setup, [seed, "test", 0, 0].join(), ticker));
  await advance(solver, spinUpFrames(setup) * setup.stepsPerFrame, ticker);
  const stepper = new SolverStepper(solver, setup, ticker);
  const { positions } = stepper;
  const reference = await referenceFrom(plan, start, positions);
  return { ...second, stepper, inputs: [positions], reference, startSeconds: ticker.seconds - startedAt };
}

async function startOnLattice(plan: ScenePlan, start: Start, run: LatticeRun): Promise<Started> {
  const { check, seed, path, arena, ticker } = start;
  const solved = check ? await solveScene(plan, plan.frames, seed, path, ticker) : UNSOLVED;
  const startedAt = ticker.seconds;
  const stepper = arena.own(ticker.during(() => new LatticeStepper(run, plan.setup, plan.flow, ticker)));
  const { spinUp } = plan.setup.case;
  if (spinUp) ticker.stage = "Letting the flow become steady";
  const first = spinUp ? await stepper.spinUp(spinUp) : stepper.start;
  const reference = await referenceFrom(plan, start, first);
  return { ...solved, stepper, inputs: [first], reference, startSeconds: ticker.seconds - startedAt };
}

export async function startScene(plan: ScenePlan, start: Start): Promise<Started> {
  const { model, setup, flow, scale, inputFrames } = plan;
  if (!model) return startSolver(plan, start);
  const { check, seed, saved, path, arena, ticker } = start;
  const { relaxation = NO_RELAXATION, guard: guarded = ARCHITECTURES[model.spec.architecture].guardsWalls } =
    saved ?? {};
  if (startsFromLattice(model)) return startOnLattice(plan, start, { model, relaxation, guarded, seed });
  const solved = await solveScene(plan, check ? plan.frames : inputFrames, seed, path, ticker);
  const reference = framesFrom(await openReference(plan, path, arena));
  await activateDevice(ARCHITECTURES[model.spec.architecture]);
  const stepper = arena.own(
    new LearnedStepper({ model, relaxation, guarded, scale }, flow, setup.scene, reference, ticker),
  );
  return { ...solved, stepper, reference, inputs: Array.from({ length: inputFrames }, (_, k) => reference.frame(k)) };
}
