// Figures per step, and how they become one figure per run. Steps count from 1, the first predicted frame.

import { mapKeys, mean, quantile } from "../base/lists.ts";
import { type HasUnits, labelledInSI } from "../base/units.ts";
import { METRIC_NAMES, METRICS, type MetricName, type Metrics } from "./names.ts";

export const SERIES_NAMES = [
  ...METRIC_NAMES,
  "kineticEnergy",
  "referenceKineticEnergy",
  "compressedShare",
  "referenceCompressedShare",
  "leaked",
  "misplacedShare",
  "velocityError",
] as const;
export type SeriesName = (typeof SERIES_NAMES)[number];

/** Its SI unit, which is empty for a share or a count. The energies are for a density of 1. */
export function seriesUnit(name: SeriesName, dim: number): string {
  const [energy, squared, dirichlet] = dim === 2 ? ["m⁴/s²", "m⁸/s⁴", ""] : ["m⁵/s²", "m¹⁰/s⁴", "m"];
  const units = { mse: "m²", sinkhorn: "m²", chamfer: "m", dirichlet, kineticEnergyMse: squared };
  return { ...mapKeys(SERIES_NAMES, () => ""), ...units, kineticEnergy: energy, referenceKineticEnergy: energy }[name];
}

/** With its SI unit, if the scene has units. */
export function metricLabel(
  name: MetricName,
  scene: (HasUnits & { size: number[] }) | undefined,
  label: string = METRICS[name],
): string {
  return scene ? labelledInSI(scene, label, seriesUnit(name, scene.size.length)) : label;
}

/** One window's values, where index k is step k + 1. Null where a step was not measured. */
export type Series = Record<SeriesName, (number | null)[]>;

/** The spread of a series over the windows, at each step. */
export interface Band {
  mean: (number | null)[];
  /** The 0.25 quantile. */
  lower: (number | null)[];
  /** The 0.75 quantile. */
  upper: (number | null)[];
}

/** The authors take four of the metrics at every tenth step only, and published figures depend on that. */
export const STRIDE = 10;

function countsTowardFigure(name: MetricName, index: number, steps: number): boolean {
  if (name === "mse" || name === "chamfer") return true;
  // The authors' energy is that of the move out of a sampled frame, which here belongs to the next step.
  return index % STRIDE === (name === "kineticEnergyMse" && steps > 1 ? 1 : 0);
}

export function windowMetrics(series: Series): Metrics {
  return mapKeys(METRIC_NAMES, (name) =>
    mean(series[name].filter((_, index, all) => countsTowardFigure(name, index, all.length))),
  );
}

/** The mean over windows, and the 0.25 and 0.75 quantiles. */
export function summarise(windows: Metrics[]): { metrics: Metrics; quartiles: { lower: Metrics; upper: Metrics } } {
  const over = (statistic: typeof mean) =>
    mapKeys(METRIC_NAMES, (name) => statistic(windows.map((window) => window[name])));
  return {
    metrics: over(mean),
    quartiles: { lower: over((values) => quantile(values, 0.25)), upper: over((values) => quantile(values, 0.75)) },
  };
}

/** A window that blew up counts for the steps it completed. */
export function bandsOf(windows: Series[]): Record<SeriesName, Band> {
  const steps = windows.reduce((most, window) => Math.max(most, window.mse.length), 0);
  return mapKeys(SERIES_NAMES, (name) => {
    const columns = Array.from({ length: steps }, (_, index) => windows.map((window) => window[name][index] ?? null));
    return {
      mean: columns.map(mean),
      lower: columns.map((values) => quantile(values, 0.25)),
      upper: columns.map((values) => quantile(values, 0.75)),
    };
  });
}
