// What the checks of viscous flows take from profile gauges.
import { curveOf, mean } from "./curves.ts";
import { gap } from "./page.ts";

/** The last fifth of a run counts as steady. */
const steady = (values) => values.slice(Math.floor(0.8 * values.length));

/** Its steady mean, as points [distance, value]. */
export function profileOf(run, name) {
  const { distances, values } = run.gauges.find((gauge) => gauge.name === name);
  return distances.map((distance, k) => [distance, mean(steady(values).map((profile) => profile[k]))]);
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** A flow along a wall, whose speed `exact` at a distance from that wall, and whose `friction` on it, have closed forms. */
export function shearFlow({ title, text, exact, width, friction }) {
  const distances = Array.from({ length: 13 }, (_, k) => (k * width) / 12);
  const fastest = Math.max(...distances.map(exact));
  return {
    title,
    text: `${text} A gauge averages over its surroundings, so the profile's two end points are left out.`,
    head: ["largest error of the speed, over the highest speed", "friction on the floor"],
    row: (run) => [
      percent(
        Math.max(
          ...profileOf(run, "speeds")
            .slice(1, -1)
            .map(([y, speed]) => Math.abs(speed - exact(y))),
        ) / fastest,
      ),
      gap(mean(steady(curveOf(run, "friction")).map(([, force]) => force)), friction),
    ],
    plots: {
      speed: {
        xLabel: "Height (m)",
        yLabel: "Speed (m/s)",
        of: (run) => profileOf(run, "speeds"),
        measured: distances.map((y) => [y, exact(y)]),
        measuredName: "closed form",
      },
    },
  };
}
