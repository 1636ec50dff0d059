import fc from "fast-check";
import { expect, test } from "vitest";
import { FormulaError, formula, quantityIn } from "./formula.ts";

test.each([
  ["-0.5 cos(2 pi x) * y", 1.5],
  ["2PIx", Math.PI],
  ["xy - sin(x)cos(y)", 1.5 - Math.sin(0.5) * Math.cos(3)],
  ["1 - 2 - 3 * 4 / 8", -2.5],
  ["-y^2 + 2^-1", -8.5],
  ["max(x, y, 1) + sqrt(abs(-4)) tanh(0) + exp(0)", 4],
])("%s at (0.5, 3) is %d", (text, value) => expect(formula(text, 2)([0.5, 3])).toBeCloseTo(value, 12));

test.each([
  "1,5",
  "1 000",
  "sin(z)",
  "",
  "x / 2 y",
  "(x",
  "sin(x, y)",
  "constructor",
  "x; process.exit()",
  "(".repeat(5000),
])("%.20s is no formula", (text) => expect(formula(text, 2)).toBeUndefined());

test("a word that is a parameter and a unit is read as the kind that is wanted, or refused", () => {
  const vocabulary = { units: "mm", parameters: { L: { value: 800 }, m: { value: 3 } } };
  expect(quantityIn("0.5 L", vocabulary, "length").value).toBeCloseTo(0.4, 12);
  expect(quantityIn("40 L", { units: "mm" }, "volume").value).toBeCloseTo(0.04, 12);
  expect(() => quantityIn("2 m", vocabulary, "length")).toThrow(/both a unit and a parameter/);
  expect(quantityIn("2 * m + 1 cm", vocabulary, "length").value).toBeCloseTo(0.016, 12);
});

test("any text gives a finite number, or a fault in words", () => {
  const words = [
    "1",
    "2.5",
    "e",
    " ",
    "mm",
    "m/s",
    "(",
    ")",
    "+",
    "-",
    "*",
    "/",
    "^",
    ",",
    "sqrt",
    "min",
    "a",
    "pi",
    "0",
  ];
  const check = (parts) => {
    try {
      return Number.isFinite(
        quantityIn(parts.join(""), { units: "mm", parameters: { a: { value: 2 } } }, "length").value,
      );
    } catch (error) {
      return error instanceof FormulaError;
    }
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...words), { maxLength: 9 }), check), { seed: 1, numRuns: 2000 });
});
