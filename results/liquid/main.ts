// Makes the data of `liquid`, trains it, chooses its weights on the validation scenes, and tests it once. It writes
// resources/models and results/liquid/README.md. A stopped command goes on.
// Usage: npm run results -- liquid [--out FOLDER] [--threads N] [--no-test]
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { SplitName } from "../../src/engine/base/splits.ts";
import { configure } from "../../src/engine/index.ts";
import { resolutionTrust } from "../../src/engine/trust/resolution.ts";
import { runOf } from "./network.ts";
import { type Row, resultsPage } from "./page.ts";
import { GROUPS, setupsOf } from "./scenes.ts";
import { floorOf, lessonOf, mean, score } from "./score.ts";
import { storeModels } from "./store.ts";
import { train } from "./train.ts";

const { values } = parseArgs({
  options: {
    out: { type: "string", default: "runs/liquid" },
    threads: { type: "string" },
    "no-test": { type: "boolean" },
  },
});
const folder = values.out;
mkdirSync(folder, { recursive: true });
if (values.threads) configure({ threads: Number(values.threads) });

/** A row for each scene of a split. */
async function rowsOf(split: SplitName, name: string, state?: number[]): Promise<Row[]> {
  const path = join(folder, `${split}-${name}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  const rows: Row[] = [];
  for (const group of GROUPS) {
    for (const setup of setupsOf(group, split)) {
      const lesson = await lessonOf(folder, setup);
      const { level } = resolutionTrust({ ...setup, speed: 0, duration: setup.case.duration ?? 0 });
      rows.push({ group: group.name, floor: floorOf(lesson), level, ...(await score(runOf(state), lesson, true)) });
    }
  }
  writeFileSync(path, JSON.stringify(rows));
  return rows;
}

const errorsByGroup = (rows: Row[]) =>
  GROUPS.filter(({ scenes }) => scenes.train > 0).map(({ name }) =>
    mean(rows.filter(({ group }) => group === name).map(({ error }) => error)),
  );

// The last three states of the training are tried.
const candidates = (await train(folder)).slice(-3);
const plain = errorsByGroup(await rowsOf("valid", "untrained"));
let best = { state: candidates[0], ratio: Infinity };
for (const [k, state] of candidates.entries()) {
  const ratios = errorsByGroup(await rowsOf("valid", `candidate-${k}`, state)).map((error, at) => error / plain[at]);
  console.error(`State ${k}, against no network: ${ratios.map((ratio) => ratio.toFixed(2)).join(", ")}`);
  if (mean(ratios) < best.ratio) best = { state, ratio: mean(ratios) };
}
if (best.ratio >= 1)
  throw new Error("The network does no better than none on the validation scenes, so it is not stored.");
storeModels(best.state);

if (!values["no-test"]) {
  const page = resultsPage(await rowsOf("test", "liquid", best.state), await rowsOf("test", "untrained"));
  writeFileSync(new URL("README.md", import.meta.url), page);
  console.log(page);
}
