// Times a guided prediction against the solver on the same scene, at the largest step that its stability rule allows.
// Both write their frames. Exits with 1 if a target is missed.
// Usage: npm run bench -- prediction [--models FOLDER --threads N NAME…]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Ticker } from "../dist/engine/base/job.js";
import { median } from "../dist/engine/base/lists.js";
import { caseText } from "../dist/engine/formats/case/bundled.js";
import { modelFrom } from "../dist/engine/formats/model/open.js";
import { readSavedSetting } from "../dist/engine/formats/model/saved-setting.js";
import { computeInfo, configure } from "../dist/engine/index.js";
import { planScene } from "../dist/engine/prediction/plan.js";
import { predictCase } from "../dist/engine/prediction/predict-case.js";
import { solveScene } from "../dist/engine/prediction/start.js";
import { table } from "../src/cli/report-text.ts";
import { briefModel, TANK_3D } from "./brief-model.ts";
import { ms, reportMisses } from "./timing.ts";

/** `rounds` alternate the two, and the medians are reported. */
const SCENES = {
  tank: { flow: "tank", target: 10, rounds: 7 },
  dam2d: { flow: "dam2d", duration: 3, target: 10, rounds: 3 },
  tank3d: { flow: TANK_3D, duration: 5, target: 30, rounds: 3 },
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { models: { type: "string", default: "runs/bench" }, threads: { type: "string" } },
});
const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));

/** The time of a frame with each, and the ratio of the whole runs, in which the solver makes the first frames of both. */
async function timeBoth(model, { flow, duration }) {
  const [text, settings] = [caseText(flow), { duration, seed: 0, check: false }];
  const scene = planScene(flow, text, model, settings);
  const out = mkdtempSync(join(folder, "run"));
  const { startSeconds, seconds } = await solveScene(scene, scene.frames, 0, join(out, "solver.h5"), new Ticker({}));
  let [startedAt, steppedAt] = [];
  const { steps, relaxation, verdict } = await predictCase(flow, text, {
    model,
    saved: readSavedSetting(model),
    settings,
    out: join(out, "prediction"),
    overwrite: false,
    ticker: new Ticker({}),
    onRecording(recording) {
      startedAt = performance.now();
      // The first step also finds the open space, once for the whole run.
      const write = recording.see.bind(recording);
      recording.see = (frame) => {
        if (frame.step > 0) steppedAt ??= performance.now();
        write(frame);
      };
    },
  });
  if (verdict.blowUp) throw new Error(`The prediction of ${flow} blew up, so its time means nothing.`);
  const endedAt = performance.now();
  return {
    scene,
    loops: relaxation.loops,
    solverMs: (1000 * (seconds - startSeconds)) / steps,
    modelMs: (endedAt - steppedAt) / (steps - 1),
    wholeRatio: seconds / (startSeconds + (endedAt - startedAt) / 1000),
  };
}

configure({ threads: values.threads && Number(values.threads) });
const rows = [["", "Particles", "Solver steps", "l", "Solver, ms", "Model, ms", "Ratio", "With the start"]];
const missed = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(SCENES)) {
  const { flow, target, rounds } = SCENES[name];
  const model = await modelFrom(name === "tank" ? name : await briefModel(join(values.models, name), flow));
  const times = [];
  while (times.length < rounds) times.push(await timeBoth(model, SCENES[name]));
  const medianOf = (figure) => median(times.map(figure));
  const ratio = medianOf(({ solverMs, modelMs }) => solverMs / modelMs);
  const [{ scene, loops }] = times;
  rows.push([
    ...[name, scene.setup.kept.length, scene.setup.stepsPerFrame, loops].map(String),
    ...["solverMs", "modelMs"].map((key) => ms(medianOf((time) => time[key]))),
    ...[ratio, medianOf((time) => time.wholeRatio)].map((value) => value.toFixed(1)),
  ]);
  if (ratio < target) missed.push(`${name} (${target} times)`);
}
rmSync(folder, { recursive: true });
console.log(`\nEach frame, on ${computeInfo().summary}:\n\n${table(rows, true)}`);
reportMisses(missed);
