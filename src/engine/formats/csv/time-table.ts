// A table of values over time, as a logger, a spreadsheet or another solver writes it.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { readText } from "../../storage/files.ts";
import { numberReader } from "./numbers.ts";
import { cellsOf, halfWidth, isBlank, MOST_LINES_ABOVE } from "./rows.ts";

export interface Column {
  /** As it is written, and without its unit. Both are empty without a header. */
  heading: string;
  name: string;
  unit?: string;
  /** False for one of remarks. */
  hasNumbers: boolean;
  /** @throws InputError at a cell that is not a finite number. */
  read(): number[];
}

export interface TimeTable {
  columns: Column[];
  /** The units in brackets in the lines above the rows. */
  mentionedUnits: string[];
  /** The line of each row, counted from 1. */
  lines: number[];
}

const NUMBER = /^[+\u2212-]?[.,]?\d[\d.,' \u202f\u2019]*([ed][+-]?\d+)?$/i;
const isNumber = (cell = "") => NUMBER.test(cell);
/** Other cells may be remarks. */
const isNumeric = (cells: string[]) => cells.filter(isNumber).length >= Math.max(2, cells.length / 2);

/** A spreadsheet may add empty columns on either side. */
function split(line: string, delimiter: string): string[] {
  const cells = cellsOf(line, delimiter).map((cell) => cell.trim());
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** A comma is tried last, because it may be the decimal mark. Between spaces it is that only if it stands between digits. */
function delimiterOf(line: string): string | undefined {
  const delimiters = [";", "\t", "|", ...(/(^|\D),|,(\D|$)/.test(line) ? [] : [" "]), ","];
  return delimiters.find((delimiter) => isNumeric(split(line, delimiter).filter(Boolean)));
}

/** `Time [ms]`, `x (mm)`, `roll_rad`, `angle / deg`, `a in g`, and a unit by itself. `isUnit` settles the forms without brackets. */
function headingOf(cell: string, isUnit: (word: string) => boolean): Pick<Column, "heading" | "name" | "unit"> {
  const heading = cell.replace(/^[#%\s]+/, "").slice(0, 200);
  const [, name, unit] = /^(.*?)\s*[[(]\s*([^\])]*?)\s*[\])]$/.exec(heading) ?? [];
  if (unit !== undefined) return { heading, name: name || heading, unit: unit === "-" ? undefined : unit || undefined };
  if (isUnit(heading)) return { heading, name: heading, unit: heading };
  for (const { index, 0: mark } of heading.matchAll(/[ _]in[ _]|\s*[ _/,]\s*/g)) {
    const rest = heading.slice(index + mark.length);
    if (isUnit(rest)) return { heading, name: heading.slice(0, index), unit: rest };
  }
  return { heading, name: heading };
}

/** The last lines above the rows that have a cell for each column: the names, and perhaps a row of units. */
function headings(above: string[], delimiter: string, count: number, isUnit: (word: string) => boolean) {
  const rows = above.slice(-2).map((line) => {
    const bare = line.replace(/^\s*[#%]+\s*/, "");
    const others = [delimiter, ";", "\t", ",", " "].map((other) => split(bare, other).filter(Boolean));
    return others.find((cells) => cells.length === count)?.map((cell) => headingOf(cell, isUnit));
  });
  const [names, last] = [rows.at(-2), rows.at(-1)];
  const isUnitRow =
    last?.some(({ unit }) => unit) &&
    last.every(({ heading, name }) => heading === name && (isUnit(name) || /^[[(-]/.test(name)));
  return names && isUnitRow ? names.map((own, k) => ({ ...own, unit: last?.[k].unit })) : last;
}

/** `isUnit` says which words are units. */
export function readTimeTable(path: string, isUnit: (word: string) => boolean): TimeTable {
  const text = halfWidth(readText(path, { limit: LIMITS.motionTableBytes })).split("\n");
  const top = text.slice(0, MOST_LINES_ABOVE).findIndex((line) => !isBlank(line) && delimiterOf(line));
  const lines = text.flatMap((line, k) => (top >= 0 && k >= top && !isBlank(line) ? k + 1 : []));
  // The first row is often all zeros, which shows no decimal comma.
  const delimiter =
    lines.length > 1 ? (delimiterOf(text[lines[lines.length >> 1] - 1]) ?? delimiterOf(text[top])) : undefined;
  if (!delimiter)
    throw new InputError(
      path,
      "This is not a table of two or more rows of numbers.",
      "Put the time in its first column, and a value beside it.",
    );
  const skipped = split(text[top], delimiter).findIndex(Boolean);
  const rowAt = (line: number) => split(text[line - 1], delimiter).slice(skipped);
  const count = rowAt(lines[0]).findLastIndex(isNumber) + 1;
  let width = count;
  const rows = lines.map((line) => {
    const cells = rowAt(line);
    width = Math.max(width, cells.length);
    if (cells.length >= count && !cells.slice(count).some(isNumber)) return cells;
    throw new InputError(
      path,
      `Line ${line} has ${cells.length} of the ${count} cells that line ${lines[0]} has.`,
      "Correct that line, or remove it. With commas between the cells, numbers take a decimal point.",
    );
  });
  const above = text.slice(0, top).filter((line) => /[\p{L}°]/u.test(line));
  const last = text.slice(0, top).findLast((line) => !isBlank(line)) ?? "";
  if (delimiter === " " ? isNumber(split(last, " ")[0]) : split(last, delimiter).some(isNumber))
    throw new InputError(
      path,
      `The row above line ${top + 1} has a cell that is not a number.`,
      "Correct that line, or remove it.",
    );
  const named = headings(above, delimiter, width, isUnit) ?? headings(above, delimiter, count, isUnit);
  const cellsIn = (k: number) =>
    rows.map((row, at) => ({ text: row[k], line: lines[at], column: named?.[k].name || `Column ${k + 1}` }));
  const hasNumbers = (k: number) => rows.some((row) => isNumber(row[k]));
  function* allCells() {
    for (let k = 0; k < count; k++) if (hasNumbers(k)) yield* cellsIn(k);
  }
  const numberIn = numberReader(path, delimiter, allCells());
  const columns = Array.from({ length: count }, (_, k) => ({
    ...(named?.[k] ?? { heading: "", name: "" }),
    hasNumbers: hasNumbers(k),
    read: () =>
      cellsIn(k).map((cell) => {
        const value = numberIn(cell);
        if (Number.isFinite(value)) return value;
        throw new InputError(
          path,
          `${cell.column} on line ${cell.line} is "${cell.text}".`,
          "Correct that line, or remove it.",
        );
      }),
  }));
  const bracketed = [...above.join("\n").matchAll(/[[(]\s*([^[\]()]{1,12}?)\s*[\])]/g)].map(([, word]) => word);
  return { columns, lines, mentionedUnits: bracketed.filter(isUnit) };
}
