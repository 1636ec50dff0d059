// One number of a motion, as a function of time. It runs in a browser.
import { functionOfTime, type Vocabulary } from "../space/formula.ts";

/** Straight lines between a table's rows. */
export interface Rows {
  times: number[];
  values: number[];
}

/** A cubic B-spline from `start` on, with knots `step` apart. It has three more coefficients than intervals. */
export interface Spline {
  start: number;
  step: number;
  coefficients: number[];
}

/** A formula of t as it was written, or a table in SI and radians, with the name of its file. */
export type Signal = { formula: string } | ({ table: string } & (Rows | Spline));

export type SignalKind = "length" | "acceleration" | "angle";

export const RADIANS_PER_DEGREE = Math.PI / 180;
const ANGLE_WORDS = { deg: { value: 1 }, rad: { value: 1 / RADIANS_PER_DEGREE } };

/** The first of the four coefficients that count at `time`, and their weights. */
export function splineWeights(start: number, step: number, intervals: number, time: number): [number, number[]] {
  const place = Math.max(0, Math.min(intervals, (time - start) / step));
  const first = Math.min(intervals - 1, Math.floor(place));
  const [s, r] = [place - first, 1 - place + first];
  return [first, [(r * r * r) / 6, (s * s * (3 * s - 6) + 4) / 6, (r * r * (3 * r - 6) + 4) / 6, (s * s * s) / 6]];
}

export function splineAt({ start, step, coefficients: c }: Spline, time: number): number {
  const [k, w] = splineWeights(start, step, c.length - 3, time);
  return w[0] * c[k] + w[1] * c[k + 1] + w[2] * c[k + 2] + w[3] * c[k + 3];
}

export function rowsAt({ times, values }: Rows, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  const share = Math.max(0, Math.min(1, (time - times[low]) / (times[high] - times[low])));
  return values[low] + share * (values[high] - values[low]);
}

/** The time of a table's last row. */
export function endOf(signal: Signal): number {
  if ("formula" in signal) return Infinity;
  return "times" in signal
    ? signal.times[signal.times.length - 1]
    : signal.start + signal.step * (signal.coefficients.length - 3);
}

/** In SI, and for an angle in radians. @throws FormulaError */
export function functionOf(signal: Signal, kind: SignalKind, vocabulary: Vocabulary): (time: number) => number {
  if ("times" in signal) return (time) => rowsAt(signal, time);
  if ("coefficients" in signal) return (time) => splineAt(signal, time);
  if (kind !== "angle") return functionOfTime(signal.formula, vocabulary, kind);
  const parameters = { ...ANGLE_WORDS, ...vocabulary.parameters };
  const degrees = functionOfTime(signal.formula, { ...vocabulary, parameters }, "number");
  return (time) => RADIANS_PER_DEGREE * degrees(time);
}
