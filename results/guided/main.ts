// Measures the guided model, and rewrites each table of results/guided/README.md as it finishes. It goes on from where it
// was stopped. Usage: npm run results -- guided [--work FOLDER --threads N --cavity DATASET --checkpoint MODEL NAME…]
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { fromRoot } from "../command.ts";
import { replaceTable } from "../page.ts";
import { SECTIONS } from "./sections.ts";

const text = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { work: { ...text, default: "runs/guided" }, threads: text, cavity: text, checkpoint: text },
});
const names = positionals.length > 0 ? positionals : Object.keys(SECTIONS);
const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`There is no table ${unknown}. Choose from ${Object.keys(SECTIONS).join(", ")}.`);

for (const name of names) {
  const rows = await SECTIONS[name]({ ...values, work: resolve(values.work) });
  replaceTable(fromRoot("results/guided/README.md"), name, rows);
}
