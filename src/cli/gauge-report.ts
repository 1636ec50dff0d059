import { counted, short, signedPercent } from "../engine/base/text.ts";
import { type HasUnits, shownUnit, withUnit } from "../engine/base/units.ts";
import type { GaugeResult, Measurement } from "../engine/index.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

/** A case's gauge goes by its name, and any other by what it reads. Lengths are in the case's unit. */
export function gaugeTable(gauges: GaugeResult[], owner: HasUnits): string {
  const compared = gauges.some(({ reference }) => reference);
  const head = [
    "Gauge",
    "Peak",
    "At t",
    "Arrives",
    "At the end",
    ...(compared ? ["Solver's peak", "At t", "Peak error", "Mean error"] : []),
  ];
  const time = (seconds: number) => withUnit(owner, seconds, "s", 3);
  const rows = gauges.map(({ name, title, unit, gauge, peak, arrival, values, reference, errors }) => {
    const shown = shownUnit(owner, unit);
    const last = [values[values.length - 1]].flat();
    // A component that is all rounding error would otherwise be the longest.
    const least = 5e-5 * Math.hypot(...last);
    const end = last.map((value) => short(Math.abs(value) < least ? 0 : value * shown.factor, 4)).join(", ");
    return [
      name.includes(":") || name.toLowerCase() === gauge.kind ? title : name,
      withUnit(owner, peak.value, unit),
      time(peak.time),
      arrival === undefined ? "" : arrival === null ? "never" : time(arrival),
      gauge.kind === "profile" ? "" : `${end} ${shown.name}`.trimEnd(),
      ...(reference && errors
        ? [
            withUnit(owner, reference.peak.value, unit),
            time(reference.peak.time),
            signedPercent(errors.peak),
            signedPercent(errors.mean).replace("+", ""),
          ]
        : []),
    ];
  });
  return table([head, ...rows], true);
}

export function gaugeReport(measurement: Measurement): string {
  const { path, gauges, files, notes } = measurement;
  return sections(
    `Gauges of ${shortPath(path)}`,
    gaugeTable(gauges, measurement),
    ...notes.map((note) => paragraph(note)),
    files.length > 0
      ? `Wrote ${counted(files.length, "file")}, beginning with ${shortPath(files[0])}`
      : "For every reading, add --out or --json.",
  );
}
