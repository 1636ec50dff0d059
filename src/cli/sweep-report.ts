import { join } from "node:path";
import { counted } from "../engine/base/text.ts";
import type { Sweep } from "../engine/index.ts";
import { criterionOf, findingsOf, gaugesOf, methodSentence, moreRepeats } from "../engine/sweep/comparison.ts";
import { SWEEP_FILES } from "../engine/sweep/manifest.ts";
import { comparisonTable } from "../engine/sweep/table.ts";
import { withFlags } from "./flags.ts";
import { paragraph, sections, shortPath, table } from "./report-text.ts";

export function sweepReport(sweep: Sweep): string {
  const { designs, path } = sweep;
  const criterion = criterionOf(sweep);
  const gauges = gaugesOf(sweep);
  const tables = gauges.map(({ name, title }, k) => {
    const { head, rows } = comparisonTable(sweep, { ...criterion, gauge: name });
    const lines = [
      head,
      ...rows.map(({ cells, failure }) => [...cells.map(({ text }) => text), ...(failure ? ["Failed"] : [])]),
    ];
    // The trust and the verdict are the same for every gauge.
    const width = k === 0 ? head.length : head.length - (sweep.relaxation ? 2 : 1);
    return `${name}: ${title}\n${table(lines.map((line) => head.slice(0, width).map((_, column) => line[column] ?? "")))}`;
  });
  const repeats = moreRepeats(sweep, criterion);
  const sentences = [
    ...findingsOf(sweep, criterion),
    ...designs.flatMap(({ name, failure, solver }) =>
      [failure, solver?.failure && `With the solver: ${solver.failure}`].flatMap((text) =>
        text ? `${name}: ${withFlags(text)}` : [],
      ),
    ),
    ...(repeats
      ? [`More runs may tell designs apart: the same command with --repeats ${repeats} makes only the new ones.`]
      : []),
    ...(sweep.isFinished ? [] : ["This sweep has not finished. The same command goes on from its finished runs."]),
    methodSentence(sweep),
  ];
  return sections(
    `Sweep of ${sweep.title}: ${counted(designs.length, "design")}`,
    ...tables,
    ...sentences.map((text) => paragraph(text)),
    `The table is ${shortPath(join(path, SWEEP_FILES.table))}, and neural-sph report writes a report of its folder.`,
  );
}
