// The schedules of a training, as functions of the share of the budget that is used instead of the step.
import type { Unrolling } from "../models/common/architecture.ts";
import type { Recipe, TrainingRecord } from "../models/training-record.ts";
import { shareOf } from "./progress.ts";

const LEAST_RATE = 1e-6;

/** The linear schedule rises over this many steps, or over the steady share of a budget that is too short for that. */
const WARM_UP_STEPS = 100;
/** The learning rate is steady for this share of the budget, and then falls. */
const STEADY_SHARE = 0.2;

/** The learning rate of the step that follows `steps` others. The exponential schedule is LagrangeBench's. */
export function rateAt({ schedule, rate, rateFall }: Recipe, share: number, steps: number): number {
  const warmth = Math.max((steps + 1) / WARM_UP_STEPS, share / STEADY_SHARE);
  const factor = Math.min(1, warmth, (1 - share) / (1 - STEADY_SHARE));
  return Math.max(Math.min(rate, LEAST_RATE), schedule === "linear" ? rate * factor : rate / rateFall ** share);
}

/** The steps to unroll before the trained one, for a `draw` that is uniform on (0, 1). */
export function unrollAt({ choices }: Unrolling, most: number, share: number, draw: number): number {
  const allowed = choices.slice(0, most + 1).filter(({ from }) => share >= from);
  let left = draw * allowed.reduce((sum, { odds }) => sum + odds, 0);
  return allowed.findIndex(({ odds }) => {
    left -= odds;
    return left < 0;
  });
}

const VALIDATIONS = { standard: 20, paper: 50 };
/** This keeps validation to about a seventh of the time. */
const LEAST_STEPS_PER_WINDOW = 30;

export function isValidationDue(record: TrainingRecord): boolean {
  const { settings, steps, validations, from } = record;
  const last = validations.at(-1);
  // A fine-tuning is measured against the model that it starts from, so that it cannot end worse.
  if (steps === 0 || last?.step === steps) return from !== null && !last;
  const share = shareOf(record);
  const mark = (value: number) => Math.floor(value * VALIDATIONS[settings.preset] + 1e-9);
  const rested = steps - (last?.step ?? 0) >= LEAST_STEPS_PER_WINDOW * settings.validationWindows;
  return share === 1 || (rested && mark(share) > mark(last?.share ?? 0));
}
