// Plain-text building blocks for the reports.
import { isAbsolute, relative } from "node:path";
import Table from "cli-table3";

const WIDTH = 100;
const BORDERS =
  "top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left-mid mid mid-mid right right-mid left middle";
const chars = Object.fromEntries(BORDERS.split(" ").map((name) => [name, ""]));

/** Text from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\ufffd");
}

/** The first column is aligned left, and with `numeric` the others right. */
export function table(rows: string[][], numeric = false): string {
  const colAligns = rows[0].map((_, column) => (numeric && column > 0 ? ("right" as const) : ("left" as const)));
  const grid = new Table({ chars, colAligns, style: { head: [], border: [], "padding-left": 2, "padding-right": 0 } });
  grid.push(...rows);
  return grid.toString().replace(/ +$/gm, "");
}

export function paragraph(text: string, indent = ""): string {
  const width = Math.max(40, Math.min(WIDTH, process.stdout.columns || WIDTH)) - indent.length;
  return text.replace(new RegExp(`(.{1,${width}})(?: +|$)`, "g"), `${indent}$1\n`).trimEnd();
}

/** Relative to the working folder when it lies inside. */
export function shortPath(path: string): string {
  const inside = relative(process.cwd(), path);
  return inside.startsWith("..") || isAbsolute(inside) ? path : inside || ".";
}

export const sections = (...parts: string[]) => parts.join("\n\n");
