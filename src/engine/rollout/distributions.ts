// How a field is distributed over the fluid, from evenly spaced frames.

import { FLUID } from "../space/particles.ts";
import type { Fields } from "./fields.ts";
import type { Side } from "./frames.ts";

export const HISTOGRAM_FIELDS = ["neighbours", "speed", "acceleration"] as const;
export type HistogramField = (typeof HISTOGRAM_FIELDS)[number];

/** A probability density, so that histograms with different bins can share a chart. */
export interface Histogram {
  centres: number[];
  density: number[];
}

const BINS = 40;
/** Enough values for a smooth histogram, whatever the number of particles. */
const SAMPLED_VALUES = 120_000;
const SAMPLED_FRAMES = { least: 2, most: 24 };

/** The fluid's values over the predicted part of a window, sorted. */
export function sampleField(fields: Fields, side: Side, field: HistogramField | "error"): Float32Array {
  const { types, inputFrames } = fields.frames;
  const last = fields.frames.length(side) - 1;
  const first = Math.min(inputFrames, last);
  const wanted = Math.max(
    SAMPLED_FRAMES.least,
    Math.min(SAMPLED_FRAMES.most, Math.round(SAMPLED_VALUES / types.length)),
  );
  const indices = new Set(
    Array.from({ length: wanted }, (_, k) => Math.round(first + ((last - first) * k) / (wanted - 1))),
  );
  const values = [...indices].flatMap((index) =>
    Array.from(fields[field](side, index).filter((_, i) => types[i] === FLUID)),
  );
  return Float32Array.from(values).sort();
}

/** The value that all but the farthest 0.2% stay under. */
export function upperEnd(sorted: Float32Array): number {
  return sorted[Math.floor(0.998 * (sorted.length - 1))] ?? 0;
}

export function histogramOf(sorted: Float32Array, whole: boolean): Histogram {
  const top = upperEnd(sorted);
  const width = whole ? Math.ceil((top + 1) / BINS) : (1.0001 * top || 1) / BINS;
  const counts = new Array<number>(whole ? Math.floor(top / width) + 2 : BINS).fill(0);
  for (const value of sorted) if (value < width * counts.length) counts[Math.floor(value / width)]++;
  return {
    centres: counts.map((_, bin) => bin * width + (whole ? width - 1 : width) / 2),
    density: counts.map((count) => count / (width * Math.max(1, sorted.length))),
  };
}
