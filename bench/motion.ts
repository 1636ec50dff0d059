// Times a prediction whose tank or body moves against the same scene at rest. Exits with 1 on a miss.
// Usage: npm run bench -- motion
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "../dist/engine/base/lists.js";
import { predict } from "../dist/engine/index.js";
import { reportMisses } from "./timing.ts";

/** A run of `liquid` is so short that the median of five can be a third off. */
const ROUNDS = { liquid: 15, solver: 5 };
const MOST_RATIO = { tank: 1.1, body: 1.5 };
// A column collapses in each, so that the liquid moves about as much. The stated speed gives all three the same step.
const SCENES = {
  "2D": {
    size: [2000, 900],
    fluid: [{ from: [0, 0], to: [1000, 500] }],
    body: { from: [600, 100], to: [700, 700] },
    dx: 10,
  },
  "3D": {
    size: [1200, 700, 500],
    fluid: [{ from: [0, 0, 0], to: [700, 400, 500] }],
    body: { from: [400, 100, 100], to: [500, 600, 400] },
    dx: 25,
  },
};
const DURATIONS = { liquid: 0.4, solver: 0.05 };

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
const missed = [];

/** Seconds for each frame, from the first to the last, so that setting up does not count. */
async function frameSeconds(fields, model) {
  writeFileSync(join(folder, "case.yaml"), JSON.stringify(fields));
  const ticks = [];
  await predict(
    { case: join(folder, "case.yaml"), model, out: join(folder, "run"), overwrite: true },
    { onProgress: ({ done }) => done > 0 && ticks.push([done, performance.now()]) },
  );
  const [[first, from], [last, to]] = [ticks[0], ticks.at(-1)];
  return (to - from) / 1000 / (last - first);
}

for (const [name, { body, ...scene }] of Object.entries(SCENES)) {
  for (const [model, duration] of Object.entries(DURATIONS)) {
    const rest = { ...scene, units: "mm", speed: 4, frameTime: 0.005, duration, obstacles: [body] };
    const motion = { move: scene.size.map((_, axis) => (axis ? 0 : "20 (1 - cos(6 t))")), turn: "2 (1 - cos(6 t))" };
    if (name === "3D") motion.axis = "z";
    const cases = { rest, tank: { ...rest, motion }, body: { ...rest, obstacles: [{ ...body, motion }] } };
    const times = { rest: [], tank: [], body: [] };
    for (let round = 0; round < ROUNDS[model]; round++)
      for (const [kind, fields] of Object.entries(cases)) times[kind].push(await frameSeconds(fields, model));
    for (const [kind, most] of Object.entries(MOST_RATIO)) {
      const ratio = median(times[kind]) / median(times.rest);
      console.log(
        `${name}, ${model}: a moving ${kind} takes ${ratio.toFixed(2)} times as long. The target is ${most}.`,
      );
      if (ratio > most) missed.push(`${name}, ${model}, ${kind}`);
    }
  }
}
rmSync(folder, { recursive: true });
reportMisses(missed);
