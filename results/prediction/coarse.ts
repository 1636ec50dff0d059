// The other way to a quick answer: the solver itself, at a wider spacing.
import { join } from "node:path";
import { InputError } from "../../src/engine/base/errors.ts";
import { Ticker } from "../../src/engine/base/job.ts";
import { mean } from "../../src/engine/base/lists.ts";
import { storedCase } from "../../src/engine/formats/case/case-file.ts";
import { groupName, TrajectoryFile } from "../../src/engine/formats/dataset/trajectories.ts";
import { loadHdf5 } from "../../src/engine/formats/hdf5/file.ts";
import { type Prediction, predict } from "../../src/engine/index.ts";
import { columnShares, depthErrorBetween, stretchOf } from "../../src/engine/metrics/depth.ts";
import { openRun, RUN_FILES } from "../../src/engine/rollout/run.ts";
import { keptTypes, setUp } from "../../src/engine/simulation/setup.ts";
import { framesOfRun } from "../../src/engine/simulation/trajectory.ts";

/** The coarse spacings, as multiples of the model's. */
export const COARSENINGS = [1.5, 2, 2.5, 3];

export interface QuickAnswer {
  seconds: number;
  depthError: number | null;
}

async function solveCoarsely(checked: Prediction, casePath: string, factor: number): Promise<QuickAnswer> {
  const { domain, dx, frameTime, inputFrames, steps, prediction } = checked;
  const ticker = new Ticker({});
  const startedAt = ticker.seconds;
  const setup = setUp(storedCase(casePath, prediction.scene), factor * dx, { keepsCoordinates: true, frameTime });
  const frames = await framesOfRun(setup, "coarse", inputFrames + steps, ticker);
  const seconds = ticker.seconds - startedAt;

  using file = new TrajectoryFile(await loadHdf5(), join(checked.path, RUN_FILES.reference), domain.dim);
  const reference = file.trajectory(groupName(0));
  const fine = { domain, dx, types: reference.types };
  const coarse = { ...setup.particles, types: keptTypes(setup) };
  const stretch = stretchOf(fine, reference.frame(0));
  const errors = frames
    .slice(inputFrames)
    .map((frame, step) =>
      depthErrorBetween(
        columnShares(coarse, frame, stretch),
        columnShares(fine, reference.frame(inputFrames + step), stretch),
      ),
    );
  return { seconds, depthError: mean(errors) };
}

/** The prediction, and the solver at each coarser spacing, for the scene that `measureScene` left in `folder`. */
export async function quickAnswers(folder: string, seed: number): Promise<(QuickAnswer | undefined)[]> {
  const casePath = join(folder, "case.yaml");
  const checked = (await openRun(join(folder, "model"))) as Prediction;
  const startedAt = performance.now();
  await predict({ case: casePath, model: checked.model, seed, out: join(folder, "timed"), overwrite: true });
  const answers: (QuickAnswer | undefined)[] = [
    { seconds: (performance.now() - startedAt) / 1000, depthError: checked.prediction.check?.depthError ?? null },
  ];
  for (const factor of COARSENINGS) answers.push(await solveCoarsely(checked, casePath, factor).catch(refused));
  return answers;
}

/** The solver refuses a scene in which it blows up again and again. */
function refused(error: unknown): undefined {
  if (error instanceof InputError) return undefined;
  throw error;
}
