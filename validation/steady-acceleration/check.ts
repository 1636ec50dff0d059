import { curveOf, G, meanOver } from "../curves.ts";
import { gap } from "../page.ts";

const ACCELERATION = 2;
const OFFSETS = [-0.4, -0.2, 0, 0.2, 0.4];

/** The slope of the straight line that fits the five heights best, as a share of a/g. */
function slopeOf(run) {
  const heights = OFFSETS.map((_, k) => curveOf(run, `h${k + 1}`));
  const fitted = (at) => OFFSETS.reduce((sum, x, k) => sum - x * heights[k][at][1], 0) / 0.4;
  return heights[0].map(([time], at) => [time, (fitted(at) * G) / ACCELERATION]);
}

export const steadyAcceleration = {
  title: "A tank under steady acceleration",
  text: "A tank 1 m long with 0.3 m of water speeds up at a = 2 m/s². Its surface then has the slope a/g. The figure is the mean from 3.3 to 6 s of a line through five height gauges.",
  head: ["slope, against a/g"],
  row: (run) => [gap(meanOver(slopeOf(run), 3.3, 6), 1)],
  plots: { slope: { xLabel: "Time (s)", yLabel: "Slope, as a share of a/g", of: slopeOf } },
};
