// The one chart of a step: each trial's error against the value that it tried. It runs in a browser.
import { type Axis, linearAxis, logAxis } from "../base/axes.ts";
import { rangeOf } from "../base/lists.ts";
import type { Parameter, Standing, Standings } from "./standings.ts";
import { gapTo, type Trial } from "./trial.ts";

export interface TrialPoint extends Standing {
  /** The index of its value in `values`. */
  column: number;
  /** Its score, as a percentage of the reference's. Null after a blow-up. */
  error: number | null;
  isRecommended: boolean;
}

export interface TrialChart {
  /** Ascending. Some may be still to be tried. */
  values: number[];
  points: TrialPoint[];
  /** The trial whose error is 100%. */
  reference: Trial | undefined;
  y: Axis;
  isLogarithmic: boolean;
  /** The errors that chance alone could give the recommended trial, if any trial is excluded for lying there. */
  noise?: [low: number, high: number];
}

/** `plain` is the trial without relaxation, which is the reference unless it blew up. `planned` values keep a column. */
export function trialChart(
  parameter: Parameter,
  { all, best, recommended }: Standings,
  plain: Trial | undefined,
  planned: number[] = [],
): TrialChart {
  const values = [...new Set([...planned, ...all.map(({ trial }) => trial[parameter])])].sort((a, b) => a - b);
  const reference = [plain, ...all.map(({ trial }) => trial)].find((trial) => trial?.score);
  const errorOf = ({ score }: Trial) => (score === null ? null : (100 * score) / (reference?.score ?? 1));
  const points = all.map((standing) => ({
    ...standing,
    column: values.indexOf(standing.trial[parameter]),
    error: errorOf(standing.trial),
    isRecommended: standing.trial === recommended,
  }));
  const own = errorOf(recommended);
  const noise: TrialChart["noise"] =
    own !== null && best !== recommended ? [own / (1 + gapTo(best, recommended).spread), own] : undefined;
  const errors = [...points.flatMap(({ error }) => error ?? []), ...(noise ?? [])];
  const [low, high] = errors.length > 0 ? rangeOf(errors) : [50, 100];
  const isLogarithmic = high > 4 * low;
  const y = isLogarithmic ? logAxis(low / 1.1, high) : linearAxis(low / 1.03, 1.03 * high, 4);
  return { values, points, reference, y, isLogarithmic, noise };
}
