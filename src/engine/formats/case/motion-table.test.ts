import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { refusal, scratch } from "../../../../test/files.ts";
import { functionOf } from "../../scene/signal.ts";
import { tableReader } from "./motion-table.ts";

const MM = { units: "mm" };
const wave = (time) => 0.026 * Math.sin(2 * Math.PI * time);
const TIMES = Array.from({ length: 161 }, (_, k) => k / 40);
const rows = (write, times = TIMES) => times.map((time) => write(time, wave(time))).join("\n");

function read(text, field = {}, kind = "length") {
  const table = join(scratch(), "table.csv");
  writeFileSync(table, text);
  return functionOf(tableReader("")({ table, ...field }, kind, MM), kind, MM);
}

test.each([
  ["commas", `time (s),x (m)\n${rows((t, x) => `${t},${x}`)}`],
  [
    "semicolons and decimal commas",
    `Zeit [ms];Weg [mm]\n${rows((t, x) => `${1000 * t};${1000 * x}`).replaceAll(".", ",")}`,
  ],
  ["tabs under a title", `Run 7, second try\n# piston\n\ntime_s\tx_mm\r\n${rows((t, x) => `${t}\t${1000 * x}\r`)}`],
  ["the time last, and remarks", `x（m）,time,note\n${rows((t, x) => `${x},${t},${t === 1 ? "second try" : ""}`)}`],
  ["no header, in the case's unit", rows((t, x) => `${t}  ${1000 * x}`)],
  ["a header as a comment", `#Time;cm\n${rows((t, x) => `${t}\t${100 * x}`)}`],
  ["a row of units", `\ufefftime,x\nms,m\n${rows((t, x) => `${1000 * t},${x}`)}\n\n`],
  [
    "uneven steps",
    `t,x (m)\n${rows(
      (t, x) => `${t},${x}`,
      TIMES.filter((_, k) => k % 5 !== 2),
    )}`,
  ],
])("a table with %s gives the same motion", (_, text) => {
  const at = read(text);
  for (const time of [0.1, 1.33, 3.9]) expect(at(time)).toBeCloseTo(wave(time), 4);
});

test("angles and accelerations take their units from the header, and a column is chosen by its name or number", () => {
  const text = "t,roll (rad),pitch (deg),ax (g)\n0,0,0,0\n2,0.2,90,0.5\n";
  expect(read(text, { column: "Roll" }, "angle")(1)).toBeCloseTo(0.1);
  expect(read(text, { column: 3 }, "angle")(1)).toBeCloseTo(Math.PI / 4);
  expect(read(text, { column: "ax" }, "acceleration")(2)).toBeCloseTo(4.905);
});

test.each([
  [40, 161],
  [50_000, 200_000],
])("a displacement rounded to 1 mm, %i times a second, gives a smooth acceleration", (rate, length) => {
  const at = read(
    rows(
      (t, x) => `${t},${Math.round(1000 * x)}`,
      Array.from({ length }, (_, k) => k / rate),
    ),
  );
  const most = 0.026 * (2 * Math.PI) ** 2;
  const errors = TIMES.slice(20, 140).map(
    (t) => (at(t + 0.002) - 2 * at(t) + at(t - 0.002)) / 0.002 ** 2 + (2 * Math.PI) ** 2 * wave(t),
  );
  // Differences of the rows themselves are wrong by as much as the acceleration.
  expect(Math.hypot(...errors) / Math.sqrt(errors.length) / most).toBeLessThan(0.1);
});

test.each([
  ["t,x\n0,0\n0.2,1\n0.1,2\n", {}, /table\.csv: On line 4 the time runs backwards.*Sort/s],
  ["t,x\n0,0\n0.1,1\n0.1,2\n", {}, /line 4 the time stands still/],
  ["t,x\n100,0\n101,1\n", {}, /a run begins at 0/],
  ["t,x,y\n0,0,0\n1,1,1\n", {}, /2 columns beside the time.*x, y/s],
  ["t,x\n0,0\n1,n/a\n2,1\n3,1\n", {}, /line 3 is "n\/a"/],
  ["t,x (deg)\n0,0\n1,1\n", {}, /deg is not a unit of length/],
  ["t,x (mm)\n0,0\n1,1\n", { unit: "m" }, /header says mm, and the case says m/],
  ["t,x (m)\nn/a,0\n1,1\n2,2\n", {}, /above line 3 has a cell that is not a number/],
  ["t,x (m)\n,0\n1,1\n2,2\n", {}, /above line 3 has a cell that is not a number/],
  ["The piston's stroke (cm)\n0,0\n1,1\n", {}, /mentions cm/],
  ["nothing here", {}, /not a table/],
])("%j is refused", async (text, field, message) => {
  expect(await refusal(() => read(text, field))).toMatch(message);
});
