// Makes resources/examples with our own solver and trainer. It takes about two hours on two cores, and goes on from
// where it was stopped. Usage: npm run results -- examples [WORK_FOLDER [NAME…]]
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse, stringify } from "yaml";
import { ProgressDisplay } from "../dist/cli/progress.js";
import { caseText } from "../dist/engine/formats/case/bundled.js";
import { SAVED_SETTING_FILE, savedSettingManifest } from "../dist/engine/formats/model/saved-setting.js";
import { simulate, train, tune } from "../dist/engine/index.js";
import { EXAMPLE_FILE, EXAMPLE_MODEL, EXAMPLES } from "../dist/engine/storage/examples.js";
import { FORMAT_VERSION } from "../dist/engine/storage/manifest.js";

/** A model learns from `learned`. The smaller `shown` is bundled, and has another seed, so all of it is new to the model. */
const RECIPES = {
  tank: {
    title: "Tank",
    description: "Predict your own scene: drag the water and the obstacles, and watch the flow.",
    base: "tanks",
    edits: {},
    case: "tank",
    learned: { trajectories: 120 },
    shown: { trajectories: 2, seed: 1 },
    training: {
      model: "guided",
      optimiser: "soap",
      steps: 90_000,
      noise: 0.0002,
      pushforward: 3,
      validationWindows: 60,
    },
    // One scene would say little about the others, so it is tuned on the larger data.
    tunedOn: { trajectories: 10 },
    steps: 155,
  },
  cavity: {
    title: "Lid-driven cavity",
    description: "Left to itself, the network lets the particles clump. Relaxation keeps them evenly spread.",
    base: "ldc2d",
    edits: { dx: 0.04, dt: 0.0008 },
    learned: { frames: 2000 },
    shown: { frames: 412, seed: 1 },
    training: { steps: 20_000 },
    steps: 200,
    // The paper's choice for its own cavity.
    relaxation: { alpha: 0.03, loops: 5, beta: 0 },
  },
  "dam-break": {
    title: "Dam break",
    description: "A column of water collapses under gravity, which the network does not have to learn.",
    base: "dam2d",
    // The published frame time at a coarser spacing. The front then moves about one spacing a frame, so a particle
    // sees the wall before it reaches it. At the usual two and a half, some fly through unwarned.
    edits: { dx: 0.05, dt: 0.0003, duration: 10 },
    learned: { trajectories: 16 },
    shown: { trajectories: 1, frames: 326, seed: 1 },
    training: { layers: 10, steps: 40_000, noise: 0.001 },
    steps: 320,
  },
};

const [work = "runs/examples", ...names] = process.argv.slice(2);

async function watched(run, options) {
  const display = new ProgressDisplay();
  display.log(`${run.name} ${options.out}`);
  try {
    return await run(options, { onProgress: display.update });
  } finally {
    display[Symbol.dispose]();
  }
}

async function simulated(options) {
  if (!existsSync(join(options.out, "metadata.json"))) await watched(simulate, options);
  return options.out;
}

for (const name of names.length > 0 ? names : Object.keys(RECIPES)) {
  const { title, description, base, edits, steps, relaxation, ...recipe } = RECIPES[name];
  const at = (part) => resolve(work, name, part);
  const flow = { case: at("case.yaml") };
  mkdirSync(at("."), { recursive: true });
  writeFileSync(flow.case, stringify({ ...parse(caseText(base)), ...edits }));
  const learned = await simulated({ ...flow, ...recipe.learned, out: at("data") });
  const dataset = await simulated({ ...flow, ...recipe.shown, out: at("shown") });
  const { path: model } = await watched(train, {
    dataset: learned,
    optimiser: "adamw",
    ...recipe.training,
    out: at("model"),
  });
  const { best, test } = await watched(tune, {
    dataset: recipe.tunedOn ? learned : dataset,
    ...recipe.tunedOn,
    model,
    steps,
    out: at("tuning"),
    overwrite: true,
  });

  const folder = join(EXAMPLES, name);
  const writeJson = (file, value) => writeFileSync(join(folder, file), `${JSON.stringify(value, null, 2)}\n`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, EXAMPLE_MODEL), { recursive: true });
  const { files } = JSON.parse(readFileSync(join(dataset, "simulation.json"), "utf8"));
  // The scenes of a family are in its simulation.json.
  for (const file of [...files, ...(recipe.case ? ["simulation.json"] : [])])
    copyFileSync(join(dataset, file), join(folder, file));
  copyFileSync(join(model, "model.safetensors"), join(folder, EXAMPLE_MODEL, "model.safetensors"));
  const manifest = JSON.parse(readFileSync(join(model, "model.json"), "utf8"));
  manifest.training.dataset = `simulate ${base} ${JSON.stringify({ ...edits, ...recipe.learned })}`;
  writeJson(join(EXAMPLE_MODEL, "model.json"), manifest);
  const saved = { relaxation: relaxation ?? best, dataset: title };
  writeJson(join(EXAMPLE_MODEL, SAVED_SETTING_FILE), savedSettingManifest(saved));
  writeJson(EXAMPLE_FILE, {
    formatVersion: FORMAT_VERSION,
    title,
    description,
    steps,
    relaxation: saved.relaxation,
    case: recipe.case,
  });
  console.log(`${name}: ${JSON.stringify({ best, gain: test.improvement })}\n${test.verdicts.tuned.text}`);
}
