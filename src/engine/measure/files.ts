// A gauge as a table and as a chart.

import { labelled, labelledInSI } from "../base/units.ts";
import { csvTable } from "../formats/csv/writer.ts";
import { plot } from "../formats/svg/svg.ts";
import { abscissaOf, type GaugeCurve, type GaugeResult, linesOf } from "../gauges/curves.ts";
import { quantityOf } from "../scene/gauge-labels.ts";
import type { Scene } from "../scene/scene.ts";

function sidesOf(result: GaugeResult): [string, GaugeCurve][] {
  return result.reference
    ? [
        ["run", result],
        ["solver", result.reference],
      ]
    : [["run", result]];
}

/** In SI. One row for each time, or for a profile, for each time and point. */
export function gaugeCsv(result: GaugeResult, { units, axes }: Scene): string {
  const head = (name: string, unit: string) => labelledInSI({ units }, name, unit);
  const { gauge, distances = [0] } = result;
  const times = sidesOf(result).reduce(
    (longest, [, curve]) => (curve.times.length > longest.length ? curve.times : longest),
    result.times,
  );
  const [frameOf, pointOf] = [
    (row: number) => Math.floor(row / distances.length),
    (row: number) => row % distances.length,
  ];
  const parts = Array.isArray(result.values[0]) && !result.distances ? axes.map((axis) => `_${axis}`) : [""];
  type Column = [string, (row: number) => number | null];
  return csvTable(times.length * distances.length, [
    [head("time", "s"), (row) => times[frameOf(row)]],
    ...(result.distances ? [[head("distance", "m"), (row) => distances[pointOf(row)]] as Column] : []),
    ...sidesOf(result).flatMap(([side, { values }]) =>
      parts.map(
        (part, axis): Column => [
          head(`${side === "run" ? "" : "solver_"}${gauge.kind}${part}`, result.unit),
          (row) => [values[frameOf(row)]].flat()[axis + pointOf(row)] ?? null,
        ],
      ),
    ),
  ]);
}

/** A profile is drawn at the time of its peak. */
export function gaugeSvg(result: GaugeResult, scene: Scene): string {
  const { time } = result.peak;
  const curves = sidesOf(result).flatMap(([side, curve]) =>
    linesOf(result, curve, scene, time).map(({ part, points }, colour) => ({
      name: [side === "solver" ? "Solver" : result.reference ? "Run" : result.name, part].filter(Boolean).join(", "),
      points,
      colour,
      style: side === "solver" ? ("dashed" as const) : undefined,
    })),
  );
  return plot({
    xLabel: abscissaOf(result, scene, time),
    yLabel: labelled(scene, quantityOf(result.gauge, scene), result.unit),
    curves,
  });
}
