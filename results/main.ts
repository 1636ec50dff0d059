// Runs the studies of docs/results.md with the command line, and rewrites each one's table as it finishes. It goes on
// from where it was stopped. Usage: npm run results [-- --work FOLDER --threads N NAME…]
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { parse, stringify } from "yaml";
import { caseText } from "../src/engine/formats/case/bundled.ts";
import type { Study } from "../src/engine/index.ts";
import { type Flags, fromRoot, neuralSph } from "./command.ts";
import { replaceSection, section } from "./page.ts";
import { CASES, type CaseName, nameOf, STUDIES, TEST_WINDOWS } from "./studies.ts";

const { values, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { work: { type: "string", default: "runs/results" }, threads: { type: "string" } },
});
const unknown = names.find((name) => !STUDIES.some((entry) => nameOf(entry) === name));
if (unknown) throw new Error(`There is no study ${unknown}. Choose from ${STUDIES.map(nameOf).join(", ")}.`);

const run = (verb: string, subject: string, flags: Flags) =>
  neuralSph(verb, [subject], { ...flags, threads: values.threads });

function datasetOf(flow: CaseName): string {
  const out = resolve(values.work, "datasets", flow);
  if (existsSync(join(out, "metadata.json"))) return out;
  mkdirSync(join(out, ".."), { recursive: true });
  writeFileSync(`${out}.yaml`, stringify({ ...parse(caseText(flow)), ...CASES[flow].edits }));
  run("simulate", `${out}.yaml`, { out });
  return out;
}

for (const entry of STUDIES) {
  const name = nameOf(entry);
  if (names.length > 0 && !names.includes(name)) continue;
  const { noise, steps } = CASES[entry.flow];
  const dataset = datasetOf(entry.flow);
  const out = resolve(values.work, name);
  const shared = { models: entry.model, optimiser: "adamw", steps, trajectories: TEST_WINDOWS };
  const study: Study = run("study", dataset, { ...shared, noise, "train-steps": entry.trainSteps, out });
  const reuse = readdirSync(join(out, "models")).map((model) => join(out, "models", model));
  const conserving: Study | undefined =
    entry.conserving && run("study", dataset, { ...shared, reuse, method: "conserving", out: `${out}-conserving` });
  replaceSection(fromRoot("docs/results.md"), name, section(name, study, conserving));
}
