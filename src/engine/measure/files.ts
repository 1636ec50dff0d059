// A gauge as a table and as a chart.
import { csvTable } from "../formats/csv/writer.ts";
import { plot } from "../formats/svg/svg.ts";
import { AXES } from "../space/formula.ts";
import { type GaugeCurve, type GaugeResult, linesOf } from "./curves.ts";
import { quantityOf } from "./gauges.ts";

function sidesOf(result: GaugeResult): [string, GaugeCurve][] {
  return result.reference
    ? [
        ["run", result],
        ["solver", result.reference],
      ]
    : [["run", result]];
}

/** One row for each time, or for a profile, for each time and point. */
export function gaugeCsv(result: GaugeResult): string {
  const { gauge, distances = [0] } = result;
  const times = sidesOf(result).reduce(
    (longest, [, curve]) => (curve.times.length > longest.length ? curve.times : longest),
    result.times,
  );
  const [frameOf, pointOf] = [
    (row: number) => Math.floor(row / distances.length),
    (row: number) => row % distances.length,
  ];
  const isVector = gauge.kind === "velocity" || gauge.kind === "force";
  const parts = isVector ? [result.values[0]].flat().map((_, axis) => `_${AXES[axis]}`) : [""];
  type Column = [string, (row: number) => number | null];
  return csvTable(times.length * distances.length, [
    ["time", (row) => times[frameOf(row)]],
    ...(result.distances ? [["distance", (row) => distances[pointOf(row)]] as Column] : []),
    ...sidesOf(result).flatMap(([side, { values }]) =>
      parts.map(
        (part, axis): Column => [
          `${side === "run" ? "" : "solver_"}${gauge.kind}${part}`,
          (row) => [values[frameOf(row)]].flat()[axis + pointOf(row)] ?? null,
        ],
      ),
    ),
  ]);
}

/** A profile is drawn at the time of its peak. */
export function gaugeSvg(result: GaugeResult): string {
  const { time } = result.peak;
  const curves = sidesOf(result).flatMap(([side, curve]) =>
    linesOf(result, curve, time).map(({ part, points }, colour) => ({
      name: [side === "solver" ? "Solver" : result.reference ? "Run" : result.name, part].filter(Boolean).join(", "),
      points,
      colour,
      style: side === "solver" ? ("dashed" as const) : undefined,
    })),
  );
  return plot({
    xLabel: result.distances ? `Distance along the line, at t = ${time}` : "Time",
    yLabel: quantityOf(result.gauge),
    curves,
  });
}
