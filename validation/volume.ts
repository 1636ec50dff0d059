// How much volume the liquid has kept. At rest in a box, the height of its centre of mass is in proportion to its volume.
import { within } from "./curves.ts";
import { gap } from "./page.ts";

export function centreHeightOf(run) {
  const { times, values } = run.gauges.find(({ name }) => name === "centre");
  return times.map((time, k) => [time, values[k][1]]);
}

/** A wave only raises the centre, so the lowest of the last two seconds is taken. `atRest` is in m. */
export function volumeCells(run, atRest) {
  const points = centreHeightOf(run);
  const lowest = Math.min(...within(points, points.at(-1)[0] - 2, Infinity).map(([, y]) => y));
  return [gap(lowest, atRest), run.verdict.leakedParticles];
}
export const VOLUME_HEAD = ["volume at the end", "particles through a wall"];
export const VOLUME_METHOD = "The volume is read from the lowest centre of mass in the last 2 s.";
