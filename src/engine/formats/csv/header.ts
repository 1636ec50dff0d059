// Which column of a table is which, by the names that ParaView, DualSPHysics and people give them.
import { plainName } from "../particles/array-names.ts";

export interface Heading {
  /** The column's name, without its unit. */
  name: string;
  unit?: string;
}

const LENGTH_UNIT = "(?:[kcdmuµμn]?m|in|ft)";
const BARE_UNIT = new RegExp(`^(.*[xyz012])(?:[ _]in[ _]|\\s*[ _/,]\\s*)(${LENGTH_UNIT})$`, "i");
/** Matches a cell in a row of units under the header. */
export const UNIT_CELL = new RegExp(`^[\\s[(]*(${LENGTH_UNIT}|-)[\\s\\])]*$`, "i");

/** `Pos.x [m]`, `x (mm)`, `x / m` and `x_mm` all have a unit. `Position[0]` has none. */
export function headingOf(cell: string): Heading {
  const text = cell.replace(/^[#%\s]+|\s+$/g, "");
  const [, name = text, unit] =
    /^(.+?)\s*[[(]\s*([^\])]*?)\s*[\])]$/.exec(text.slice(0, 200)) ?? BARE_UNIT.exec(text.slice(0, 200)) ?? [];
  return unit === undefined || /^[012xyz]$/i.test(unit) ? { name: text } : { name, unit: unit.toLowerCase() };
}

/** What may come before x, y and z in the names of the position columns, in the order of preference. */
const PREFIXES = [
  "",
  "points",
  "pos",
  "position",
  "positions",
  "coord",
  "coords",
  "coordinate",
  "coordinates",
  "point",
  "r",
];

/** The columns of x, y and z, each -1 if there is none. Undefined unless there are at least two. */
export function positionColumns(headings: Heading[]): number[] | undefined {
  const names = headings.map(({ name }) => plainName(name));
  for (const prefix of PREFIXES) {
    for (const axes of prefix === "" || prefix === "r" ? ["xyz"] : ["xyz", "012"]) {
      const columns = [...axes].map((axis) =>
        names.findIndex((name) => name === prefix + axis || name === axis + prefix),
      );
      // Numbers from 1 would otherwise pass for y and z.
      if (columns.filter((column) => column >= 0).length >= 2 && (axes === "xyz" || columns[0] >= 0)) return columns;
    }
  }
  return undefined;
}

/** A column that numbers the frames of a table that has several, without being a time. */
export function frameColumn(headings: Heading[]): number {
  return headings.findIndex(({ name }) => ["frame", "step", "timestep", "iteration"].includes(plainName(name)));
}
