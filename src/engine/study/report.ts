// A study as one HTML file that needs nothing else, and as a table for a spreadsheet.

import { basename } from "node:path";
import Papa from "papaparse";
import { grid, page, paragraphs, table } from "../formats/html/page.ts";
import { escaped, type PlotCurve, plot } from "../formats/svg/svg.ts";
import { METRIC_NAMES, METRICS } from "../metrics/names.ts";
import { type Run, readSeries } from "../rollout/run.ts";
import type { Findings } from "./manifest.ts";
import { snapshots } from "./snapshot.ts";
import { labelOf, studyNotes, studyTable } from "./table.ts";

/** The solver's grey is kept for the floor. */
const FLOOR_COLOUR = 3;
const MOST_POINTS = 200;

async function networkSection({ rows, floor, steps }: Findings, network: string, runs: Run[]): Promise<string> {
  const own = rows.flatMap((row, k) => (row.network === network ? [{ row, run: runs[k] }] : []));
  const series = await Promise.all(own.map(({ run }) => readSeries(run)));
  const charts = METRIC_NAMES.map((name) => {
    const curves = own.map(({ row }, k): PlotCurve => {
      const { mean, lower, upper } = series[k].bands[name];
      const measured = [...mean.keys()]
        .filter((step) => mean[step] !== null)
        .filter((_, place, all) => place % Math.ceil(all.length / MOST_POINTS) === 0);
      return {
        name: row.variant,
        colour: k < FLOOR_COLOUR ? k : k + 1,
        points: measured.map((step) => [step + 1, mean[step] ?? 0]),
        band:
          series[k].windows.length > 1 ? measured.map((step) => [step + 1, lower[step] ?? 0, upper[step] ?? 0]) : [],
      };
    });
    const level = floor[name];
    if (level)
      curves.push({
        name: "mean floor",
        colour: FLOOR_COLOUR,
        style: "dashed",
        points: [1, steps].map((step) => [step, level]),
      });
    return plot({ xLabel: "Step", yLabel: METRICS[name], log: true, curves });
  });

  const longest = own.reduce((best, other) =>
    other.run.windows[0].completedSteps > best.run.windows[0].completedSteps ? other : best,
  );
  const pictures = await snapshots([
    ["The solver", longest.run, "reference"],
    ...own.map(({ row, run }) => [row.variant, run, "predicted"] as const),
  ]);
  return `<h2>${escaped(network)}</h2>
<p>Means over the test windows, with bands between the 0.25 and 0.75 quantiles.</p>
${grid("charts", charts)}
${pictures}
<ul>${own.map(({ row }) => `<li><b>${escaped(labelOf(row))}.</b> ${escaped(row.verdict.text)}</li>`).join("")}</ul>`;
}

/** `runs` are those of the rows. */
export async function reportHtml(findings: Findings, runs: Run[]): Promise<string> {
  const lines = studyTable(findings);
  const sections: string[] = [];
  for (const network of new Set(findings.rows.map((row) => row.network)))
    sections.push(await networkSection(findings, network, runs));
  return page(`Neural SPH study of ${basename(findings.dataset)}`, [
    table(lines, { isNumeric: true, marked: lines.length - 2 }),
    paragraphs([...studyNotes(findings), ...findings.warnings]),
    ...sections,
  ]);
}

/** The table as CSV, with a byte-order mark so that spreadsheets read ν. */
export function reportCsv({ rows, floor, solverSeconds }: Findings): string {
  const lines = [
    ...rows.map(({ network, variant, relaxation: { alpha, loops, beta }, metrics, stepSeconds, verdict }) => ({
      network,
      variant,
      alpha,
      loops,
      beta,
      ...metrics,
      stepSeconds,
      blowUpStep: verdict.blowUp?.step,
      wallStops: verdict.wallStops,
    })),
    { network: "solver", variant: "floor", ...floor, stepSeconds: solverSeconds },
  ];
  return `\ufeff${Papa.unparse(lines, { newline: "\n" })}\n`;
}
