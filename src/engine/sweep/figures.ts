// What one run's curve comes to, and what the repeats of a design come to. It runs in a browser.

import { median } from "../base/lists.ts";
import { type GaugeResult, sizesOf } from "../gauges/curves.ts";
import { depthOf, headOf, type Scene } from "../scene/scene.ts";

export const FIGURES = { sustained: "Sustained", peak: "Peak", impulse: "Impulse" } as const;
export type FigureName = keyof typeof FIGURES;
export const FIGURE_NAMES = Object.keys(FIGURES) as FigureName[];
export type Figures = Record<FigureName, number>;

export interface Spread {
  median: number;
  low: number;
  high: number;
}

type Curve = Pick<GaugeResult, "gauge" | "times" | "values">;

/** With only one component of each vector, if `axis` is given. */
export function alongAxis<C extends Curve>(curve: C, axis: number | undefined): C {
  if (axis === undefined || curve.gauge.kind === "profile") return curve;
  const values = curve.values.map((reading) =>
    Array.isArray(reading) ? reading.map((part, own) => (own === axis ? part : 0)) : reading,
  );
  return { ...curve, values };
}

/** Without their signs, so that a push and a pull of one size count alike. A front is a place, and keeps its sign. */
export function magnitudesOf({ gauge, values }: Curve): number[] {
  return sizesOf(gauge, values).map((size) => (gauge.kind === "front" ? size : Math.abs(size)));
}

/** Half of √(depth / g), to one digit: several frames, and short beside the swing of a wave. `whole` is the time of the run. */
export function usualWindow(scene: Scene, whole: number): number {
  const own = headOf(scene) > 0 ? depthOf(scene) / Math.sqrt(headOf(scene)) / 2 : whole / 10;
  return Number(Math.min(own, whole / 2).toPrecision(1));
}

/** The curve is taken as straight between its frames. A `window` that is longer than the curve gives its mean. */
export function figuresOf(curve: Curve, window: number): Figures {
  const { gauge, times } = curve;
  const sign = gauge.kind === "front" ? gauge.sign : 1;
  const sizes = magnitudesOf(curve).map((size) => sign * size);
  const areas = [0];
  for (let k = 1; k < times.length; k++)
    areas.push(areas[k - 1] + ((times[k] - times[k - 1]) * (sizes[k] + sizes[k - 1])) / 2);

  const last = times.length - 1;
  const span = Math.min(window, times[last] - times[0]);
  let [highest, k] = [span > 0 ? -Infinity : sizes[0], 0];
  for (let start = 0; span > 0 && times[start] + span <= times[last] + 1e-9 * span; start++) {
    const end = times[start] + span;
    while (k < last - 1 && times[k + 1] < end) k++;
    const atEnd = sizes[k] + ((sizes[k + 1] - sizes[k]) * (end - times[k])) / (times[k + 1] - times[k]);
    highest = Math.max(highest, (areas[k] + ((end - times[k]) * (sizes[k] + atEnd)) / 2 - areas[start]) / span);
  }
  return {
    sustained: sign * highest,
    peak: sign * sizes.reduce((a, b) => Math.max(a, b)),
    impulse: sign * areas[last],
  };
}

const CONFIDENCE = 0.9;

/** How many values can be left off each end, if the rest are still to enclose the true median with `CONFIDENCE`. */
export function trimmedCount(count: number): number {
  let [trimmed, logChance] = [0, -count * Math.LN2];
  for (let below = Math.exp(logChance); ; trimmed++) {
    logChance += Math.log((count - trimmed) / (trimmed + 1));
    below += Math.exp(logChance);
    if (2 * below > 1 - CONFIDENCE) return trimmed;
  }
}

/** The fewest repeats with which a range narrows. */
export const NARROWING_REPEATS = 8;

/** Up to seven values, the range is that of them all. With more it narrows, or repeats could never part two designs. */
export function spreadOf(values: number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const trimmed = trimmedCount(sorted.length);
  return { median: median(sorted), low: sorted[trimmed], high: sorted[sorted.length - 1 - trimmed] };
}
