import { counted, short, signedPercent } from "../engine/base/text.ts";
import type { Measurement } from "../engine/index.ts";
import { titleOf } from "../engine/measure/gauges.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

export function gaugeReport({ path, gauges, files, notes }: Measurement): string {
  const compared = gauges.some(({ reference }) => reference);
  const head = [
    "Gauge",
    "Peak",
    "At t",
    "Arrives",
    "At the end",
    ...(compared ? ["Solver's peak", "At t", "Peak error", "Mean error"] : []),
  ];
  const rows = gauges.map(({ gauge, peak, arrival, values, reference, errors }) => [
    titleOf(gauge),
    short(peak.value, 4),
    short(peak.time, 4),
    arrival === undefined ? "" : arrival === null ? "never" : short(arrival, 4),
    gauge.kind === "profile"
      ? ""
      : [values[values.length - 1]]
          .flat()
          .map((value) => short(value, 4))
          .join(", "),
    ...(reference && errors
      ? [
          short(reference.peak.value, 4),
          short(reference.peak.time, 4),
          signedPercent(errors.peak),
          signedPercent(errors.mean).replace("+", ""),
        ]
      : []),
  ]);
  return sections(
    `Gauges of ${shortPath(path)}`,
    table([head, ...rows], true),
    ...notes.map((note) => paragraph(note)),
    files.length > 0
      ? `Wrote ${counted(files.length, "file")}, beginning with ${shortPath(files[0])}`
      : "For every reading, add --out or --json.",
  );
}
