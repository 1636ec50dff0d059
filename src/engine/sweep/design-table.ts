// A table of designs: a column for each parameter, a row for each design, and perhaps a column of names.
import Papa from "papaparse";
import { InputError } from "../base/errors.ts";
import { numberReader } from "../formats/csv/numbers.ts";
import type { ListedDesign } from "./settings.ts";

const NAME_COLUMN = /^(name|design|label|title)$/i;
const REMEDY = "Put the names of the case's parameters in the first row, and a design in each row below it.";
const IS_PLAIN_NUMBER = /^[+\u2212-]?[.,]?\d[\d.,' \u202f\u2019]*(e[+-]?\d+)?$/i;

interface Row {
  line: number;
  cells: string[];
}

/** A header of one column has no delimiter, and a comma below it is then part of a number. */
function rowsIn(path: string, text: string): { delimiter: string; rows: Row[] } {
  // A spreadsheet may put its delimiter on a first line of its own.
  const lines = text.split("\n").map((line) => (/^\s*(#(?!\S*[!?/])|"?sep=."?\s*$)/i.test(line) ? "" : line));
  const header = lines.find((line) => /\p{L}/u.test(line)) ?? "";
  const delimiter = [";", "\t", ",", "|"].find((mark) => header.includes(mark)) ?? ";";
  const { data, errors } = Papa.parse<string[]>(lines.join("\n"), { delimiter, newline: "\n" });
  if (errors.length > 0)
    throw new InputError(path, `The quotes of line ${(errors[0].row ?? 0) + 1} do not close.`, "Correct that line.");
  const rows = data.map((cells, k) => ({
    line: k + 1,
    cells: cells.map((cell) => cell.trim().replace(/^"(.*)"$/s, "$1")),
  }));
  return { delimiter, rows: rows.filter(({ cells }) => cells.some(Boolean)) };
}

/** `path` names the text in messages. A column's unit, as in `height (mm)`, goes with each of its numbers. */
export function designsIn(path: string, text: string): ListedDesign[] {
  const { delimiter, rows: all } = rowsIn(path, text.normalize("NFC"));
  const [header, ...rows] = all;
  if (rows.length === 0) throw new InputError(path, "This table has no designs.", REMEDY);
  const columns = header.cells.flatMap((cell, place) => {
    const [, name = cell, unit] = /^(.+?)\s*[[(]\s*(.*?)\s*[\])]$/s.exec(cell.slice(0, 200)) ?? [];
    return cell ? [{ place, name, unit: unit === "-" ? undefined : unit }] : [];
  });
  const twice = columns.find(({ name }, k) => columns.findIndex((other) => other.name === name) < k);
  if (twice) throw new InputError(path, `It has two columns called ${twice.name}.`, "Remove one.");
  const names = columns.find(({ name }) => NAME_COLUMN.test(name));
  const varied = columns.filter((column) => column !== names);
  if (varied.length === 0) throw new InputError(path, "This table has no parameter.", REMEDY);

  const cellOf = ({ line, cells }: Row, { place, name }: (typeof columns)[number]) => ({
    text: cells[place] ?? "",
    line,
    column: name,
  });
  const numberIn = numberReader(
    path,
    delimiter,
    rows.flatMap((row) => varied.map((column) => cellOf(row, column))),
  );
  return rows.map((row) => {
    if (row.cells.some((cell, place) => cell && !header.cells[place]))
      throw new InputError(
        path,
        `Line ${row.line} has a cell under no heading.`,
        "Correct that line. With commas between the cells, numbers take a decimal point.",
      );
    const values = varied.map((column) => {
      const cell = cellOf(row, column);
      // Other text is a formula, or has a unit of its own, and is read as in a case.
      const isNumber = column.unit || cell.text === "" || IS_PLAIN_NUMBER.test(cell.text);
      return [column.name, isNumber ? [numberIn(cell), column.unit].join(" ").trim() : cell.text];
    });
    const name = names && row.cells[names.place];
    if (name?.includes("\uFFFD"))
      throw new InputError(
        path,
        `The name on line ${row.line} has characters of a legacy encoding.`,
        "Save the file as UTF-8.",
      );
    return { ...(name && { name }), values: Object.fromEntries(values) };
  });
}
