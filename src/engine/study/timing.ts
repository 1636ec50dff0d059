// A learned step beside the solver, on this machine.

import { BlowUpError, InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { activateDevice } from "../compute/device.ts";
import { bundledCases, caseText } from "../formats/case/bundled.ts";
import { parseCase } from "../formats/case/case-file.ts";
import type { Case } from "../formats/case/schema.ts";
import { type Dataset, openSplit } from "../formats/dataset/dataset.ts";
import { readSimulationRecord } from "../formats/dataset/simulation-record.ts";
import { ARCHITECTURES } from "../models/architectures.ts";
import type { WeightedSpec } from "../models/model.ts";
import { fastestOfRounds, fastestSeconds } from "../rollout/cost.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import type { Plan } from "../rollout/plan.ts";
import { setUp, startingVelocities } from "../simulation/setup.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { Solver } from "../sph/solver.ts";

/** Each round starts from the data's frames. A step that blows up has still been computed. */
export async function learnedStepSeconds(
  { dataset, split, windows }: Plan,
  model: WeightedSpec,
  relaxation: Relaxation,
  ticker: Ticker,
): Promise<number> {
  await activateDevice(ARCHITECTURES[model.spec.architecture]);
  using file = await openSplit(dataset, split);
  const trajectory = file.trajectory(windows[0].trajectory);
  const frames = Array.from({ length: model.spec.history + 1 }, (_, k) => trajectory.frame(k));
  return fastestOfRounds(() => {
    using stepper = new LearnedStep(
      model,
      dataset.flow,
      { ...dataset.flow, types: trajectory.types },
      relaxation,
      frames.slice(0, -1),
    );
    return fastestSeconds(() => {
      try {
        stepper.step(frames[frames.length - 1]);
      } catch (error) {
        if (!(error instanceof BlowUpError)) throw error;
      }
    }, ticker);
  });
}

/** The case that a dataset was simulated from, or the bundled one that it is named after. */
function caseOf({ path, flow }: Dataset): Case | undefined {
  const record = readSimulationRecord(path);
  if (record) return record.caseOf("test", 0);
  const name = `${flow.case}${flow.domain.dim}d`.toLowerCase();
  return bundledCases().includes(name) ? parseCase(name, caseText(name)) : undefined;
}

const TIMED_STEPS = 20;

/**
 * The seconds that our solver takes from one frame to the next, at the case's own time step and with all three wall
 * layers.
 */
export function solverSeconds(dataset: Dataset, ticker: Ticker): number | null {
  try {
    const given = caseOf(dataset);
    if (!given) return null;
    const setup = setUp(given, dataset.flow.dx);
    using solver = new Solver(
      setup.particles,
      setup.physics,
      setup.positions,
      startingVelocities(setup, setup.positions),
    );
    return (
      (fastestOfRounds(() => fastestSeconds(() => solver.advance(TIMED_STEPS), ticker)) / TIMED_STEPS) *
      (dataset.flow.frameTime / setup.physics.dt)
    );
  } catch (error) {
    if (error instanceof InputError || error instanceof BlowUpError) return null;
    throw error;
  }
}
