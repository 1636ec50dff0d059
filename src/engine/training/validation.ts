import { BlowUpError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { flowOf, openSplit } from "../formats/dataset/dataset.ts";
import { positionMse } from "../metrics/frame.ts";
import type { WeightedSpec } from "../models/model.ts";
import { LearnedStep } from "../rollout/learned-step.ts";
import type { Plan } from "../rollout/plan.ts";
import { NO_RELAXATION } from "../sph/relaxation.ts";

export const VALIDATION_STEPS = 20;

/** `count` of the plan's windows, spread evenly, so that a transient flow is judged at all its stages. */
export function spreadWindows({ windows }: Plan, count: number): Plan["windows"] {
  if (windows.length <= count) return windows;
  // Steps of the golden ratio cannot fall in with the length of the trajectories.
  const stride = windows.length / count;
  return Array.from(
    { length: count },
    (_, k) => windows[Math.floor(k * stride) + Math.floor(((0.618034 * k) % 1) * Math.floor(stride))],
  );
}

/** The `mse` that a rollout without relaxation would report on the plan's windows, or null if one blows up. */
export async function validationMse(
  { dataset, split, windows, steps }: Plan,
  model: WeightedSpec,
  ticker: Ticker,
): Promise<number | null> {
  const { history } = model.spec;
  using file = await openSplit(dataset, split);
  let sum = 0;
  for (const { trajectory: name, firstFrame } of windows) {
    const flow = flowOf(dataset, split, name);
    const trajectory = file.trajectory(name);
    const inputs = Array.from({ length: history }, (_, k) => trajectory.frame(firstFrame + k));
    using stepper = new LearnedStep(
      model,
      flow,
      { domain: flow.domain, dx: flow.dx, types: trajectory.types },
      NO_RELAXATION,
      inputs,
    );
    for (let step = 0; step < steps; step++) {
      const reference = trajectory.frame(firstFrame + history + step);
      try {
        sum += positionMse(
          flow.domain,
          ticker.during(() => stepper.step(reference)),
          reference,
        );
      } catch (error) {
        if (error instanceof BlowUpError) return null;
        throw error;
      }
      await ticker.report();
    }
  }
  return sum / (windows.length * steps);
}
