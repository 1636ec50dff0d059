// Times a guided prediction against the solver on the same scene, at the largest step that its stability rule allows.
// Both write their frames. Exits with 1 if a target is missed on all threads.
// Usage: npm run bench:prediction [-- --models FOLDER NAME…]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Ticker } from "../dist/engine/base/job.js";
import { median } from "../dist/engine/base/lists.js";
import { threadCount } from "../dist/engine/compute/pool.js";
import { caseText } from "../dist/engine/formats/case/bundled.js";
import { isOwnModel, modelFrom } from "../dist/engine/formats/model/open.js";
import { readSavedSetting } from "../dist/engine/formats/model/saved-setting.js";
import { computeInfo, configure, simulate, train, tune } from "../dist/engine/index.js";
import { predictCase } from "../dist/engine/prediction/predict.js";
import { planScene } from "../dist/engine/prediction/scene.js";
import { solveScene } from "../dist/engine/prediction/start.js";
import { table } from "../src/cli/layout.ts";
import { ms, reportMisses } from "./timing.ts";

const BLOCK = fileURLToPath(new URL("../results/guided/block3d.yaml", import.meta.url));
/** `rounds` alternate the two, and the medians are reported. */
const SCENES = {
  tank: { flow: "tank", target: 10, rounds: 7 },
  dam2d: { flow: "dam2d", duration: 4, target: 10, rounds: 3 },
  block3d: { flow: BLOCK, target: 30, rounds: 3 },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { models: { type: "string", default: "runs/bench" } },
});
const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));

/** A step's cost hardly depends on how well the model has learned, so a missing one is trained only briefly. */
async function modelFor(name, flow) {
  const out = join(values.models, name);
  if (name !== "tank" && !isOwnModel(out)) {
    const { path: dataset } = await simulate({ case: flow, trajectories: 1, frames: 70, out: join(folder, name) });
    await train({ dataset, model: "guided", minutes: 2, out });
    await tune({ dataset, model: out, save: true, out: join(folder, `${name}-tuning`) });
  }
  return modelFrom(name === "tank" ? name : out);
}

/** The seconds of the first frames, which both need, and of the rest with the solver and with the model. */
async function timeBoth(model, { flow, duration }) {
  const [text, settings] = [caseText(flow), { duration, seed: 0, check: false }];
  const scene = planScene(flow, text, model, settings);
  const out = mkdtempSync(join(folder, "run"));
  const { startSeconds, seconds } = await solveScene(scene, scene.frames, 0, join(out, "solver"), new Ticker({}));
  let startedAt;
  const { steps, relaxation, verdict } = await predictCase(flow, text, {
    model,
    saved: readSavedSetting(model),
    settings,
    out: join(out, "prediction"),
    overwrite: false,
    ticker: new Ticker({}),
    onRecording() {
      startedAt = performance.now();
    },
  });
  if (verdict.blowUp) throw new Error(`The prediction of ${flow} blew up, so its time means nothing.`);
  const predicted = (performance.now() - startedAt) / 1000;
  return { scene, steps, loops: relaxation.loops, start: startSeconds, solved: seconds - startSeconds, predicted };
}

const most = threadCount();
const rows = [["", "Threads", "Particles", "Solver steps", "l", "Solver, ms", "Model, ms", "Ratio", "With the start"]];
const missed = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(SCENES)) {
  const { flow, target, rounds } = SCENES[name];
  const model = await modelFor(name, flow);
  for (const threads of new Set([1, most])) {
    configure({ threads });
    const times = [];
    while (times.length < rounds) times.push(await timeBoth(model, SCENES[name]));
    const [start, solved, predicted] = ["start", "solved", "predicted"].map((key) => median(times.map((t) => t[key])));
    const [{ scene, steps, loops }] = times;
    rows.push([
      ...[name, threads, scene.setup.kept.length, scene.setup.stepsPerFrame, loops].map(String),
      ...[solved, predicted].map((seconds) => ms((1000 * seconds) / steps)),
      ...[solved / predicted, (start + solved) / (start + predicted)].map((ratio) => ratio.toFixed(1)),
    ]);
    if (threads === most && solved / predicted < target) missed.push(`${name} (${target} times)`);
  }
}
rmSync(folder, { recursive: true });
console.log(`\nEach frame, on ${computeInfo().summary}:\n\n${table(rows, true)}`);
reportMisses(missed);
