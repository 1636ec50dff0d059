// Makes the data of `liquid`, trains it, chooses its weights on the validation scenes, and tests it once. It writes
// resources/models and docs/liquid-results.md. A stopped command goes on.
// Usage: npm run results:liquid [-- --out FOLDER] [--threads N] [--no-test]
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { SplitName } from "../../src/engine/base/splits.ts";
import { configure } from "../../src/engine/index.ts";
import { depthOf } from "../../src/engine/scene/scene.ts";
import { resolutionTrust } from "../../src/engine/trust/resolution.ts";
import { type Row, resultsPage } from "./page.ts";
import { GROUPS, setupsOf } from "./scenes.ts";
import { floorOf, lessonOf, mean, score } from "./score.ts";
import { storeModels } from "./store.ts";
import { type Network, runOf, train } from "./train.ts";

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
async function rowsOf(split: SplitName, name: string, network?: Network): Promise<Row[]> {
  const path = join(folder, `${split}-${name}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  const rows: Row[] = [];
  for (const group of GROUPS) {
    for (const setup of setupsOf(group, split)) {
      const lesson = await lessonOf(folder, setup, 2);
      const { level } = resolutionTrust({ ...setup, speed: 0, duration: setup.case.duration ?? 0 });
      rows.push({ group: group.name, floor: floorOf(lesson), level, ...(await score(runOf(network), lesson, true)) });
    }
  }
  writeFileSync(path, JSON.stringify(rows));
  return rows;
}

const errorsByGroup = (rows: Row[]) =>
  GROUPS.filter(({ scenes }) => scenes.train > 0).map(({ name }) =>
    mean(rows.filter(({ group }) => group === name).map(({ error }) => error)),
  );

/** The network may be kept to water of at most so many particles. They lie between the depths of the groups. */
const DEEPEST = [21, 42, undefined];

// The later states of the training are tried, and so is a network that adds nothing.
const candidates = (await train(folder)).slice(-3);
const depths = GROUPS.flatMap((group) => setupsOf(group, "valid").map(({ scene }) => depthOf(scene) / group.dx));
const plainRows = await rowsOf("valid", "untrained");
const plain = errorsByGroup(plainRows);
let best: { network: Network; ratio: number } = { network: { output: candidates[0].map(() => 0) }, ratio: 1 };
for (const [k, output] of candidates.entries()) {
  const rows = await rowsOf("valid", `candidate-${k}`, { output });
  for (const deepest of DEEPEST) {
    const mixed = rows.map((row, at) => (depths[at] > (deepest ?? Infinity) ? plainRows[at] : row));
    const ratios = errorsByGroup(mixed).map((error, at) => error / plain[at]);
    console.error(
      `State ${k}, to ${deepest ?? "any"} deep, against no network: ${ratios.map((ratio) => ratio.toFixed(2)).join(", ")}`,
    );
    if (mean(ratios) < best.ratio) best = { network: { output, deepest }, ratio: mean(ratios) };
  }
}
storeModels(best.network);

if (!values["no-test"]) {
  const page = resultsPage(await rowsOf("test", "liquid", best.network), await rowsOf("test", "untrained"));
  writeFileSync(new URL("../../docs/liquid-results.md", import.meta.url), page);
  console.log(page);
}
