// Tables of numbers under our own headers, so nothing in them needs quoting.
import type { FrameWriter } from "../particles/frame-writer.ts";

function cell(value: number | null, digits: number): string {
  if (value === null) return "";
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
}

/** Nine digits restore any float32 exactly. */
export function csvTable(
  rows: number,
  columns: [header: string, value: (row: number) => number | null][],
  digits = 9,
): string {
  const lines = [columns.map(([header]) => header).join(",")];
  for (let row = 0; row < rows; row++) lines.push(columns.map(([, value]) => cell(value(row), digits)).join(","));
  return `${lines.join("\n")}\n`;
}

export const csv: FrameWriter = {
  label: "CSV",
  extension: "csv",

  encode({ time, lengthUnit, points, fields }) {
    type Column = [string, (row: number) => number];
    const head = (name: string, unit?: string) => (unit ? `${name} (${unit})` : name);
    const axes = (prefix: string, values: ArrayLike<number>, unit?: string) =>
      ["x", "y", "z"].map((name, axis): Column => [head(prefix + name, unit), (row) => values[3 * row + axis]]);
    const columns: Column[] = [
      ...axes("", points, lengthUnit),
      ...fields.flatMap(({ name, components, values, unit }): Column[] =>
        components === 3 ? axes(`${name}_`, values, unit) : [[head(name, unit), (row) => values[row]]],
      ),
      [head("time", lengthUnit && "s"), () => time],
    ];
    return csvTable(points.length / 3, columns, points instanceof Float64Array ? 13 : 9);
  },
};
