import { curveOf, mean, peakOf, within } from "../curves.ts";
import { gap } from "../page.ts";

const PERIOD = 1.228;
const SHARES = [0.92, 0.96, 1, 1.04, 1.08];

/** The swing of the centre of mass over the last two periods, in mm, at each period of the shaking. */
const responseOf = ({ series }) =>
  series.map((run, k) => {
    const swings = within(curveOf(run, "centre"), 10 - 2 * PERIOD * SHARES[k], 10).map(([, x]) => 1000 * x - 500);
    return [PERIOD * SHARES[k], Math.sqrt(2 * mean(swings.map((swing) => swing ** 2)))];
  });

/** The top of the parabola through the highest point and its two neighbours. */
function topOf(points) {
  const at = Math.min(points.length - 2, Math.max(1, points.indexOf(peakOf(points))));
  const [[, before], [period, middle], [next, after]] = points.slice(at - 1, at + 2);
  return period + ((next - period) * (before - after)) / (2 * (before - 2 * middle + after));
}

export const shakenTank = {
  title: "A gently shaken tank",
  text: `A tank 1 m long with 0.4 m of water is shaken by 2 mm each way for 10 s, at five periods. Linear theory puts the largest response at ${PERIOD} s. The peak is the top of a parabola through three points.`,
  series: SHARES.map((share) => (text) => text.replace(`/ ${PERIOD}`, `/ ${(PERIOD * share).toFixed(4)}`)),
  head: ["period of the largest response, against theory"],
  row: (run) => [gap(topOf(responseOf(run)), PERIOD)],
  plots: {
    response: { xLabel: "Period of the shaking (s)", yLabel: "Swing of the centre of mass (mm)", of: responseOf },
  },
};
