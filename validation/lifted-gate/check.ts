import { curveOf, G, meanOver } from "../curves.ts";
import { gap } from "../page.ts";
import { VOLUME_HEAD, VOLUME_METHOD, volumeCells } from "../volume.ts";

const [DEPTH, POOL, LENGTH] = [0.45, 0.5, 1.5];

export const liftedGate = {
  title: "A lifted gate",
  text: `A gate holds back 0.45 m of water for 0.3 s, and then rises at 0.5 m/s. ${VOLUME_METHOD}`,
  head: ["load on the closed gate, against ρgH²/2", ...VOLUME_HEAD],
  row: (run) => [
    gap(meanOver(curveOf(run, "load"), 0.05, 0.27), (1000 * G * DEPTH ** 2) / 2),
    ...volumeCells(run, (DEPTH * POOL) / LENGTH / 2),
  ],
  plots: {
    load: {
      xLabel: "Time (s)",
      yLabel: "Load on the gate (N/m)",
      of: (run) => curveOf(run, "load").filter(([t]) => t < 2),
    },
  },
};
