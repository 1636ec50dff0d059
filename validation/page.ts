// The tables and figures of validation/solver/README.md.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { plot } from "../src/engine/formats/svg/svg.ts";

const FOLDER = fileURLToPath(new URL("solver", import.meta.url));
export const PAGE = join(FOLDER, "README.md");

export const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
export const gap = (ours, theirs) => `${ours >= theirs ? "+" : "−"}${Math.abs(100 * (ours / theirs - 1)).toFixed(1)}%`;

export function figure(name, description, chart) {
  mkdirSync(join(FOLDER, "validation"), { recursive: true });
  writeFileSync(join(FOLDER, `${name}.svg`), plot(chart));
  return `![${description}](${name}.svg)`;
}
