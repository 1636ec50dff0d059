// How many trials a tuning has left, and how long they take, as ranges. It runs in a browser.

import { counted, duration } from "../base/text.ts";
import { STRIDE } from "../metrics/series.ts";
import type { StepCost } from "../rollout/cost.ts";
import { type Candidates, mostTrialsIn, RECIPE, trialsFrom } from "./recipe.ts";

/** In seconds. */
export interface TuningCost {
  /** The solver's runs that are still to be made. */
  solver: number;
  /** A trial without relaxation, and what each of its loops adds. */
  trial: number;
  loop: number;
}

export type Range = [least: number, most: number];

/** The mean loops of a trial, in a search that ends soon and in one that goes to the ends of its ranges. */
const MEAN_LOOPS: Range = [1, 6];
/** The test runs: without relaxation, with the new setting, and perhaps with the saved one. */
const TEST_RUNS: Range = [2, 3];

/**
 * The trials of the stages from `first` to before `end`. A search that starts at α may end there, because no relaxation
 * can win.
 */
export function trialRange(candidates: Candidates, first = 0, end: number = RECIPE.length): Range {
  const sure = trialsFrom(candidates, first) - trialsFrom(candidates, first === 0 ? 1 : end);
  return [sure, RECIPE.slice(first, end).reduce((sum, _, k) => sum + mostTrialsIn(candidates, first + k), 0)];
}

/** From the timing of one step, for trials of so many `steps` in all their windows. */
export function trialCost({ step, sinkhorn, loop }: StepCost, steps: number): TuningCost {
  return { solver: 0, trial: steps * (step + sinkhorn / STRIDE), loop: steps * loop };
}

export function secondsRange({ solver, trial, loop }: TuningCost, trials: Range): Range {
  return trials.map((count, k) => solver + count * (trial + MEAN_LOOPS[k] * loop)) as Range;
}

export function trialsText([least, most]: Range): string {
  return least === most ? counted(most, "trial") : `${least} to ${most} trials`;
}

export function secondsText(seconds: Range): string {
  const [least, most] = seconds.map((time) => duration(time < 55 ? time : 10 * Math.round(time / 10)));
  return least === most ? `about ${most}` : `${least} to ${most}`;
}

/** What a whole tuning will cost. */
export function costSentence(candidates: Candidates, cost: TuningCost, moreTrials = 0): string {
  const trials = trialRange(candidates).map((count) => count + moreTrials) as Range;
  const runs = trials.map((count, k) => count + TEST_RUNS[k]) as Range;
  const solver = cost.solver > 0 ? `The solver's two runs take ${secondsText([cost.solver, cost.solver])}. Then ` : "";
  return `${solver}${trialsText(trials)} and the test take ${secondsText(secondsRange({ ...cost, solver: 0 }, runs))}.`;
}
