// Measures everything on results/README.md with the command line, and rewrites each table as it finishes. It goes on
// from where it was stopped. Usage: npm run results -- paper [--work FOLDER --threads N NAME…]
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Study } from "../src/engine/index.ts";
import { type Flags, fromRoot } from "./command.ts";
import { FORCE_SCALES, forceModels, forceTable } from "./force.ts";
import { fullScaleTables } from "./full-scale.ts";
import { replaceSection, replaceTable, section } from "./page.ts";
import { CASES, type CaseName, coarseJobs, TEST_WINDOWS, WITH_CONSERVING } from "./studies.ts";

const PAGE = fromRoot("results/README.md");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { work: { type: "string", default: "runs/results" }, threads: { type: "string" } },
});
const place = { ...values, work: resolve(values.work) };

async function writeFullScale(flow: CaseName): Promise<void> {
  for (const [heading, rows] of Object.entries(await fullScaleTables(place, flow))) replaceTable(PAGE, heading, rows);
}

function writeStudy(flow: CaseName): void {
  const { noise, steps, trainSteps } = CASES[flow];
  const jobs = coarseJobs(place, flow);
  const study = (label: string, flags: Flags): Study =>
    jobs.call("study", [jobs.dataset], { steps, trajectories: TEST_WINDOWS, ...flags, out: jobs.folder(label) });
  const paper = study("gns", flow === "rpf2d" ? { reuse: forceModels(place) } : { noise, "train-steps": trainSteps });
  const models = join(jobs.folder("gns"), "models");
  const conserving = WITH_CONSERVING.includes(flow)
    ? study("conserving", { reuse: readdirSync(models).map((model) => join(models, model)), method: "conserving" })
    : undefined;
  replaceSection(PAGE, `${flow}-gns`, section(`${flow}-gns`, paper, conserving));
}

const flows = Object.keys(CASES) as CaseName[];
const parts: Record<string, () => unknown> = {
  ...Object.fromEntries(flows.map((flow) => [flow, () => writeFullScale(flow)])),
  force: async () => replaceTable(PAGE, "Three treatments of the force", await forceTable(place, FORCE_SCALES.coarse)),
  "force-published": async () =>
    replaceTable(PAGE, "At the published resolution", await forceTable(place, FORCE_SCALES.published)),
  ...Object.fromEntries(flows.map((flow) => [`${flow}-gns`, () => writeStudy(flow)])),
};
const names = positionals.length > 0 ? positionals : Object.keys(parts);
const unknown = names.find((name) => !Object.hasOwn(parts, name));
if (unknown) throw new Error(`There is no part ${unknown}. Choose from ${Object.keys(parts).join(", ")}.`);
for (const name of names) await parts[name]();
