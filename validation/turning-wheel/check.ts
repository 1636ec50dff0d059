import { curveOf } from "../curves.ts";
import { centreHeightOf, VOLUME_HEAD, VOLUME_METHOD, volumeCells } from "../volume.ts";

export const turningWheel = {
  title: "A turning wheel",
  text: `A paddle 0.45 m long turns at 135°/s for 4 s, and its tips break the surface. ${VOLUME_METHOD}`,
  head: VOLUME_HEAD,
  row: (run) => volumeCells(run, centreHeightOf(run)[0][1]),
  plots: { moment: { xLabel: "Time (s)", yLabel: "Moment on the wheel (N m/m)", of: (run) => curveOf(run, "moment") } },
};
