// Tables of numbers under our own headers, so nothing in them needs quoting.
import type { FrameWriter } from "../particles/frame-writer.ts";

/** Nine digits restore any float32 exactly. */
function cell(value: number | null): string {
  if (value === null) return "";
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(9)));
}

export function csvTable(rows: number, columns: [header: string, value: (row: number) => number | null][]): string {
  const lines = [columns.map(([header]) => header).join(",")];
  for (let row = 0; row < rows; row++) lines.push(columns.map(([, value]) => cell(value(row))).join(","));
  return `${lines.join("\n")}\n`;
}

export const csv: FrameWriter = {
  label: "CSV",
  extension: "csv",

  encode({ time, points, fields }) {
    type Column = [string, (row: number) => number];
    const axes = (prefix: string, values: ArrayLike<number>) =>
      ["x", "y", "z"].map((name, axis): Column => [prefix + name, (row) => values[3 * row + axis]]);
    return csvTable(points.length / 3, [
      ...axes("", points),
      ...fields.flatMap(({ name, components, values }): Column[] =>
        components === 3 ? axes(`${name}_`, values) : [[name, (row) => values[row]]],
      ),
      ["time", () => time],
    ]);
  },
};
