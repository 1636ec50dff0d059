import { curveOf, mean, measuredCurve, valueAt, within } from "../curves.ts";
import { gap } from "../page.ts";

/** The times at which the waves are developed at each gauge, and have not yet come back from the wall. */
const WINDOWS = { WG1: [2.5, 7.5], WG2: [4.5, 8.5] };
const GAUGES = Object.keys(WINDOWS);
const MEASURED = GAUGES.map((_, k) => measuredCurve(import.meta.url, k + 1));

function elevationOf(run, name) {
  const points = curveOf(run, name);
  return points.map(([time, height]) => [time, height - points[0][1]]);
}

/** The sine that fits best. Its height is not raised by the noise of a gauge, as that from trough to crest would be. */
function waveOf(points, [from, to]) {
  const times = Array.from({ length: 40 * (to - from) }, (_, k) => from + k / 40);
  const level = mean(within(points, from, to).map(([, y]) => y));
  const values = times.map((time) => valueAt(points, time) - level);
  const fits = Array.from({ length: 401 }, (_, k) => {
    const period = 0.8 + k / 1000;
    const [cosines, sines] = [Math.cos, Math.sin].map((wave) =>
      times.map((time) => wave((2 * Math.PI * time) / period)),
    );
    const dot = (one, other) => mean(one.map((value, at) => value * other[at]));
    const [cc, ss, cs, yc, ys] = [
      dot(cosines, cosines),
      dot(sines, sines),
      dot(cosines, sines),
      dot(values, cosines),
      dot(values, sines),
    ];
    const [a, b] = [yc * ss - ys * cs, ys * cc - yc * cs].map((part) => part / (cc * ss - cs * cs));
    return { period, height: 2 * Math.hypot(a, b), explained: a * yc + b * ys };
  });
  return fits.reduce((best, fit) => (fit.explained > best.explained ? fit : best));
}

const WAVES = GAUGES.map((name, k) => waveOf(MEASURED[k], WINDOWS[name]));

export const pistonFlume = {
  title: "Waves from a piston: the CIEMito flume",
  text: "A piston moves 26 mm each way with a period of 1 s in 0.31 m of water. The gauges stand 0.35 and 1.8 m from it. A height and a period are those of the sine that fits best, from 2.5 to 7.5 s at the first gauge and from 4.5 to 8.5 s at the second. The laboratory's gauges seem to lag its piston by 0.05 s, and the plots are not shifted. The measurements are from the Maritime Engineering Laboratory of the Universitat Politècnica de Catalunya, as DualSPHysics 5.0 (LGPL-2.1) publishes them.",
  bundled: true,
  head: GAUGES.flatMap((name) => [`${name} height`, `${name} period`]),
  measuredRow: WAVES.flatMap(({ height, period }) => [`${(1000 * height).toFixed(0)} mm`, `${period.toFixed(3)} s`]),
  row: (run) =>
    GAUGES.flatMap((name, k) => {
      const { height, period } = waveOf(elevationOf(run, name), WINDOWS[name]);
      return [gap(height, WAVES[k].height), gap(period, WAVES[k].period)];
    }),
  plots: Object.fromEntries(
    GAUGES.map((name, k) => [
      name,
      {
        xLabel: "Time (s)",
        yLabel: `Elevation at ${name} (m)`,
        measured: MEASURED[k],
        of: (run) => elevationOf(run, name),
      },
    ]),
  ),
};
