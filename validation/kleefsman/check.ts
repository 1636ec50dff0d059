import { curveOf, mean, meanOver, measuredCurve, peakOf, valueAt } from "../curves.ts";
import { gap } from "../page.ts";

const HEIGHTS = ["H1", "H2", "H3", "H4"];
const measured = Object.fromEntries([...HEIGHTS, "P1"].map((name, k) => [name, measuredCurve(import.meta.url, k + 1)]));

export const kleefsman = {
  title: "Kleefsman's dam break",
  text: `A column of water 0.55 m deep strikes a box, in 3D. It is SPHERIC's test 2. The error of a height is the mean absolute difference over 6 s. The measured P1 has a mean of ${meanOver(measured.P1, 0.6, 2).toFixed(0)} Pa from 0.6 to 2 s, and a peak of 11,239 Pa.

It was measured at MARIN: Kleefsman, Fekken, Veldman, Iwanowski and Buchner, J. Comput. Phys. 206 (2005) 363–393. \`measured.csv\` has one row in 20 ms, from the copy in [TNL-SPH](https://github.com/TNL-Project/TNL-SPH) at commit 0c3d51f (MIT licence, © 2022–2023 Tomas Halada).`,
  head: ["error of H1 to H4 (cm)", "their mean (cm)", "P1 from 0.6 to 2 s, against the measured", "peak of P1 (Pa)"],
  row(run) {
    const errors = HEIGHTS.map((name) => {
      const own = curveOf(run, name);
      return 100 * mean(measured[name].map(([time, height]) => Math.abs(valueAt(own, time) - height)));
    });
    const pressure = curveOf(run, "P1");
    return [
      errors.map((error) => error.toFixed(1)).join(", "),
      mean(errors).toFixed(2),
      gap(meanOver(pressure, 0.6, 2), meanOver(measured.P1, 0.6, 2)),
      peakOf(pressure)[1].toFixed(0),
    ];
  },
  plots: Object.fromEntries(
    Object.entries(measured).map(([name, points]) => [
      name,
      {
        xLabel: "Time (s)",
        yLabel: `${name} (${name === "P1" ? "Pa" : "m"})`,
        measured: points,
        of: (run) => curveOf(run, name),
      },
    ]),
  ),
};
