// A gauge's readings over time, and what sums them up. It runs in a browser.
import { mean } from "../base/lists.ts";
import type { Gauge } from "./gauges.ts";
import type { Reading } from "./reader.ts";

export interface GaugeCurve {
  times: number[];
  values: Reading[];
  /** The largest size that it reaches: of a vector its length, and of a profile its largest point's. */
  peak: { value: number; time: number };
  /** When water first reaches a height gauge that starts dry. Null if it never does. */
  arrival?: number | null;
}

export interface GaugeResult extends GaugeCurve {
  /** As it was given. */
  name: string;
  gauge: Gauge;
  /** The box that it lies in at the start, or the two ends of its line. A wave front has none. */
  extent?: { from: number[]; to: number[] };
  /** The distance of each point of a profile from its start. */
  distances?: number[];
  /** The solver's, for a run that has its frames. */
  reference?: GaugeCurve;
  /** The run's minus the solver's, over the times that both have. `peak` and `mean` are shares of the solver's peak, and null if that is 0. */
  errors?: { peak: number | null; timeOfPeak: number; mean: number | null };
}

function sizeOf({ kind }: Gauge, reading: Reading): number {
  if (typeof reading === "number") return reading;
  return kind === "profile" ? Math.max(...reading.map(Math.abs)) : Math.hypot(...reading);
}

export function curveOf(gauge: Gauge, times: number[], values: Reading[]): GaugeCurve {
  const sizes = values.map((reading) => sizeOf(gauge, reading));
  // A front that runs towards lower coordinates has its peak at the lowest, and a suction at the deepest.
  const rank = (size: number) =>
    gauge.kind === "front" ? gauge.sign * size : gauge.kind === "pressure" ? Math.abs(size) : size;
  const highest = sizes.reduce((best, size, k) => (rank(size) > rank(sizes[best]) ? k : best), 0);
  const peak = { value: sizes[highest], time: times[highest] };
  if (gauge.kind !== "height" || sizes[0] !== 0) return { times, values, peak };
  return { times, values, peak, arrival: times[sizes.findIndex((size) => size !== 0)] ?? null };
}

export function errorsOf(gauge: Gauge, own: GaugeCurve, reference: GaugeCurve): NonNullable<GaugeResult["errors"]> {
  const shared = Math.min(own.times.length, reference.times.length);
  const [ours, theirs] = [own, reference].map(({ times, values }) =>
    curveOf(gauge, times.slice(0, shared), values.slice(0, shared)),
  );
  const gaps = ours.values.map((reading, k) => {
    const differences = [reading].flat().map((value, part) => value - [theirs.values[k]].flat()[part]);
    return Math.hypot(...differences) / Math.sqrt(gauge.kind === "profile" ? differences.length : 1);
  });
  const share = (value: number) => (theirs.peak.value === 0 ? null : value / Math.abs(theirs.peak.value));
  return {
    peak: share((ours.peak.value - theirs.peak.value) * Math.sign(theirs.peak.value)),
    timeOfPeak: Number((ours.peak.time - theirs.peak.time).toPrecision(9)),
    mean: share(mean(gaps) ?? 0),
  };
}

export interface Line {
  /** The component of a vector, such as "x". Empty for any other gauge. */
  part: string;
  points: [number, number][];
}

/** What to draw of a curve: its values against time, or for a profile, the one nearest to `time` against the distance. */
export function linesOf(
  { gauge, distances = [] }: GaugeResult,
  { times, values }: GaugeCurve,
  time = Infinity,
): Line[] {
  if (gauge.kind === "profile") {
    const index = times.findLastIndex((other) => other <= time + 1e-9 * Math.abs(time));
    return [{ part: "", points: [values[Math.max(0, index)]].flat().map((value, k) => [distances[k], value]) }];
  }
  const parts = typeof values[0] === "number" ? [""] : ["x", "y", "z"].slice(0, values[0].length);
  const lines = parts.map(
    (part, k): Line => ({ part, points: times.map((at, index) => [at, [values[index]].flat()[k]]) }),
  );
  // A wall is pushed along one axis only.
  const isSide = gauge.kind === "force" && lines.some(({ points }) => points.some(([, value]) => value !== 0));
  return isSide ? lines.filter(({ points }) => points.some(([, value]) => value !== 0)) : lines;
}
