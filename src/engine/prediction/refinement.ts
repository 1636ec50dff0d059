// How far the gauges move when a scene is predicted again at a finer spacing.
import { mean } from "../base/lists.ts";
import { errorsOf, type GaugeResult } from "../gauges/curves.ts";

/** The folder of the finer run, inside that of the first. */
export const FINER_FOLDER = "finer";

export interface Refinement {
  path: string;
  dx: number;
  /** `peakChange` and `meanChange` are shares of the first run's peak, and null if that is 0. */
  gauges: {
    name: string;
    unit: string;
    peak: number;
    finerPeak: number;
    peakChange: number | null;
    meanChange: number | null;
  }[];
}

/** The finer run has more frames, so its readings are taken at the frames nearest to the first run's. */
export function gaugeChanges(first: GaugeResult[], finer: GaugeResult[]): Refinement["gauges"] {
  return first.map((own, k) => {
    const { times, values, peak } = finer[k];
    const frameTime = mean(times.slice(1).map((time, index) => time - times[index])) ?? 1;
    const nearest = own.times.map((time) => values[Math.min(values.length - 1, Math.round(time / frameTime))]);
    const isComparable = [nearest[0]].flat().length === [own.values[0]].flat().length;
    return {
      name: own.name,
      unit: own.unit,
      peak: own.peak.value,
      finerPeak: peak.value,
      peakChange: own.peak.value === 0 ? null : Math.abs(peak.value / own.peak.value) - 1,
      meanChange: isComparable ? errorsOf(own.gauge, { ...own, values: nearest }, own).mean : null,
    };
  });
}
