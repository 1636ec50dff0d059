// What every host says of a prediction. It runs in a browser.

import { duration, percent, short } from "../base/text.ts";
import type { HasUnits } from "../base/units.ts";
import type { Similarity } from "../models/common/similarity.ts";
import type { PredictionRecord } from "../rollout/run.ts";

/** Undefined if the case is in the model's own units, or names its own. */
export function unitsSentence({ length, time }: Similarity, { units }: HasUnits = {}): string | undefined {
  if (units || [length, time].every((unit) => Math.abs(unit - 1) < 1e-6)) return undefined;
  return `The model is scaled by similarity: its unit of length is ${short(length, 3)} here, and its unit of time ${short(time, 3)}. The results are in the case's own units.`;
}

export function checkSentence({
  seconds,
  check,
  isSolver,
}: Pick<PredictionRecord, "seconds" | "check" | "isSolver">): string {
  const own = `The ${isSolver ? "solver" : "prediction"} took ${short(seconds, 2)} s`;
  if (!check) return isSolver ? `${own}.` : `${own}, and has not been checked with the solver.`;
  const times = `${own}, and ${isSolver ? "its second run" : "the solver"} ${short(check.solverSeconds, 2)} s.`;
  if (check.depthError === null) return times;
  return `${times} On average ${percent(check.depthError / 2)} of the fluid is elsewhere along x than in the ${isSolver ? "second" : "solver's"} run (depth error ${short(check.depthError, 2)}).`;
}

export const estimateSentence = (seconds: number) =>
  seconds < 2
    ? "It should take a second or two."
    : `It should take about ${duration(Number(seconds.toPrecision(2)))} on two cores.`;
