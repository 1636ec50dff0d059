// A study's table and what must be said beside it, the same in a terminal, the app and the report. It runs in a browser.

import { counted, extentOf, figure, short } from "../base/text.ts";
import { METRIC_HEADS, METRIC_NAMES } from "../metrics/names.ts";
import type { Findings, StudyRow } from "./manifest.ts";

export const labelOf = ({ network, variant }: StudyRow) => `${network} ${variant}`;
const milliseconds = (seconds: number | null) =>
  seconds === null ? "–" : String(Number((1000 * seconds).toPrecision(2)));

/** The row with the lowest Sinkhorn divergence among those that stay physical, or if none does, among those that do not blow up. */
function winnerOf(rows: StudyRow[]): StudyRow | undefined {
  const whole = rows.filter(({ verdict, metrics }) => !verdict.blowUp && metrics.sinkhorn !== null);
  const physical = whole.filter(({ verdict }) => verdict.unphysicalFromStep === null);
  return (physical.length > 0 ? physical : whole).sort(
    (a, b) => (a.metrics.sinkhorn ?? 0) - (b.metrics.sinkhorn ?? 0),
  )[0];
}

/** The head, a line for each row, and last the solver's. */
export function studyTable({ rows, floor, solverSeconds }: Findings): string[][] {
  return [
    ["Variant", "α, l, β", ...METRIC_NAMES.map((name) => METRIC_HEADS[name]), "ms a step"],
    ...rows.map((row) => {
      const { alpha, loops, beta } = row.relaxation;
      return [
        `${labelOf(row)}${row.verdict.blowUp ? " †" : ""}${row === winnerOf(rows) ? " ★" : ""}`,
        loops > 0 ? `${alpha}, ${loops}, ${beta}${row.recommended ? "" : " *"}` : "",
        ...METRIC_NAMES.map((name) => figure(row.metrics[name])),
        milliseconds(row.stepSeconds),
      ];
    }),
    ["Floor: the solver", "", ...METRIC_NAMES.map((name) => figure(floor[name])), milliseconds(solverSeconds)],
  ];
}

export function studyNotes({ rows, particles, dx, steps, windows, solverSeconds, machine }: Findings): string[] {
  const trained = [...new Set(rows.flatMap(({ trainingSteps }) => trainingSteps ?? []))]
    .sort((a, b) => a - b)
    .map((count) => count.toLocaleString("en"));
  const training =
    trained.length > 0
      ? ` Trained for ${trained.length > 1 ? `${trained[0]} to ${trained.at(-1)}` : trained[0]} steps.`
      : "";
  const own = rows.find(({ relaxation }) => relaxation.method)?.relaxation.method;
  const method = own ? ` The relaxation is the ${own} one.` : "";
  const stops = rows.flatMap((row) =>
    row.verdict.wallStops ? `${row.verdict.wallStops.toLocaleString("en")} for ${labelOf(row)}` : [],
  );
  const winner = winnerOf(rows);
  const among = winner?.verdict.unphysicalFromStep === null ? "of those that stay physical" : "but none stays physical";
  return [
    `${counted(particles, "particle")} at dx = ${short(dx)}; test split, ${extentOf(windows, steps)}; lower is better.${training}`,
    ...(winner ? [`★ The winner is ${labelOf(winner)}: it has the lowest Sinkhorn divergence ${among}.`] : []),
    `g: the force is subtracted in training. p: pressure relaxation. ν: its viscous term. Settings are chosen on the validation split.${method}`,
    "The floor is what the solver's validation frames score as a prediction of its test frames.",
    solverSeconds === null
      ? `Times are on ${machine}. Our solver does not know this flow, so it is not timed.`
      : `Times are on ${machine}. The solver's is for the interval of one learned step.`,
    ...(stops.length > 0 ? [`Moves that the guard stopped at a wall: ${stops.join("; ")}.`] : []),
    ...(rows.some(({ recommended }) => !recommended)
      ? ["* The tuner would do without this term. The best value that it tried is shown."]
      : []),
    ...(rows.some(({ verdict }) => verdict.blowUp)
      ? ["† It blew up. Its figures cover only the steps before that, and cannot be compared."]
      : []),
  ];
}
