import { expect, test } from "vitest";
import { refusal } from "../../../../test/files.ts";
import { formula } from "../../space/formula.ts";
import { caseText } from "./bundled.ts";
import { parseCase } from "./case-file.ts";

const CAVITY = caseText("ldc2d");

test("keys may be in any case, and numbers quoted", () => {
  const typed = CAVITY.replace("backgroundPressure", "Background_Pressure")
    .replace("dx: 0.02", 'DX: "2e-2"')
    .replaceAll("\n", "\r\n");
  expect(parseCase("a.yaml", typed)).toEqual(parseCase("a.yaml", CAVITY));
});

test.each([
  ["dx: 0.02", "dx: 0,02", /dx must be a number, but is "0,02"/],
  ["viscosity", "viscocity", /no field called viscocity. Did you mean viscosity\?/],
  ["lid: 1", "gravity: 9.81", /Did you mean force\?/],
  ["lid: 1", "obstacles: [{ centre: [0.5, 0.5], raduis: 0.1 }]", /Did you mean radius\?/],
  ["lid: 1", "lid: 1\nLID: 2", /lid is given twice/],
  ["walls: [x, y]", "walls: [x]", /lid needs walls on y/],
  ["lid: 1", "obstacles: [{ from: [0.5, 0.5], to: [0.2, 0.7] }]", /obstacles\[0\] needs from below to/],
  ["lid: 1", "densityEvolution: no\nfluid: [{ from: [0, 0], to: [0.5, 0.5] }]", /need densityEvolution/],
  ["lid: 1", 'flow: ["process.exit()", "0"]', /is not a product/],
  ["lid: 1", "force: 0,-1,0", /force/],
  ["name: LDC", "name: Cavit\uFFFD", /Save the file as UTF-8/],
  ["lid: 1", "fluid: []", /no water/],
  ["lid: 1", "obstacles: [{ points: [[0, 0], [1, 0]] }]", /points must have at least 3/],
  ["lid: 1", "obstacles: [{ points: [[0, 0], [1, 0], [1, 1]], radius: 1 }]", /obstacles\[0\] needs/],
  ["lid: 1", "duration: 3", /either duration or frames/],
])("%s changed to %s is refused, naming the file", async (from, to, cause) => {
  const message = await refusal(() => parseCase("mine.yaml", CAVITY.replace(from, to)));
  expect(message).toMatch(cause);
  expect(message).toContain("mine.yaml");
});

test("a flow is a product of waves and coordinates, and nothing else", () => {
  expect(formula("-0.5 cos(2 pi x) * y", 2)([0.5, 3])).toBeCloseTo(1.5, 12);
  for (const text of ["x + y", "x^2", "1,5", "1 000", "sin(z)", "exp(x)", ""]) expect(formula(text, 2)).toBeUndefined();
});
