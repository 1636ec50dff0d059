// How far a training has got. It runs in a browser.
import type { TrainingRecord } from "../models/training-record.ts";

export const FIRST_LOSS_SPAN = 5;
const MOST_LOSS_POINTS = 400;

/** Counts one step. The curve halves its resolution whenever it grows too long. */
export function recordStep(record: TrainingRecord, value: number): void {
  const { loss } = record;
  loss.sum += value;
  if (++record.steps % loss.every > 0) return;
  loss.means.push(loss.sum / loss.every);
  loss.sum = 0;
  if (loss.means.length < MOST_LOSS_POINTS) return;
  loss.means = Array.from({ length: MOST_LOSS_POINTS / 2 }, (_, k) => (loss.means[2 * k] + loss.means[2 * k + 1]) / 2);
  loss.every *= 2;
}

/** How much of the budget is used, from 0 to 1. Every schedule follows this. */
export function shareOf({ settings, steps, seconds }: TrainingRecord): number {
  return Math.min(1, Math.max(steps / (settings.steps ?? Infinity), seconds / (60 * (settings.minutes ?? Infinity))));
}
