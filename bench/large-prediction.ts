// Predicts the 3D tank with over 100,000 particles of fluid, into a run that the app can open. Exits with 1 if the
// command passes 2 GB. Usage: npm run bench -- large-prediction [--models FOLDER]
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { predict } from "../dist/engine/index.js";
import { briefModel, TANK_3D } from "./brief-model.ts";
import { reportMisses } from "./timing.ts";

const MOST_BYTES = 2e9;

const { values } = parseArgs({
  options: { models: { type: "string", default: "runs/bench" }, measure: { type: "boolean" } },
});
const model = await briefModel(join(values.models, "tank3d"), TANK_3D);

if (values.measure) {
  const startedAt = performance.now();
  let predictingAt;
  const out = join(values.models, "large-prediction");
  const { windows, steps, verdict } = await predict(
    { case: TANK_3D, model, dx: 0.025, duration: 4, out, overwrite: true },
    {
      onProgress({ stage }) {
        if (stage === "Predicting") predictingAt ??= performance.now();
      },
    },
  );
  const [start, step] = [predictingAt - startedAt, (performance.now() - predictingAt) / steps].map((ms) => ms / 1000);
  const bytes = 1024 * process.resourceUsage().maxRSS;
  console.log(`${windows[0].particles} particles, in ${out}. ${verdict.text}`);
  console.log(`The solver's first frames took ${start.toFixed(0)} s, and each of ${steps} steps ${step.toFixed(2)} s.`);
  console.log(`The process peaked at ${Math.round(bytes / 1e6)} MB. The target is ${MOST_BYTES / 1e6} MB.`);
  reportMisses(bytes > MOST_BYTES ? ["Memory"] : []);
} else {
  // In a process of its own, so that the training does not count.
  const args = [...process.execArgv, fileURLToPath(import.meta.url), "--models", values.models, "--measure"];
  execFileSync(process.execPath, args, { stdio: "inherit" });
}
