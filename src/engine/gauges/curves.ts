// A gauge's readings over time, and what sums them up. It runs in a browser.

import { z } from "zod";
import { mean } from "../base/lists.ts";
import { labelled, shownUnit, withUnit } from "../base/units.ts";
import type { Gauge } from "../scene/gauges.ts";
import type { Scene } from "../scene/scene.ts";

/** A number, a vector, or one number for each point of a profile. */
export type Reading = number | number[];

export interface GaugeCurve {
  times: number[];
  values: Reading[];
  /** The largest size that it reaches: of a vector its length, of a profile its largest point's, and of the centre of mass its distance from where it began. */
  peak: { value: number; time: number };
  /** When water first reaches a height gauge that starts dry. Null if it never does. */
  arrival?: number | null;
}

export interface GaugeResult extends GaugeCurve {
  /** The case's name for it, or its words as they were given. */
  name: string;
  /** What it reads, and where. */
  title: string;
  /** The SI unit of its values. Empty if the scene has no units. */
  unit: string;
  gauge: Gauge;
  /** The box that it lies in at the start, or the two ends of its line. A wave front and the centre of mass have none. */
  extent?: { from: number[]; to: number[] };
  /** The distance of each point of a profile from its start. */
  distances?: number[];
  /** The solver's, for a run that has its frames. */
  reference?: GaugeCurve;
  /** The run's minus the solver's, over the times that both have. `peak` and `mean` are shares of the solver's peak, and null if that is 0. */
  errors?: { peak: number | null; timeOfPeak: number; mean: number | null };
}

function sizeOf({ kind }: Gauge, reading: Reading, first: Reading): number {
  if (typeof reading === "number") return reading;
  if (kind === "centre") return Math.hypot(...reading.map((x, axis) => x - [first].flat()[axis]));
  return kind === "profile" ? Math.max(...reading.map(Math.abs)) : Math.hypot(...reading);
}

/** One number for each reading, as `peak` takes it. */
export const sizesOf = (gauge: Gauge, values: Reading[]) => values.map((reading) => sizeOf(gauge, reading, values[0]));

export function curveOf(gauge: Gauge, times: number[], values: Reading[]): GaugeCurve {
  const sizes = sizesOf(gauge, values);
  // A front that runs towards lower coordinates has its peak at the lowest, and a suction at the deepest.
  const rank = (size: number) =>
    gauge.kind === "front"
      ? gauge.sign * size
      : gauge.kind === "pressure" || gauge.kind === "moment"
        ? Math.abs(size)
        : size;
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

/** Results as a run stores them. They were checked when they were made. */
export const isGaugeResult = (value: unknown) => resultShape.safeParse(value).success;
const resultShape = z.object({
  name: z.string(),
  gauge: z.object({ kind: z.string() }),
  times: z.array(z.number()),
  values: z.array(z.union([z.number(), z.array(z.number())])),
});

export interface Line {
  /** The component of a vector, such as "x". Empty for any other gauge. */
  part: string;
  points: [number, number][];
}

/** The label of the axis along which `linesOf` runs. */
export function abscissaOf({ distances }: GaugeResult, scene: Scene, time: number): string {
  const distance = `${labelled(scene, "Distance along the line", "m")}, at t = ${withUnit(scene, time, "s", 3)}`;
  return distances ? distance : labelled(scene, "Time", "s");
}

/** What to draw of a curve, with lengths in the case's unit: its values against time, or for a profile, the one nearest to `time` against the distance. */
export function linesOf(
  { gauge, unit, distances = [] }: GaugeResult,
  { times, values }: GaugeCurve,
  scene: Scene,
  time = Infinity,
): Line[] {
  const [along, size] = ["m", unit].map((own) => shownUnit(scene, own).factor);
  if (gauge.kind === "profile") {
    const index = times.findLastIndex((other) => other <= time + 1e-9 * Math.abs(time));
    return [{ part: "", points: [values[Math.max(0, index)]].flat().map((value, k) => [along * distances[k], value]) }];
  }
  const parts = typeof values[0] === "number" ? [""] : scene.axes;
  const lines = parts.map(
    (part, k): Line => ({ part, points: times.map((at, index) => [at, size * [values[index]].flat()[k]]) }),
  );
  // A wall is pushed along one axis only.
  const isSide = "wall" in gauge && lines.some(({ points }) => points.some(([, value]) => value !== 0));
  return isSide ? lines.filter(({ points }) => points.some(([, value]) => value !== 0)) : lines;
}
