// Tables with a row for each particle: one frame, or several that a column, or ids that start again, tell apart.

import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { groupBy } from "../../base/lists.ts";
import { numberIn } from "../../base/parsing.ts";
import { decodeText, readBytes } from "../../storage/files.ts";
import { nameFor, nameStated, namesFor, plainName, timeName } from "../particles/array-names.ts";
import { type Cloud, checkCount, NoParticlesError, type Reader } from "../particles/cloud.ts";
import { frameColumn, type Heading, headingOf, positionColumns, UNIT_CELL } from "./header.ts";
import { type Cell, numberReader } from "./numbers.ts";
import { cellsOf, isBlank, MOST_LINES_ABOVE } from "./rows.ts";
import { areFrames, splitAtRepeats } from "./stacked.ts";

const DELIMITERS = [",", ";", "\t", "|", " "];

interface Table {
  path: string;
  lines: string[];
  /** The index of the header's line. */
  top: number;
  delimiter: string;
  headings: Heading[];
  axes: number[];
}

function findHeader(path: string, lines: string[]): Table {
  const found = lines.slice(0, MOST_LINES_ABOVE).flatMap((line, top) =>
    DELIMITERS.flatMap((delimiter) => {
      const headings = cellsOf(line.slice(0, 65_536), delimiter).map(headingOf);
      const axes = positionColumns(headings);
      return axes ? [{ path, lines, top, delimiter, headings, axes }] : [];
    }),
  );
  // A title such as "x, y and z of run 3" can pass for a header, but has no numbers under it.
  const hasValues = ({ top, delimiter, axes }: Table) => {
    const cell =
      cellsOf(lines.slice(top + 1, top + 20).find((line) => !isBlank(line)) ?? "", delimiter)[Math.max(...axes)] ?? "";
    return /^\s*[+\u2212-]?[\d.,]+(e[+-]?\d+)?\s*$/i.test(cell) || UNIT_CELL.test(cell);
  };
  const table = found.find(hasValues) ?? found[0];
  if (table) return table;
  throw new NoParticlesError(
    path,
    "No line names the columns of the positions.",
    "Put a header above them, such as x,y,z or Points:0,Points:1,Points:2.",
  );
}

/** DualSPHysics writes the time in a small table of its own, above the particles. */
function timeAbove({ lines, top, delimiter }: Table): number | undefined {
  const line = lines
    .slice(0, Math.max(0, top - 1))
    .findIndex((text) => /^timesteps?np/.test(plainName(text.slice(0, 40))));
  const time = line < 0 ? undefined : numberIn(cellsOf(lines[line + 1], delimiter)[0].replace(",", "."));
  return typeof time === "number" ? time : undefined;
}

/** The cells of the `wanted` columns, by column, and for each row its line, and how often the header was repeated above it. */
function readColumns({ path, lines, top, delimiter, headings, axes }: Table, wanted: number[]) {
  const columns = new Map(wanted.map((column) => [column, [] as string[]]));
  const rowLines: number[] = [];
  const rowBlocks: number[] = [];
  let blocks = 0;
  const width = headings.findLastIndex(({ name }) => name !== "") + 1;
  for (let index = top + 1; index < lines.length; index++) {
    if (lines[index] === lines[top]) blocks++;
    if (isBlank(lines[index]) || lines[index] === lines[top]) continue;
    const cells = cellsOf(lines[index], delimiter);
    if (rowLines.length === 0 && UNIT_CELL.test(cells[Math.max(...axes)] ?? "")) {
      for (const [column, heading] of headings.entries())
        heading.unit = cells[column]?.replace(/[\s[\]()]/g, "").toLowerCase();
      continue;
    }
    if (cells.length < width || cells.slice(headings.length).some((cell) => cell.trim() !== "")) {
      const remedy =
        cells.length > width && delimiter === ","
          ? "If its numbers have decimal commas, save it with semicolons between them."
          : "Correct that line, or copy the file again if it was cut short.";
      throw new InputError(path, `Line ${index + 1} has ${cells.length} values, and the header has ${width}.`, remedy);
    }
    for (const [column, values] of columns) values.push(cells[column]);
    rowLines.push(index + 1);
    rowBlocks.push(blocks);
  }
  return { columns, rowLines, rowBlocks };
}

function unitOf({ path, headings }: Table, axes: number[]): string | undefined {
  const units = new Set(axes.flatMap((column) => headings[column].unit ?? []));
  if (units.size > 1)
    throw new InputError(
      path,
      `Its axes are in different units: ${[...units].join(" and ")}.`,
      "Convert them to one unit.",
    );
  return [...units][0];
}

const SECONDS: Record<string, number> = { ms: 1e-3, us: 1e-6, µs: 1e-6, μs: 1e-6, min: 60 };

/** ParaView saves an array of bytes as those bytes, so a type of 3 is the control character 3. */
function withBytesAsNumbers(bytes: Buffer): Buffer {
  if (bytes[0] !== 0x22 || bytes[1] === 0) return bytes;
  const text = bytes.toString("latin1").replace(/(?<=^|,)[\0-\cH](?=[,\r\n])/gm, (byte) => String(byte.charCodeAt(0)));
  return Buffer.from(text, "latin1");
}

export const readCsv: Reader = async function* (path, context) {
  const text = decodeText(path, withBytesAsNumbers(readBytes(path, LIMITS.tableBytes)));
  const table = findHeader(path, text.split("\n"));
  const { headings } = table;
  const names = headings.map(({ name }) => name);
  const axes = table.axes.filter((column) => column >= 0);
  const columnOf = (name: string | undefined) => names.indexOf(name ?? "\0");
  const timeColumn = columnOf(timeName(names, context));
  const keyColumn = timeColumn >= 0 ? timeColumn : frameColumn(headings);
  const labelColumn = columnOf(nameFor("labels", names));
  const wanted = [...axes, columnOf(nameFor("ids", names)), labelColumn, keyColumn].filter((column) => column >= 0);
  const twice = wanted.find(
    (column) => names.filter((name) => plainName(name) === plainName(names[column])).length > 1,
  );
  if (twice !== undefined)
    throw new InputError(path, `Two columns are called ${names[twice]}.`, "Rename or remove one of them.");

  const { columns, rowLines, rowBlocks } = readColumns(table, wanted);
  const cellAt = (column: number, row: number): Cell => ({
    text: columns.get(column)?.[row] ?? cellsOf(table.lines[rowLines[row] - 1], table.delimiter)[column] ?? "",
    line: rowLines[row],
    column: names[column],
  });
  function* everyCell() {
    for (let row = 0; row < rowLines.length; row++) for (const column of wanted) yield cellAt(column, row);
  }
  const numberOf = numberReader(path, table.delimiter, everyCell());

  const keyOf = (row: number) => {
    const key = keyColumn < 0 ? 0 : numberOf(cellAt(keyColumn, row));
    if (Number.isFinite(key)) return key;
    throw new InputError(path, `${names[keyColumn]} on line ${rowLines[row]} is not finite.`, "Correct that line.");
  };
  const keyed = groupBy(rowLines.keys(), keyOf);
  if (keyed.size > 1 && keyed.size === rowLines.length) {
    throw new NoParticlesError(
      path,
      `Each of its rows has another ${names[keyColumn]}, so it follows one point and holds no frame.`,
      "Give tables with a row for each particle.",
    );
  }
  const { idArray } = context.chosen;
  const idColumns = (idArray === undefined ? namesFor("ids", names).slice(0, 2) : [nameStated(idArray, names)])
    .map(columnOf)
    .filter((column) => column >= 0);
  // Each body may count its particles for itself.
  const idOf = (column: number) => (row: number) =>
    `${cellAt(column, row).text.trim()} ${labelColumn < 0 ? "" : cellAt(labelColumn, row).text}`;
  const coordinates = (rows: number[]) => axes.map((column) => rows.map((row) => numberOf(cellAt(column, row))));
  const frames = [...keyed.values()].flatMap((rows) => {
    const ways = [
      ...idColumns.map((column) => splitAtRepeats(rows, idOf(column))),
      [...groupBy(rows, (row) => rowBlocks[row]).values()],
    ];
    return ways.find((parts) => areFrames(parts, coordinates)) ?? [rows];
  });
  // A run that was restarted has some of its times twice, and only the order of the rows says which came last.
  frames.sort(([a], [b]) => (frames.length > keyed.size ? a - b : keyOf(a) - keyOf(b)));
  const unit = unitOf(table, axes);
  const others = names.filter((name, column) => name !== "" && !axes.includes(column));
  const frame = (index: number): Cloud => {
    const rows = frames[index] ?? [];
    const key = rows.length > 0 ? keyOf(rows[0]) : undefined;
    checkCount(path, rows.length);
    const positions = new Float64Array(rows.length * axes.length).map((_, k) =>
      numberOf(cellAt(axes[k % axes.length], rows[Math.floor(k / axes.length)])),
    );
    const cells = (name: string) => rows.map((row) => cellAt(names.indexOf(name), row));
    const label = (cell: Cell) => {
      if (cell.text.includes("\ufffd"))
        throw new InputError(
          path,
          `${cell.column} on line ${cell.line} has letters of a legacy encoding.`,
          "Save the file as UTF-8.",
        );
      return /\p{L}/u.test(cell.text) && !/^[\s\d.,+e-]*$/i.test(cell.text)
        ? cell.text.normalize("NFKC").trim().toLowerCase()
        : numberOf(cell);
    };
    const time = timeColumn < 0 ? timeAbove(table) : key && key * (SECONDS[headings[timeColumn].unit ?? ""] ?? 1);
    const step = timeColumn < 0 && keyColumn >= 0 ? key : undefined;
    const arrays = {
      names: others,
      read: (name: string) => cells(name).map(numberOf),
      labels: (name: string) => cells(name).map(label),
      mayBeWhole: (name: string) => {
        const glanced = rows.slice(0, 3).map((row) => cellAt(names.indexOf(name), row).text);
        return new Set(glanced).size === glanced.length && glanced.every((cell) => Number.isInteger(Number(cell)));
      },
    };
    return { positions, components: axes.length === 2 ? 2 : 3, arrays, fields: others, time, step, unit };
  };
  yield { name: "", length: Math.max(1, frames.length), frame };
};
