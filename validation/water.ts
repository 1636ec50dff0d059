// Runs the case of each folder here with `liquid`, `untrained` and the solver, and writes its README.md and its plots.
// Usage: npm run results -- validation [NAME…] [--out FOLDER] [--keep-solver] [--threads N]

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { configure, measure, openRun, predict } from "../dist/engine/index.js";
import { plot } from "../src/engine/formats/svg/svg.ts";
import { buchner } from "./buchner/check.ts";
import { cavity } from "./cavity/check.ts";
import { couette } from "./couette/check.ts";
import { film } from "./film/check.ts";
import { kleefsman } from "./kleefsman/check.ts";
import { liftedGate } from "./lifted-gate/check.ts";
import { martinAndMoyce } from "./martin-moyce/check.ts";
import { table } from "./page.ts";
import { pistonFlume } from "./piston-flume/check.ts";
import { poiseuille } from "./poiseuille/check.ts";
import { rollingTank } from "./rolling-tank/check.ts";
import { shakenTank } from "./shaken-tank/check.ts";
import { standingWave } from "./standing-wave/check.ts";
import { steadyAcceleration } from "./steady-acceleration/check.ts";
import { stillWater } from "./still-water/check.ts";
import { taylorGreen } from "./taylor-green/check.ts";
import { turningWheel } from "./turning-wheel/check.ts";

const VISCOUS = { poiseuille, couette, film, "taylor-green": taylorGreen, cavity };

const CHECKS = {
  "standing-wave": standingWave,
  "still-water": stillWater,
  "martin-moyce": martinAndMoyce,
  buchner,
  kleefsman,
  "steady-acceleration": steadyAcceleration,
  "shaken-tank": shakenTank,
  "lifted-gate": liftedGate,
  "turning-wheel": turningWheel,
  "rolling-tank": rollingTank,
  "piston-flume": pistonFlume,
  ...VISCOUS,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: "string", default: "runs/validation" },
    "keep-solver": { type: "boolean" },
    threads: { type: "string" },
  },
});
if (values.threads) configure({ threads: Number(values.threads) });

async function runOf(file, out, model) {
  if (model === "solver" && values["keep-solver"] && existsSync(join(out, "run.json")))
    return { ...(await openRun(out)), gauges: (await measure({ source: out })).gauges };
  return predict({ case: file, model, out, overwrite: true });
}

/** A check with a `series` runs several changed copies of its case. */
async function resultOf(file, name, model) {
  const out = join(values.out, name, model);
  if (!CHECKS[name].series) return runOf(file, out, model);
  mkdirSync(out, { recursive: true });
  const series = [];
  for (const [k, change] of CHECKS[name].series.entries()) {
    writeFileSync(join(out, `${k}.yaml`), change(readFileSync(file, "utf8")));
    series.push(await runOf(join(out, `${k}.yaml`), join(out, `${k}`), model));
  }
  return { ...series[0], series };
}

for (const name of positionals.length > 0 ? positionals : Object.keys(CHECKS)) {
  const { title, text, head, row, measuredRow, plots, alsoWith = [], bundled } = CHECKS[name];
  const folder = fileURLToPath(new URL(name, import.meta.url));
  const caseFile = bundled ? `../../resources/cases/${name}.yaml` : "case.yaml";
  const runs = [];
  for (const model of ["liquid", "untrained", "solver", ...alsoWith])
    runs.push([model, await resultOf(join(folder, caseFile), name, model)]);
  const pictures = Object.entries(plots).map(([file, { of, measured, measuredName = "measured", ...labels }]) => {
    const curves = runs.map(([model, run]) => ({ name: model, points: of(run) }));
    if (measured)
      curves.push({ name: measuredName, points: measured, style: measured.length > 50 ? "dashed" : "dots" });
    writeFileSync(join(folder, `${file}.svg`), plot({ ...labels, curves }));
    return `![${labels.yLabel}](${file}.svg)`;
  });
  const rows = runs.map(([model, run]) => [`\`${model}\``, ...row(run), run.trust.level]);
  const figures = table(["", ...head, "trust"], [...(measuredRow ? [["measured", ...measuredRow, ""]] : []), ...rows]);
  const use =
    name in VISCOUS
      ? "Nothing was trained on it. It served to find faults in the viscous step, so it is not an unseen test of that."
      : "Nothing was trained or tuned on it.";
  const command = `\`npm run results -- validation ${name}\` runs [the case](${caseFile}) with seed 0, and writes this page. ${use}`;
  writeFileSync(join(folder, "README.md"), `${[`# ${title}`, text, command, figures, ...pictures].join("\n\n")}\n`);
  console.log(`${title}\n${figures}\n`);
}
