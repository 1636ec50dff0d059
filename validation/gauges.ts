// The section of validation/solver/README.md that is read with the gauges.

import { caseText } from "../src/engine/formats/case/bundled.ts";
import { mean } from "./curves.ts";
import { figure, gap } from "./page.ts";
import { recoveredPressure } from "./pressure.ts";

export const FIRST_HEADING = "## The recovered pressure";

export async function gaugeSection() {
  const { samples, error } = await recoveredPressure(caseText("tank"), 161);
  const meanOf = (name) => mean(samples.map((sample) => sample[name]));
  return `${FIRST_HEADING}

The gauges [recover the pressure from positions](../../docs/gauges.md#pressure-and-force). Here it stands beside the solver's own, in the bundled \`tank\` case.
The solver's rings with sound, so both are averaged over five frames. Over the whole run, the recovered mean is ${gap(meanOf("recovered"), meanOf("solver"))} from the solver's.
Particle by particle, the root-mean-square difference is ${(100 * error).toFixed(0)}% of the pressure's own.

${figure("pressure", "The fluid's mean pressure over time", { xLabel: "Time", yLabel: "Mean pressure", curves: ["solver", "recovered"].map((name) => ({ name: name === "solver" ? "Solver's own" : "Recovered", points: samples.map((sample) => [sample.t, sample[name]]) })) })}
`;
}
