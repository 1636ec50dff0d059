// The table that a motion names: its file, its column and their units.

import { InputError } from "../../base/errors.ts";
import { Recent } from "../../base/recent.ts";
import { short } from "../../base/text.ts";
import { bareLength, type HasUnits, QUANTITIES } from "../../base/units.ts";
import { RADIANS_PER_DEGREE, type Signal, type SignalKind } from "../../scene/signal.ts";
import { smoothed } from "../../scene/smoothing.ts";
import { statOf } from "../../storage/files.ts";
import { type Column, readTimeTable, type TimeTable } from "../csv/time-table.ts";
import { fileBeside } from "./beside-case.ts";
import type { TableField, TableReader } from "./case-motion.ts";

/** In SI and radians, by their names without letter case and spaces. */
const UNITS: Record<SignalKind | "time", Record<string, number>> = {
  time: {
    ...QUANTITIES.time[1],
    sec: 1,
    secs: 1,
    second: 1,
    seconds: 1,
    msec: 1e-3,
    millis: 1e-3,
    milliseconds: 1e-3,
    us: 1e-6,
    µs: 1e-6,
    μs: 1e-6,
  },
  length: {
    ...QUANTITIES.length[1],
    metres: 1,
    meters: 1,
    millimetres: 1e-3,
    millimeters: 1e-3,
    inch: 0.0254,
    inches: 0.0254,
  },
  acceleration: { ...QUANTITIES.acceleration[1], "ms⁻²": 1, "m/s/s": 1, mps2: 1, m_s2: 1, ms2: 1, mg: 9.81e-3 },
  angle: {
    ...Object.fromEntries(["deg", "degs", "degree", "degrees", "°"].map((name) => [name, RADIANS_PER_DEGREE])),
    ...{ rad: 1, radian: 1, radians: 1, mrad: 1e-3 },
  },
};

function sizeOf(unit: string, kind: keyof typeof UNITS): number | undefined {
  const name = unit
    .toLowerCase()
    .replace(/\s/g, "")
    .replace(/(?<=\/s)(\^|\*\*)?2$/, "²")
    .replace(/s\^?-2$/, "s⁻²");
  return Object.hasOwn(UNITS[kind], name) ? UNITS[kind][name] : undefined;
}

const isUnit = (word: string) => (Object.keys(UNITS) as SignalKind[]).some((kind) => sizeOf(word, kind) !== undefined);

/** The first whose header says that it is a time, or else the first of all. */
function clockOf({ columns }: TimeTable): Column {
  const isTime = ({ name, unit = "" }: Column) => sizeOf(unit, "time") !== undefined || /^(t|time)$/i.test(name);
  return columns.find((column) => column.hasNumbers && isTime(column)) ?? columns[0];
}

function columnOf(path: string, table: TimeTable, wanted: TableField["column"]): Column {
  const [{ columns }, clock] = [table, clockOf(table)];
  const others = columns.filter((column) => column !== clock && column.hasNumbers);
  const plain = (text: string) => text.toLowerCase().replace(/\s+/g, "");
  const named = columns.filter(({ heading, name }) => [heading, name].map(plain).includes(plain(String(wanted))));
  const found = wanted === undefined ? others : named.length > 0 ? named : (columns[Number(wanted) - 1] ?? []);
  const [column, other] = [found].flat();
  if (column && !other && column !== clock) return column;
  const problem =
    column === clock
      ? "That column is the time."
      : wanted === undefined
        ? `It has ${others.length} columns beside the time.`
        : `It has ${other ? "several columns" : "no column"} called ${wanted}.`;
  const choices = others.slice(0, 11).map((own) => own.heading || columns.indexOf(own) + 1);
  throw new InputError(path, problem, `Set column to one of: ${choices.join(", ")}.`);
}

function inSI(path: string, column: Column, kind: keyof typeof UNITS, usual: number, stated?: string): number[] {
  const [own, given] = [column.unit, stated].map((unit) => (unit === undefined ? undefined : sizeOf(unit, kind)));
  const unit = stated ?? column.unit;
  if (unit !== undefined && (given ?? (stated ? undefined : own)) === undefined)
    throw new InputError(
      path,
      `${unit} is not a unit of ${kind}.`,
      `Choose another column, or name one of ${Object.keys(UNITS[kind]).slice(0, 6).join(", ")}.`,
    );
  if (own !== undefined && given !== undefined && own !== given)
    throw new InputError(
      path,
      `Its header says ${column.unit}, and the case says ${stated}.`,
      "Leave unit out of the case.",
    );
  return column.read().map((value) => value * (given ?? own ?? usual));
}

function signalIn(path: string, field: TableField, kind: SignalKind, owner: HasUnits): Signal {
  const table = readTimeTable(path, isUnit);
  const usual = { length: bareLength(owner), acceleration: 1, angle: RADIANS_PER_DEGREE }[kind];
  const column = columnOf(path, table, field.column);
  const stray = table.mentionedUnits.find((unit) => (sizeOf(unit, kind) ?? usual) !== usual);
  if (stray && !column.unit && !field.unit)
    throw new InputError(
      path,
      `It mentions ${stray}, and not as the unit of this column.`,
      `Say which is meant beside the table's name, such as unit: ${stray}.`,
    );
  const all = inSI(path, column, kind, usual, field.unit);
  const clock = inSI(path, clockOf(table), "time", 1);
  const wrong = clock.findIndex((time, k) => time < clock[k - 1] || (time === clock[k - 1] && all[k] !== all[k - 1]));
  if (wrong >= 0) {
    const how =
      clock[wrong] < clock[wrong - 1]
        ? `runs backwards, from ${short(clock[wrong - 1])} to`
        : "stands still, with two values at";
    throw new InputError(
      path,
      `On line ${table.lines[wrong]} the time ${how} ${short(clock[wrong])} s.`,
      "Sort the rows by time, and give each time once, with digits enough.",
    );
  }
  const [times, values] = [clock, all].map((list) => list.filter((_, k) => clock[k] !== clock[k - 1]));
  if (times.length < 2 || times[0] > 1.001 * (times[1] - times[0]))
    throw new InputError(
      path,
      `Its times run from ${short(times[0])} to ${short(times[times.length - 1])} s, and a run begins at 0.`,
      "Count the time from the start of the run.",
    );
  // An acceleration is not differentiated, so only one that is too long to store is smoothed.
  const keepsRows = kind === "acceleration" && times.length <= MOST_ROWS;
  return { table: field.table, ...(keepsRows ? { times, values } : smoothed({ times, values })) };
}

const MOST_ROWS = 10_000;
const remembered = new Recent<Signal>(12);

/** Reads the tables of the case at `casePath`, which may also be the name of a bundled case, or no path at all. */
export function tableReader(casePath: string): TableReader {
  return (field, kind, owner) => {
    const path = fileBeside(casePath, field.table, "table");
    const key = [path, statOf(path)?.mtimeMs, statOf(path)?.size, field, kind, owner.units];
    return remembered.get(key, () => signalIn(path, field, kind, owner));
  };
}
