// A smooth curve through the rows of a table, which stays as close to them as their rounding and their noise allow.
import { type Rows, rowsAt, type Spline, splineAt, splineWeights } from "./signal.ts";

const MOST_KNOTS = 8000;
/** A shorter table is a list of poses, with straight lines between them. */
const FEWEST_ROWS = 30;
/** The curve may be this share of the noise away from the rows. Rows at rest have no error, so a little less than all. */
const LEEWAY = 0.85;
/** A longer gap between two rows, in knots, is bridged by a straight line. */
const LONGEST_GAP = 8;
const THIRD_DIFFERENCE = [-1, 3, -3, 1];

const median = (values: number[]) => Float64Array.from(values).sort()[values.length >> 1];

/** The deviation of the rows' errors: from the step to which they are rounded, or from how far each lies off its neighbours' cubic. */
function noiseOf({ times, values }: Rows): number {
  const levels = [...new Set(values)].sort((a, b) => a - b);
  const gaps = levels.slice(1).map((level, k) => level - levels[k]);
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const isRounded = levels.length >= 5 && gaps.every((gap) => Math.abs(gap / least - Math.round(gap / least)) < 0.01);
  const offsets = values.slice(4).map((_, k) => {
    const others = [k, k + 1, k + 3, k + 4];
    const weights = others.map((i) =>
      others.reduce((w, j) => (i === j ? w : (w * (times[k + 2] - times[j])) / (times[i] - times[j])), 1),
    );
    const cubic = others.reduce((sum, i, at) => sum + weights[at] * values[i], 0);
    return Math.abs(values[k + 2] - cubic) / Math.hypot(1, ...weights);
  });
  const range = levels[levels.length - 1] - levels[0];
  return Math.max(isRounded ? least / Math.sqrt(12) : 0, median(offsets) / 0.6745, 1e-6 * range);
}

/** Solves a symmetric system with three bands beside the diagonal, by Cholesky's method. `band[4 i + k]` is the entry (i, i + k). */
function solveBanded(band: Float64Array, right: Float64Array): number[] {
  const count = right.length;
  for (let i = 0; i < count; i++) {
    for (let k = 1; k < 4 && i + k < count; k++) {
      const factor = band[4 * i + k] / band[4 * i];
      for (let j = k; j < 4; j++) band[4 * (i + k) + j - k] -= factor * band[4 * i + j];
      right[i + k] -= factor * right[i];
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    for (let k = 1; k < 4 && i + k < count; k++) right[i] -= band[4 * i + k] * right[i + k];
    right[i] /= band[4 * i];
  }
  return Array.from(right);
}

/** Least squares on so many intervals. Returns the fit for any weight on the third differences of its coefficients. */
function fitter(rows: Rows, intervals: number): (stiffness: number) => Spline {
  const { times, values } = rows;
  const [start, step] = [times[0], (times[times.length - 1] - times[0]) / intervals];
  const [band, right] = [new Float64Array(4 * (intervals + 3)), new Float64Array(intervals + 3)];
  const addProducts = (to: Float64Array, first: number, weights: number[], factor: number) => {
    for (let i = 0; i < 4; i++)
      for (let j = i; j < 4; j++) to[4 * (first + i) + j - i] += factor * weights[i] * weights[j];
  };
  const add = (time: number, value: number) => {
    const [first, weights] = splineWeights(start, step, intervals, time);
    addProducts(band, first, weights, 1);
    for (let i = 0; i < 4; i++) right[first + i] += weights[i] * value;
  };
  for (const [k, time] of times.entries()) {
    add(time, values[k]);
    if (!(times[k + 1] - time > LONGEST_GAP * step)) continue;
    for (let at = time + step; at < times[k + 1]; at += step) add(at, rowsAt(rows, at));
  }
  return (stiffness) => {
    const stiff = band.slice();
    for (let k = 0; k < intervals; k++) addProducts(stiff, k, THIRD_DIFFERENCE, (stiffness * times.length) / intervals);
    return { start, step, coefficients: solveBanded(stiff, right.slice()) };
  };
}

function distanceOf(spline: Spline, { times, values }: Rows): number {
  return Math.sqrt(times.reduce((sum, time, k) => sum + (splineAt(spline, time) - values[k]) ** 2, 0) / times.length);
}

/** The stiffest curve that the noise allows. The times must ascend. */
export function smoothed(rows: Rows): Rows | Spline {
  if (rows.times.length < FEWEST_ROWS) return rows;
  const noise = noiseOf(rows);
  const most = Math.min(MOST_KNOTS, rows.times.length - 1);
  // Far more knots than the curve needs would take a stiffness that rounding cannot bear.
  let needed = 4;
  while (4 * needed < most && distanceOf(fitter(rows, needed)(1e-6), rows) > 1.2 * noise) needed *= 2;
  const fit = fitter(rows, Math.min(most, 4 * needed));
  let [soft, stiff] = [-4, 5];
  for (let round = 0; round < 10; round++) {
    const middle = (soft + stiff) / 2;
    if (distanceOf(fit(10 ** middle), rows) > LEEWAY * noise) stiff = middle;
    else soft = middle;
  }
  // Noise that is spread over every row leaves no fit within the leeway, and the spline of the fewest knots is then the answer.
  const spline = soft === -4 && 4 * needed < most ? fit(1) : fit(10 ** soft);
  return { ...spline, coefficients: spline.coefficients.map((value) => Number(value.toPrecision(12))) };
}
