// Curves as lists of points [x, y], and what the checks of water take from them.
import { readFileSync } from "node:fs";

export const G = 9.81;
export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
export const within = (points, from, to) => points.filter(([x]) => x >= from && x <= to);
export const meanOver = (points, from, to) => mean(within(points, from, to).map(([, y]) => y));
export const peakOf = (points) => points.reduce((best, point) => (point[1] > best[1] ? point : best));

/** A curve's value at `x`, on the straight line between its points. */
export function valueAt(points, x) {
  const found = points.findIndex(([other]) => other >= x);
  const after = found < 0 ? points.length - 1 : Math.max(1, found);
  const [[x0, y0], [x1, y1]] = [points[after - 1], points[after]];
  return y0 + ((y1 - y0) * (x - x0)) / (x1 - x0);
}

/** A gauge of a prediction, in the given units. Of a vector, it is the part along x. */
export function curveOf(run, name, timeUnit = 1, unit = 1) {
  const { times, values } = run.gauges.find((gauge) => gauge.name === name);
  return times.map((time, k) => [time / timeUnit, [values[k]].flat()[0] / unit]);
}

/** One column of the measured.csv beside a module, against the first. */
export function measuredCurve(moduleUrl, column = 1) {
  const [, ...lines] = readFileSync(new URL("measured.csv", moduleUrl), "utf8").trim().split("\n");
  return lines.map((line) => line.split(",").map(Number)).map((row) => [row[0], row[column]]);
}
