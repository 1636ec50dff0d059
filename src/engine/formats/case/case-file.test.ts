import { expect, test } from "vitest";
import { refusal } from "../../../../test/files.ts";
import { caseText } from "./bundled.ts";
import { parseCase, storedCase } from "./case-file.ts";
import { startingVelocityOf } from "./case-scene.ts";
import { parseFamily } from "./family.ts";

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
  ["lid: 1", "g: 9.81", /Did you mean gravity\?/],
  ["lid: 1", "obstacles: [{ centre: [0.5, 0.5], raduis: 0.1 }]", /Did you mean radius\?/],
  ["lid: 1", "lid: 1\nLID: 2", /lid is given twice/],
  ["walls: [x, y]", "walls: [x]", /lid needs walls on y/],
  ["lid: 1", "obstacles: [{ from: [0.5, 0.5], to: [0.5, 0.7] }]", /obstacles\[0\] is flat/],
  ["lid: 1", "densityEvolution: no\nfluid: [{ from: [0, 0], to: [0.5, 0.5] }]", /need densityEvolution/],
  ["lid: 1", 'flow: ["process.exit()", "0"]', /flow\[0\] must be a formula/],
  ["lid: 1", "force: 0,-1,0", /force/],
  ["name: LDC", "name: Cavit\uFFFD", /Save the file as UTF-8/],
  ["lid: 1", "fluid: []", /no water/],
  ["lid: 1", "obstacles: [{ points: [[0, 0], [1, 0]] }]", /points must have at least 3/],
  ["lid: 1", "obstacles: [{ points: [[0, 0], [1, 0], [1, 1]], radius: 1 }]", /obstacles\[0\] needs/],
  ["dx: 0.02", "dx: 20 mm", /dx must be .*mm is a unit, and the case has no field units/],
  ["lid: 1", "duration: 3", /either duration or frames/],
])("%s changed to %s is refused, naming the file", async (from, to, cause) => {
  const message = await refusal(() => parseCase("mine.yaml", CAVITY.replace(from, to)));
  expect(message).toMatch(cause);
  expect(message).toContain("mine.yaml");
});

const FLUME = caseText("flume");

test("a case with units is water under gravity in a closed tank, in SI, however its lengths are written", () => {
  const flume = parseCase("a", FLUME);
  expect(flume).toMatchObject({
    size: [1.6, 0.8],
    walls: ["x", "y"],
    force: "0,-9.81",
    density: 1000,
    viscosity: 1e-6,
    dx: 0.02,
  });
  expect(flume.obstacles).toEqual([{ name: "weir", from: [0.96, 0], to: [1.12, 0.16] }]);
  const spelt = FLUME.replace("[1600, 800]", "[1.6 m, 80cm]")
    .replace("from: [960, 0], to: [1120, crest]", "from: [960 + crest, 0], to: [0.96 m, 2 * (crest - 8 cm)]")
    .replace("duration: 1.5", "duration: 1500 ms\nviscosity: 1 cSt\ndensity: 1 g/cm3\ngravity: 1 g");
  expect(parseCase("a", spelt)).toEqual({ ...flume, gravity: 9.81, viscosity: 1e-6 });
  expect(storedCase("a", JSON.parse(JSON.stringify(flume)))).toEqual(flume);
  expect(parseCase("a", FLUME.replace("units: mm", "units: in")).size).toEqual([40.64, 20.32]);
});

test("a starting velocity is in m/s, of coordinates in the case's unit", () => {
  const texts = ["0.2 sin(pi x / 1600)", "20 cm/s sin(pi x / 1.6 m)", "0.2 sin(pi x / (10 crest))"];
  for (const text of texts)
    expect(startingVelocityOf(parseCase("a", `${FLUME}flow: ["${text}", 0]`))[0]([0.8, 0.1]), text).toBeCloseTo(
      0.2,
      12,
    );
});

test.each([
  ["units: mm", "units: furlong", /units must be one of m, cm, mm, in, ft/],
  ["units: mm", "unit: mm", /no field called unit. Did you mean units\?/],
  ["[1600, 800]", "[-1600, 800]", /size\[0\] must be above 0, but is -1600/],
  ["[1600, 800]", "[1600, 40 L]", /size\[1\] must be .*a volume where a length belongs/],
  ["duration: 1.5", "duration: 1.5 m", /duration must be .*a length where a time belongs/],
  ["duration: 1.5", "duration: 1\nviscosity: 1 Pa", /viscosity must be .*a pressure where a kinematic/],
  ["duration: 1.5", "duration: 1\ngravity: -9.81", /gravity must be at least 0/],
  ["duration: 1.5", "duration: 1\norigin: [0, 0, 0]", /origin needs 2 coordinates/],
  ["duration: 1.5", "duration: 1\nflow: [1 / x, 0]", /flow is not finite/],
  ["560, depth", "560, dpeth", /fluid\[0\].to\[1\] .*no parameter or unit called dpeth \(did you mean depth\?\)/],
  ["depth: 440", "depth: 2 * depth", /parameters.depth depends on itself/],
  ["depth: 440", "depth: 440, x: 1", /parameters.x needs another name/],
  [
    "force:weir",
    "force:wier",
    /gauges.load: .*body that this scene does not have.*Choose from left, right, bottom, top, weir/,
  ],
  ["force:weir", "force:obstacle2", /gauges.load: .*does not have/],
  ["height:1400", "height:1400 s", /gauges.behind: .*a time where a length belongs/],
  ["name: weir", "name: Top", /obstacles\[0\].name cannot be Top/],
  ["name: weir", "name: obstacle 2", /name cannot be obstacle 2/],
  ["obstacles:", "obstacles:\n  - { name: WEIR, centre: [700, 300], radius: 50 }", /another body is called that too/],
])("with units, %s changed to %s is refused, naming the field", async (from, to, cause) => {
  expect(await refusal(() => parseCase("mine.yaml", FLUME.replace(from, to)))).toMatch(cause);
});

test("a family with units and an origin draws a parameter once for all its uses, and keeps its shapes in the tank", () => {
  const text = `units: mm\norigin: [5000, 0]\nsize: [length, 800]\nparameters: { length: 1000..2000 }\nduration: 1
fluid: [{ from: [5000, 0], to: [5000 + length / 2, 400] }]
obstacles: [{ name: pier, from: [0, 0], to: [100, 100], at: [5500..7500, 0], count: 2 }]`;
  const family = parseFamily("a", text);
  expect(family.largest.size).toEqual([2, 0.8]);
  for (const { size, fluid, obstacles } of ["a", "b", "c"].map(family.draw)) {
    expect(fluid[0].to[0]).toBeCloseTo(5 + size[0] / 2, 9);
    expect(obstacles.map(({ name, to }) => [name, to[0] <= 5 + size[0]])).toEqual([
      ["pier", true],
      ["pier 2", true],
    ]);
  }
});
