// LagrangeBench's schedules, as functions of the share of the budget that is used instead of the step.
import { type Recipe, shareOf, type TrainingRecord } from "./record.ts";

const LEAST_RATE = 1e-6;

export function rateAt({ rate, rateFall }: Recipe, share: number): number {
  return Math.max(Math.min(rate, LEAST_RATE), rate / rateFall ** share);
}

/** By the steps unrolled: the odds, and the share from which it is allowed (20k, 300k and 400k of 500k). */
const PUSHFORWARD = [
  { odds: 18, from: 0 },
  { odds: 2, from: 0.04 },
  { odds: 1, from: 0.6 },
  { odds: 1, from: 0.8 },
];

/** The steps to unroll before the trained one, for a `draw` that is uniform on (0, 1). */
export function unrollAt(most: number, share: number, draw: number): number {
  const allowed = PUSHFORWARD.slice(0, most + 1).filter(({ from }) => share >= from);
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
