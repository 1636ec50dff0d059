import { curveOf, G, peakOf, within } from "../curves.ts";
import { gap } from "../page.ts";

const [LENGTH, DEPTH] = [1, 0.4];
const PERIOD = (2 * Math.PI) / Math.sqrt(((G * Math.PI) / LENGTH) * Math.tanh((Math.PI * DEPTH) / LENGTH));

/** The centre of mass swings with the wave, and is much smoother than one height. It is given as a share of its start. */
function swingOf(run) {
  const points = curveOf(run, "centre").map(([time, x]) => [time, LENGTH / 2 - x]);
  return points.map(([time, offset]) => [time, offset / points[0][1]]);
}

/** The period from the crossings of zero, and the height of each swing from its trough to the crest after it. */
export function waveOf(run) {
  const points = swingOf(run);
  const crossings = points.slice(1).flatMap(([t, y], k) => {
    const [before, was] = points[k];
    return was > 0 && y <= 0 ? before + ((t - before) * was) / (was - y) : [];
  });
  const extreme = (periods, sign) =>
    peakOf(within(points, (periods - 0.25) * PERIOD, (periods + 0.25) * PERIOD).map(([t, y]) => [t, sign * y]))[1];
  return {
    period: (crossings.at(-1) - crossings[0]) / (crossings.length - 1) / PERIOD,
    heights: [1, 2, 3, 4, 5].map((count) => (extreme(count - 0.5, -1) + extreme(count, 1)) / 2),
  };
}

export const standingWave = {
  title: "A standing wave",
  text: `The tank is 1 m long, the water 0.4 m deep, and the amplitude 4 cm. Linear theory gives a period of ${PERIOD.toFixed(3)} s, and water keeps about 95% of the height over five periods. The wave is read from the swing of the centre of mass.`,
  head: ["period, against theory", "height after each of five periods"],
  row(run) {
    const { period, heights } = waveOf(run);
    return [gap(period, 1), heights.map((height) => `${(100 * height).toFixed(0)}%`).join(", ")];
  },
  plots: { swing: { xLabel: "Time (s)", yLabel: "Swing, as a share of its start", of: swingOf } },
};
