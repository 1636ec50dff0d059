import { curveOf, G, measuredCurve, valueAt } from "../curves.ts";
import { gap } from "../page.ts";

const WIDTH = 2.25 * 0.0254;
const measured = measuredCurve(import.meta.url);
const shown = measured.filter((_, k) => k % 3 === 0);
const frontOf = (run) => curveOf(run, "front", Math.sqrt(WIDTH / (2 * G)), WIDTH);

export const martinAndMoyce = {
  title: "Martin and Moyce's front",
  text: "A column of width a = 57 mm and height 2a collapses. The measurements are from figure 3 of Martin and Moyce, Phil. Trans. R. Soc. A 244 (1952), as the [PySPH](https://github.com/pypr/pysph) project read them off the plot. The table has the front against the measured one.",
  alsoWith: ["tank"],
  head: shown.map(([time]) => `at t √(2g/a) = ${time.toFixed(2)}`),
  row: (run) => shown.map(([time, front]) => gap(valueAt(frontOf(run), time), front)),
  plots: { front: { xLabel: "t √(2g/a)", yLabel: "Front over a", measured, of: frontOf } },
};
