// The sections of docs/validation.md that are read with the gauges.
import { caseText } from "../src/engine/formats/case/bundled.ts";
import { buchner, martinAndMoyce, valueAt } from "./laboratory.ts";
import { figure, gap, table } from "./page.ts";
import { recoveredPressure } from "./pressure.ts";

export const FIRST_HEADING = "## The recovered pressure";

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const curvesOf = ({ measured, solver, model }) => [
  { name: "Solver", points: solver },
  { name: "Model tank", points: model },
  { name: "Measured", points: measured, style: "dots" },
];
const trustOf = ({ trust: { level, leavesRangeAtStep } }) =>
  `The trust level is ${level}${leavesRangeAtStep ? `, and the inputs leave the range at step ${leavesRangeAtStep}` : ""}.`;

/** When the pressure first reaches 0.25, its mean on the plateau, and the highest of each of the two impacts. */
function loadOf(points) {
  const within = (from, to) => points.filter(([t]) => t >= from && t < to);
  const peakOf = (stretch) => stretch.reduce((best, point) => (point[1] > best[1] ? point : best));
  const [first, second] = [peakOf(within(0, 3.2)), peakOf(within(5.2, 7.3))];
  return [
    points.find(([, p]) => p > 0.25)[0],
    first[1],
    mean(within(3.2, 5.2).map(([, p]) => p)),
    second[1],
    second[0],
  ].map((value) => value.toFixed(2));
}

export async function gaugeSections() {
  const { samples, error } = await recoveredPressure(caseText("tank"), 161);
  const [front, wall] = [await martinAndMoyce(), await buchner()];
  const meanOf = (name) => mean(samples.map((sample) => sample[name]));
  return `${FIRST_HEADING}

The gauges [recover the pressure from positions](gauges.md#pressure-and-force). Here it stands beside the solver's own, in the bundled \`tank\` case.
The solver's rings with sound, so both are averaged over five frames. Over the whole run, the recovered mean is ${gap(meanOf("recovered"), meanOf("solver"))} from the solver's.
Particle by particle, the root-mean-square difference is ${(100 * error).toFixed(0)}% of the pressure's own.

${figure("pressure", "The fluid's mean pressure over time", { xLabel: "Time", yLabel: "Mean pressure", curves: ["solver", "recovered"].map((name) => ({ name: name === "solver" ? "Solver's own" : "Recovered", points: samples.map((sample) => [sample.t, sample[name]]) })) })}

## Two dam breaks from the laboratory

Each is predicted in metres by the model \`tank\`, with water 30 particles deep, and checked with the solver at the same spacing. The measurements were
read off the published plots by the [PySPH](https://github.com/pypr/pysph) project.

### Martin and Moyce's front

A column of width a = 57 mm and height 2a, from Martin and Moyce (Phil. Trans. R. Soc. A 244, 1952). ${trustOf(front)}

${figure("martin-moyce", "The front over time", { xLabel: "t √(2g/a)", yLabel: "Front over a", curves: curvesOf(front) })}

${table(
  ["t √(2g/a)", "measured", "solver", "gap", "`tank`", "gap"],
  front.measured.map(([t, z]) => [
    t.toFixed(2),
    z.toFixed(2),
    ...[front.solver, front.model].flatMap((points) => [valueAt(points, t).toFixed(2), gap(valueAt(points, t), z)]),
  ]),
)}

### Buchner's wall pressure

A column 1.2 m wide and H = 0.6 m high, in a tank of 3.22 m, from Buchner (Green Water on Ship-type Offshore Structures, TU Delft, 2002).
The gauge is on the far wall at 0.2 H, where PySPH places it. ${trustOf(wall)} The second impact is the wave that falls back. It traps air, which we do not simulate.

${figure("buchner", "The pressure on the far wall", { xLabel: "t √(g/H)", yLabel: "p/ρgH", curves: curvesOf(wall) })}

${table(
  ["", "arrives at", "first peak", "plateau, from 3.2 to 5.2", "second peak", "at"],
  [
    ["measured", wall.measured],
    ["solver", wall.solver],
    ["`tank`", wall.model],
  ].map(([name, points]) => [name, ...loadOf(points)]),
)}
`;
}
