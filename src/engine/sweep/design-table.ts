// A table of designs: a column for each parameter, a row for each design, and perhaps a column of names.

import Papa from "papaparse";
import { InputError } from "../base/errors.ts";
import { didYouMean } from "../base/text.ts";
import { numberReader } from "../formats/csv/numbers.ts";
import { halfWidth } from "../formats/csv/rows.ts";
import type { ListedDesign } from "./settings.ts";

const NAME_COLUMN = /^(name|design|label|title)$/i;
const REMARK_COLUMN = /^(remark|note|comment|description)s?$/i;
const REMEDY = "Put the names of the case's parameters in the first row, and a design in each row below it.";
const PLAIN_NUMBER = /^[+\u2212-]?[.,]?\d[\d.,' \u202f\u2019]*(e[+-]?\d+)?$/i;
/** A comment, a fence around pasted text, or a spreadsheet's note of its delimiter. #N/A is none of them. */
const SKIPPED_LINE = /^\s*(#(?![A-Z\d/#]+[!?]?\s*([,;\t|]|$))|```|"?sep=."?\s*$)/;
const DELIMITERS = [";", "\t", ",", "|"];

interface Row {
  line: number;
  cells: string[];
}

interface Column {
  place: number;
  name: string;
  unit?: string;
}

/** A heading's letter case counts only where two parameters differ in nothing else. */
function columnOf(cell: string, place: number, parameters: string[]): Column {
  const [, written = cell, unit] = /^(.+?)\s*[[(]\s*(.*?)\s*[\])]$/s.exec(cell.slice(0, 200)) ?? [];
  const alike = parameters.filter((name) => name.toLowerCase() === written.toLowerCase());
  return { place, name: alike.length === 1 ? alike[0] : written, unit: unit === "-" ? undefined : unit };
}

const bare = (cell: string) => cell.trim().replace(/^"(.*)"$/s, "$1");

/** From the header on, which is the first line that names a parameter. With one column, a comma is part of a number. */
function rowsIn(path: string, text: string, parameters: string[]): { delimiter: string; rows: Row[] } {
  const lines = text.split("\n").map((line) => (SKIPPED_LINE.test(line) ? "" : line));
  const namesOne = (line: string) =>
    line.split(/[;\t,|]/).some((cell) => parameters.includes(columnOf(bare(cell), 0, parameters).name));
  const top = Math.max(0, lines.findIndex(namesOne));
  const delimiter = DELIMITERS.find((mark) => lines.slice(top).find(Boolean)?.includes(mark)) ?? ";";
  const { data, errors } = Papa.parse<string[]>(lines.fill("", 0, top).join("\n"), { delimiter, newline: "\n" });
  if (errors.length > 0)
    throw new InputError(path, `The quotes of line ${(errors[0].row ?? 0) + 1} do not close.`, "Correct that line.");
  const rows = data.map((cells, k) => ({ line: k + 1, cells: cells.map(bare) }));
  return { delimiter, rows: rows.filter(({ cells }) => cells.some(Boolean)) };
}

function refuseOddRow(path: string, { line, cells }: Row, header: Row, name = ""): void {
  if (cells.some((cell, place) => cell && !header.cells[place]))
    throw new InputError(
      path,
      `Line ${line} has a cell under no heading.`,
      "Correct that line. With commas between the cells, numbers take a decimal point.",
    );
  if (/^(total|sum)s?:?$/i.test(name))
    throw new InputError(
      path,
      `Line ${line} seems to be a total, and not a design.`,
      "Remove it, or give it another name.",
    );
  if (name.includes("\uFFFD"))
    throw new InputError(
      path,
      `The name on line ${line} has characters of a legacy encoding.`,
      "Save the file as UTF-8.",
    );
}

/** `path` names the text in messages, and `parameters` are the case's. A column's unit, as in `height (mm)`, goes with each of its numbers. */
export function designsIn(path: string, text: string, parameters: string[]): ListedDesign[] {
  const { delimiter, rows: all } = rowsIn(path, halfWidth(text.normalize("NFC")), parameters);
  const [header, ...rows] = all;
  if (rows.length === 0) throw new InputError(path, "This table has no designs.", REMEDY);
  const columns = header.cells.flatMap((cell, place) => (cell ? columnOf(cell, place, parameters) : []));
  const twice = columns.find(({ name }, k) => columns.findIndex((other) => other.name === name) < k);
  if (twice) throw new InputError(path, `It has two columns called ${twice.name}.`, "Remove one.");
  const others = columns.filter(({ name }) => !parameters.includes(name));
  const names = others.find(({ name }) => NAME_COLUMN.test(name));
  const unknown = others.find((column) => column !== names && !REMARK_COLUMN.test(column.name));
  if (unknown)
    throw new InputError(
      path,
      `The case has no parameter called ${unknown.name.slice(0, 60)}.${didYouMean(unknown.name, parameters)}`,
      REMEDY,
    );
  const varied = columns.filter((column) => !others.includes(column));
  if (varied.length === 0) throw new InputError(path, "This table has no parameter.", REMEDY);

  const cellOf = ({ line, cells }: Row, { place, name }: Column) => ({ text: cells[place] ?? "", line, column: name });
  const numberIn = numberReader(
    path,
    delimiter,
    rows.flatMap((row) => varied.map((column) => cellOf(row, column))),
  );
  return rows.map((row) => {
    const name = names && row.cells[names.place];
    refuseOddRow(path, row, header, name);
    const values = varied.map((column) => {
      const cell = cellOf(row, column);
      if (PLAIN_NUMBER.test(cell.text)) return [column.name, [numberIn(cell), column.unit].join(" ").trim()];
      // A formula, or a number with a unit of its own, is read as in a case.
      if (column.unit ? /^[\d.+-]+\s*\p{L}/u.test(cell.text) : /\d/.test(cell.text)) return [column.name, cell.text];
      throw new InputError(
        path,
        `${column.name} on line ${row.line} is "${cell.text.slice(0, 30)}", which is not a number.`,
        "Correct that line, or remove it. A unit belongs in the heading, as in height (mm).",
      );
    });
    return { ...(name && { name }), values: Object.fromEntries(values) };
  });
}
