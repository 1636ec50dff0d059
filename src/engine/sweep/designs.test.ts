// What people type or save as designs, and the figures that come of a curve.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCaseFields } from "../formats/case/keys.ts";
import { figureUnit } from "./comparison.ts";
import { designsIn } from "./design-table.ts";
import { alongAxis, figuresOf, spreadOf, trimmedCount } from "./figures.ts";
import { readValues, withParameters } from "./parameters.ts";
import { valuesIn } from "./values.ts";

const listed = (entry) => {
  const { count, at } = valuesIn(entry);
  return Array.from({ length: count }, (_, k) => at(k)).join("|");
};

test.each([
  ["h=100,150,200", "100|150|200"],
  [" h = [100, 150, −2.5], ", "100|150|-2.5"],
  ["h=1,5; 2,25", "1.5|2.25"],
  ["h=100..300", "100|150|200|250|300"],
  ["h=0.1..0.35 by 0.1", "0.1|0.2|0.3"],
  ["h=30..10 mm by 10, 5 mm", "30 mm|20 mm|10 mm|5 mm"],
  ["h=max(a,2),b / 2", "max(a,2)|b / 2"],
])("%s is %s", (entry, values) => {
  expect(listed(entry)).toBe(values);
});

test.each([
  ["100,150", /no name/],
  ["h=", /no values/],
  ["h=1,,2", /is empty/],
  ["h=1,5, 2,5", /1,5 may be one number or two/],
  ["h=1,200; 1,500", /decimal one or group thousands/],
  ["h=1..5 by 0", /never moves on/],
  ["h=1 m..5 mm", /two units/],
  ["h=1..5:2", /not a range/],
])("%s is refused", (entry, cause) => {
  expect(() => valuesIn(entry)).toThrow(cause);
});

test.each([
  "name,h,w\nlow,1.5,20\nhigh,1200,30\n",
  'sep=;\n# Baffles\n\n;Name;h;w;\n;"low";1,5;20;\n;;;;\n;high;1.200,0;30;',
  "Baffles, May\n```csv\nname,H,W,Remarks\nlow,１.５,20,new\nhigh,1200,30\n```",
  "name\th\tw\nlow\t1.5\t2e1\nhigh\t1 200\t30",
  'name, h, w\nlow, 1.5, 20\nhigh,"1,200",30',
])("a table as people save it gives the same designs: %j", (text) => {
  expect(designsIn("d.csv", text, ["h", "w"])).toEqual([
    { name: "low", values: { h: "1.5", w: "20" } },
    { name: "high", values: { h: "1200", w: "30" } },
  ]);
});

test("a column's unit goes with its numbers, and a lone column may have decimal commas", () => {
  expect(designsIn("d.csv", "h (cm)\n1,5\n2", ["h", "w"])).toEqual([
    { values: { h: "1.5 cm" } },
    { values: { h: "2 cm" } },
  ]);
});

test.each([
  ["h\n", /no designs/],
  ["h,w\n1,5,2", /Line 2 has a cell under no heading/],
  ["h,w\n1,2\n3", /w on line 3 is ""/],
  ["h;w\n1,200;2", /decimal one or groups thousands/],
  ["h,wide\n1,2", /no parameter called wide/],
  ["name,h\na,1\nTotal,1", /Line 3 seems to be a total/],
  ["h,h\n1,2", /two columns called h/],
  ['name,h\n"a,1', /quotes of line 2/],
])("the table %j is refused", (text, cause) => {
  expect(() => designsIn("d.csv", text, ["h", "w"])).toThrow(cause);
});

const CASE = `units: mm # All lengths
size: [600, 400]
Parameters: { depth: &d 200, crest: 8 cm, period: 1.2, share: 0.5 }
fluid: [{ from: [0, 0], to: [600 share, depth] }]
obstacles: [{ from: [400, 0], to: [500, crest] }]
motion: { move: ["5 sin(2 pi t / period)", 0] }
duration: 1
`;

test("a parameter's values are shown in the unit that the case gives it", () => {
  const read = (name, ...texts) => readValues("c.yaml", readCaseFields("", CASE), name, texts);
  expect(["depth", "period", "share"].map((name) => read(name, "1").varied.unit)).toEqual(["mm", "s", ""]);
  expect(read("crest", "0.1 m", "5 cm")).toEqual({
    varied: { name: "crest", unit: "mm", factor: 1000 },
    numbers: [0.1, 0.05],
  });
  expect(() => read("crest", "10")).toThrow(/crest is 8 cm in the case/);
  expect(() => read("depth", "100", "0.2 m")).toThrow(/not of one kind/);
  expect(withParameters(CASE, { depth: "150", crest: "1 dm" })).toMatch(/# All lengths.*depth: &d 150, crest: 1 dm/s);
});

const force = (values) => ({ gauge: { kind: "force", wall: "right" }, times: values.map((_, k) => k / 10), values });

test("a spike is the peak, and a plateau the sustained value", () => {
  const curve = force([0, 0, 10, 0, 0, 4, 4, 4, 4, 0, 0].map((size) => [-0.6 * size, 0.8 * size]));
  const near = (figures) => Object.fromEntries(Object.entries(figures).map(([key, x]) => [key, expect.closeTo(x, 9)]));
  expect(figuresOf(curve, 0.3)).toEqual(near({ peak: 10, sustained: 4, impulse: 2.6 }));
  expect(figuresOf(alongAxis(curve, 0), 5)).toEqual(near({ peak: 6, sustained: 1.56, impulse: 1.56 }));
  expect(["N/m", "m/s", "m"].map((unit) => figureUnit({ units: "mm" }, unit, "impulse").name)).toEqual([
    "N·s/m",
    "m",
    "mm·s",
  ]);
});

test("the sustained value is never above the peak, and that of a constant is the constant", () => {
  const sizes = fc.array(fc.integer({ min: 0, max: 1000 }), { minLength: 2, maxLength: 30 });
  fc.assert(
    fc.property(sizes, fc.double({ min: 0.01, max: 5, noNaN: true }), (values, window) => {
      const { sustained, peak } = figuresOf(force(values), window);
      expect(sustained).toBeLessThanOrEqual(peak + 1e-6);
      expect(figuresOf(force(values.map(() => peak)), window).sustained).toBeCloseTo(peak, 6);
    }),
  );
});

test("a range has all of a few runs, and narrows with more, as the sign test has it", () => {
  expect([1, 3, 7, 8, 11, 16, 100].map(trimmedCount)).toEqual([0, 0, 0, 1, 2, 4, 41]);
  expect(spreadOf([5, 1, 3])).toEqual({ median: 3, low: 1, high: 5 });
  expect(spreadOf([8, 7, 6, 5, 4, 3, 2, 100])).toEqual({ median: 5.5, low: 3, high: 8 });
});
