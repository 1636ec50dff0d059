import { curveOf, G, meanOver, measuredCurve, peakOf, within } from "../curves.ts";

const DEPTH = 0.6;
const measured = measuredCurve(import.meta.url);
const pressureOf = (run) => curveOf(run, "wall", Math.sqrt(DEPTH / G), 1000 * G * DEPTH);

/** When the pressure first reaches 0.25, its mean on the plateau, and the highest of each of the two impacts. */
function loadOf(points) {
  const [first, second] = [peakOf(within(points, 0, 3.2)), peakOf(within(points, 5.2, 7.3))];
  return [points.find(([, p]) => p > 0.25)[0], first[1], meanOver(points, 3.2, 5.2), second[1], second[0]].map(
    (value) => value.toFixed(2),
  );
}

export const buchner = {
  title: "Buchner's wall pressure",
  text: "A column 1.2 m wide and H = 0.6 m high collapses in a tank of 3.22 m. The measurements are from Buchner, Green Water on Ship-type Offshore Structures (TU Delft, 2002), as the [PySPH](https://github.com/pypr/pysph) project read them off the plot. The gauge is on the far wall at 0.2 H, where PySPH places it. The second impact is the wave that falls back. It traps air, which we do not simulate. Times are t √(g/H), and pressures p/ρgH.",
  alsoWith: ["tank"],
  head: ["arrives at", "first peak", "plateau, from 3.2 to 5.2", "second peak", "at"],
  measuredRow: loadOf(measured),
  row: (run) => loadOf(pressureOf(run)),
  plots: { pressure: { xLabel: "t √(g/H)", yLabel: "p/ρgH", measured, of: pressureOf } },
};
