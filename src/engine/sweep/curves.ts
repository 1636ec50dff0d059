// The curves of designs, to be laid over each other.
import { labelled, shownUnit } from "../base/units.ts";
import { GAUGE_LABELS } from "../scene/gauges.ts";
import { alongAxis, magnitudesOf } from "./figures.ts";
import { readResult, type Sweep } from "./manifest.ts";

export interface DesignCurves {
  xLabel: string;
  yLabel: string;
  curves: { place: number; name: string; points: [time: number, size: number][] }[];
}

const MOST_POINTS = 400;

/** Each stretch keeps its highest point, so that no peak is lost. */
function thinned(points: [number, number][]): [number, number][] {
  const stride = Math.ceil(points.length / MOST_POINTS);
  return points.flatMap((_, k) =>
    k % stride ? [] : [points.slice(k, k + stride).reduce((a, b) => (b[1] > a[1] ? b : a))],
  );
}

/** The size of a gauge's reading in the first run of each of the designs at `places`, in the units that are shown. */
export function designCurves(sweep: Sweep, gauge: string, places: number[]): DesignCurves {
  let yLabel = gauge;
  const curves = places.flatMap((place) => {
    const { name, runs: [first] = [] } = sweep.designs[place] ?? {};
    const result = first && readResult(sweep.path, first)?.gauges.find((own) => own.name === gauge);
    if (!result) return [];
    yLabel = labelled(sweep, GAUGE_LABELS[result.gauge.kind], result.unit);
    const { factor } = shownUnit(sweep, result.unit);
    return {
      place,
      name,
      points: thinned(magnitudesOf(alongAxis(result, sweep.axis)).map((size, k) => [result.times[k], size * factor])),
    };
  });
  return { xLabel: labelled(sweep, "Time", "s"), yLabel, curves };
}
