// One study as a section of results/README.md, and any table of a result page. The rest of a page is left as it is.
import { readFileSync, writeFileSync } from "node:fs";
import { counted, extentOf, short } from "../src/engine/base/text.ts";
import type { Study, StudyRow } from "../src/engine/index.ts";
import { studyTable } from "../src/engine/study/table.ts";
import { PUBLISHED, twoDigits } from "./paper.ts";

const SHOWN = ["α, l, β", "Position", "Sinkhorn", "Energy", "Density"];

function lines(name: string, study: Study): string[][] {
  const [head, ...cells] = studyTable(study);
  return cells.map((line, k) => {
    const row: StudyRow | undefined = study.rows[k];
    const own = SHOWN.map((column) => line[head.indexOf(column)]);
    if (!row) return ["floor", ...own, "", ""];
    const { variant, relaxation, verdict } = row;
    const published = relaxation.method ? undefined : PUBLISHED[name][variant];
    return [
      `${variant}${relaxation.method ? ", conserving" : ""}${verdict.blowUp ? ` † ${verdict.blowUp.step}` : ""}`,
      ...own,
      String(verdict.leakedParticles),
      published?.map(twoDigits).join(" / ") ?? "",
    ];
  });
}

/** Padded as the formatter would. */
export function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}

/** A study's part of the page. The relaxed rows of `conserving`, which has the same models, are added to it. */
export function section(name: string, study: Study, conserving?: Study): string {
  const rows = [...study.rows, ...(conserving?.rows.filter(({ relaxation }) => relaxation.method) ?? [])];
  const [{ network, trainingSteps }] = rows;
  return `### ${name}

${network}, trained for ${counted(trainingSteps ?? 0, "step")}. ${counted(study.particles, "particle")} at dx = ${short(study.dx, 3)}; ${extentOf(study.windows, study.steps)}.

${table([["variant", ...SHOWN, "leaks", "the paper"], ...lines(name, { ...study, rows })])}
`;
}

/** Rewrites the part of a page from the heading `### name` to the next heading. */
function changeSection(path: string, name: string, change: (text: string) => string): void {
  const parts = readFileSync(path, "utf8").split(/\n(?=#+ )/);
  const place = parts.findIndex((part) => part.split("\n")[0] === `### ${name}`);
  if (place < 0) throw new Error(`${path} has no heading "### ${name}". Add it where the table belongs.`);
  writeFileSync(path, parts.with(place, change(parts[place])).join("\n"));
}

export function replaceSection(path: string, name: string, text: string): void {
  changeSection(path, name, () => text);
}

/** Only the section's first table is rewritten. */
export function replaceTable(path: string, name: string, rows: string[][]): void {
  changeSection(path, name, (text) => text.replace(/(^\|.*\n)+/m, () => `${table(rows)}\n`));
}
