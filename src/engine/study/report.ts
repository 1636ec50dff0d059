// A study as one HTML file that needs nothing else, and as a table for a spreadsheet.
import { basename } from "node:path";
import Papa from "papaparse";
import { escaped, type PlotCurve, plot } from "../formats/svg/svg.ts";
import { METRIC_NAMES, METRICS } from "../metrics/names.ts";
import { type Run, readSeries } from "../rollout/run.ts";
import type { Findings } from "./manifest.ts";
import { SHADES, snapshot } from "./snapshot.ts";
import { labelOf, studyNotes, studyTable } from "./table.ts";

const STYLE = `
body { max-width: 1120px; margin: 32px auto; padding: 0 16px; font: 14px/1.5 system-ui, sans-serif; color: #1b2029 }
h2 { margin-top: 36px } p, li { color: #49505c; margin: 4px 0 }
table { width: 100%; margin-bottom: 12px; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 5px 10px; border-bottom: 1px solid #dde1e7; text-align: right } tr > :first-child { text-align: left }
tbody tr:last-child { background: #f1f3f6 }
.charts, .snapshots { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)) }
.charts { margin: 12px 0 24px } .snapshots { margin-top: 8px; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)) }
svg { width: 100%; height: auto } figure { margin: 0 } figcaption { text-align: center }`;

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
  const figures: string[] = [];
  for (const [name, run, side] of [
    ["The solver", longest.run, "reference"] as const,
    ...own.map(({ row, run }) => [row.variant, run, "predicted"] as const),
  ]) {
    const { picture, step } = await snapshot(run, side, name);
    figures.push(`<figure>${picture}<figcaption>${escaped(name)}, step ${step}</figcaption></figure>`);
  }
  const key = SHADES.map(({ colour, name }) => `<span style="color: ${colour}">●</span> ${name}`).join(", ");
  return `<h2>${escaped(network)}</h2>
<p>Means over the test windows, with bands between the 0.25 and 0.75 quantiles.</p>
<div class="charts">${charts.join("")}</div>
<p>The end of the first window: ${key}.</p>
<div class="snapshots">${figures.join("")}</div>
<ul>${own.map(({ row }) => `<li><b>${escaped(labelOf(row))}.</b> ${escaped(row.verdict.text)}</li>`).join("")}</ul>`;
}

/** `runs` are those of the rows. */
export async function reportHtml(findings: Findings, runs: Run[]): Promise<string> {
  const title = escaped(`Neural SPH study of ${basename(findings.dataset)}`);
  const [head, ...lines] = studyTable(findings);
  const line = (cells: string[], tag: string) =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  const sections: string[] = [];
  for (const network of new Set(findings.rows.map((row) => row.network)))
    sections.push(await networkSection(findings, network, runs));
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head><body><h1>${title}</h1>
<table><thead>${line(head, "th")}</thead><tbody>${lines.map((cells) => line(cells, "td")).join("")}</tbody></table>
${[...studyNotes(findings), ...findings.warnings].map((note) => `<p>${escaped(note)}</p>`).join("\n")}
${sections.join("\n")}
</body></html>
`;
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
