// The sections of docs/validation.md that are read with the gauges.

import { caseText } from "../src/engine/formats/case/bundled.ts";
import { mean } from "./curves.ts";
import { figure, gap } from "./page.ts";
import { recoveredPressure } from "./pressure.ts";

export const FIRST_HEADING = "## The recovered pressure";

export async function gaugeSections() {
  const { samples, error } = await recoveredPressure(caseText("tank"), 161);
  const meanOf = (name) => mean(samples.map((sample) => sample[name]));
  return `${FIRST_HEADING}

The gauges [recover the pressure from positions](gauges.md#pressure-and-force). Here it stands beside the solver's own, in the bundled \`tank\` case.
The solver's rings with sound, so both are averaged over five frames. Over the whole run, the recovered mean is ${gap(meanOf("recovered"), meanOf("solver"))} from the solver's.
Particle by particle, the root-mean-square difference is ${(100 * error).toFixed(0)}% of the pressure's own.

${figure("pressure", "The fluid's mean pressure over time", { xLabel: "Time", yLabel: "Mean pressure", curves: ["solver", "recovered"].map((name) => ({ name: name === "solver" ? "Solver's own" : "Recovered", points: samples.map((sample) => [sample.t, sample[name]]) })) })}

## Water, against closed forms and laboratories

Each of these has a folder with its case, its plot and its figures, for \`liquid\`, \`untrained\` and the solver. \`npm run results -- validation\` writes them.

- [A standing wave](../validation/standing-wave/README.md), and [still water](../validation/still-water/README.md)
- The dam breaks of [Kleefsman](../validation/kleefsman/README.md), [Martin and Moyce](../validation/martin-moyce/README.md), and [Buchner](../validation/buchner/README.md)
- A tank that [speeds up](../validation/steady-acceleration/README.md), one that is [shaken gently](../validation/shaken-tank/README.md), and [SPHERIC's rolling tank](../validation/rolling-tank/README.md)
- [Waves from a piston](../validation/piston-flume/README.md), [a lifted gate](../validation/lifted-gate/README.md), and [a turning wheel](../validation/turning-wheel/README.md)
- [Five viscous flows](liquid.md#viscosity)
`;
}
