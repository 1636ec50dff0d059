import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { refusal, scratch } from "../../../test/files.ts";
import { curveOf, G, meanOver, within } from "../../../validation/curves.ts";
import { parseCase } from "../formats/case/case-file.ts";
import { sceneOf } from "../formats/case/case-scene.ts";
import { exportRun, predict } from "../index.ts";
import { applied } from "../scene/motion.ts";
import { frameFieldAt, naturalPeriod } from "../scene/tank-frame.ts";

const POOL = { units: "mm", size: [600, 520], fluid: [{ from: [0, 0], to: [600, 280] }], dx: 40, duration: 1 };
const SOLID = {
  units: "mm",
  up: "z",
  size: [600, 250, 500],
  fluid: [{ from: [0, 0, 0], to: [600, 250, 300] }],
  dx: 50,
};
const sceneWith = (fields) => sceneOf(parseCase("case.yaml", JSON.stringify({ ...POOL, ...fields })));

function run(fields, model = "liquid", files = {}) {
  const folder = scratch();
  for (const [name, text] of Object.entries({ ...files, "case.yaml": JSON.stringify(fields) }))
    writeFileSync(join(folder, name), text);
  return predict({ case: join(folder, "case.yaml"), model, out: join(folder, "run") });
}

test("a tank that spins up adds the Euler and centrifugal terms, and turns gravity", () => {
  const scene = sceneWith({ motion: { turn: "0.5 pi rad t^2", about: [100, 0] } });
  const field = frameFieldAt(scene, 1, 1e-3);
  const [x, y] = applied(field, [0.6 + scene.frameOrigin[0], scene.frameOrigin[1]]);
  expect(field.spin[2]).toBeCloseTo(Math.PI);
  expect(x).toBeCloseTo(0.5 * Math.PI ** 2 - G);
  expect(y).toBeCloseTo(-0.5 * Math.PI + G);
});

test("the natural period is that of the settled water", () => {
  expect(naturalPeriod(sceneWith({ size: [1000, 900], fluid: [{ from: [0, 0], to: [500, 800] }] }))).toBeCloseTo(
    1.228,
    2,
  );
});

describe.each(["liquid", "solver"])("%s", (model) => {
  test("tilts the surface of a tank that speeds up by a/g", async () => {
    const gauges = { back: "height:100", front: "height:500" };
    const made = await run(
      { ...POOL, motion: { acceleration: ["3 min(1, t / 0.92)", 0] }, gauges, duration: 1.85 },
      model,
    );
    const [back, front] = ["back", "front"].map((name) => meanOver(curveOf(made, name), 0.92, 1.85));
    expect(((back - front) / 0.4) * (G / 3)).toBeCloseTo(1, 0.7);
  });

  test("lets a piston raise the water by what it displaces, and gives its load", async () => {
    const piston = {
      name: "piston",
      from: [-120, 0],
      to: [0, 520],
      motion: { move: ["60 (1 - cos(pi min(1, t / 1.2)))", 0] },
    };
    const gauges = { level: "height:360", load: "force:piston" };
    const made = await run(
      { ...POOL, origin: [-160, 0], size: [760, 520], obstacles: [piston], gauges, duration: 1.9 },
      model,
    );
    expect(made.verdict.leakedParticles).toBe(0);
    expect(meanOver(curveOf(made, "level"), 1.2, 1.9) / 0.35).toBeCloseTo(1, 1);
    expect(meanOver(curveOf(made, "load"), 1.2, 1.9) / (-500 * G * 0.35 ** 2)).toBeCloseTo(1, 0.6);
  });

  test("follows a tilt and a paddle in 3D", async () => {
    const paddle = { from: [225, 0, 300], to: [375, 250, 450], motion: { move: [0, 0, "-300 t"] } };
    const motion = { turn: "10 min(1, 5 t)", axis: "-y" };
    const made = await run(
      { ...SOLID, motion, obstacles: [paddle], gauges: { centre: "centre" }, duration: 0.4 },
      model,
    );
    expect(made.verdict.leakedParticles).toBe(0);
    expect(curveOf(made, "centre").at(-1)[1]).toBeLessThan(0.29);
  });

  test("calms a wave in a zone that absorbs", async () => {
    const fluid = [
      {
        points: [
          [0, 0],
          [600, 0],
          [600, 200],
          [0, 360],
        ],
      },
    ];
    const made = await run({ ...POOL, fluid, absorb: [200, 600], gauges: { centre: "centre" }, duration: 1.4 }, model);
    const swings = curveOf(made, "centre").map(([time, x]) => [time, Math.abs(x - 0.3)]);
    expect(Math.max(...within(swings, 0.85, 1.4).map(([, x]) => x)) / swings[0][1]).toBeLessThan(0.3);
  });
});

test("an export has the tank's frame, or the laboratory's", async () => {
  const made = await run({
    ...POOL,
    motion: { move: ["100 t", 0], turn: "10 t", about: [0, 0] },
    frameTime: 0.01,
    duration: 0.1,
  });
  const [own, seen] = await Promise.all(
    ["tank", "laboratory"].map(async (frame) => {
      const { files } = await exportRun({ run: made, format: "csv", frame, out: scratch() });
      const [head, ...lines] = readFileSync(files[10], "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split(","));
      const wall = lines.findLast((line) => line[head.indexOf("type")] === "1");
      return ["x", "y", "velocity_x", "velocity_y"].map((name) =>
        Number(wall[head.findIndex((cell) => cell.split(" ")[0] === name)]),
      );
    }),
  );
  const [angle, spin] = [Math.PI / 180, Math.PI / 18];
  const turned = [
    own[0] * Math.cos(angle) - own[1] * Math.sin(angle),
    own[0] * Math.sin(angle) + own[1] * Math.cos(angle),
  ];
  expect(own.slice(2)).toEqual([0, 0]);
  const expected = [turned[0] + 10, turned[1], 0.1 - (spin * turned[1]) / 1000, (spin * turned[0]) / 1000];
  for (const [k, value] of expected.entries()) expect(seen[k]).toBeCloseTo(value, 2);
});

const block = (motion, to = [320, 200]) => ({ obstacles: [{ name: "block", from: [200, 0], to, motion }] });

test.each([
  [{ motion: { move: [{ table: "short.csv" }, 0] } }, /short\.csv ends at 0\.5 s, and the run at 1 s/],
  [{ motion: { move: [{ table: "absent.csv" }, 0] } }, /There is no table at .*absent\.csv/],
  [{ motion: { move: ["process.exit(1)", 0] } }, /motion\.move\[0\]/],
  [{ motion: { move: ["sqrt(0.5 - t)", 0] } }, /not finite/],
  [{ motion: { move: ["t"] } }, /needs 2 components/],
  [{ motion: { acceleration: [0, { table: "raw.csv" }] } }, /seems to include gravity/],
  [block({ move: ["900 t", 0] }), /block would leave the domain on the side right/],
  [block({ move: ["270 t", 0] }, [320, 520]), /less room than it takes/],
  [{ ...block({ move: ["100 sin(40 t)", 0] }), speed: 2.4 }, /too fast for the step/],
])("%j is refused before the run", async (fields, message) => {
  const files = { "short.csv": "0,0\n0.5,10\n", "raw.csv": "t,az (g)\n0,1\n2,1.01\n" };
  expect(await refusal(() => run({ ...POOL, duration: 1, ...fields }, "liquid", files))).toMatch(message);
});
