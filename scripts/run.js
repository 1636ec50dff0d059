// The npm scripts that take a name: the tests, the benchmarks and the results. The other arguments go to what is named.
// Usage: node scripts/run.js test|bench|results [NAME] [ARGUMENTS…]

import { spawnSync } from "node:child_process";
import { binOf } from "./package-bin.js";

const BENCHMARKS =
  "liquid motion geometry sweep solver training scaling pressure prediction contention large-prediction large app";
const script = (path) => [[binOf("tsx"), path]];
const vitest = (project) => [binOf("vitest"), "run", "--project", project];
const playwright = (flag) => [binOf("@playwright/test", "playwright"), "test", flag, "@long"];

/** Each is a list of commands for Node. The one without a name is the default. */
const JOBS = {
  test: {
    "": [vitest("main"), playwright("--grep-invert")],
    release: [vitest("release"), playwright("--grep")],
    platforms: [vitest("platforms")],
  },
  bench: {
    "": script("bench/main.ts"),
    ...Object.fromEntries(BENCHMARKS.split(" ").map((name) => [name, script(`bench/${name}.ts`)])),
  },
  results: {
    paper: script("results/main.ts"),
    liquid: script("results/liquid/main.ts"),
    guided: script("results/guided/main.ts"),
    prediction: script("results/prediction/main.ts"),
    "sweep-order": script("results/sweep-order.ts"),
    validation: script("validation/water.ts"),
    solver: script("validation/main.ts"),
    examples: script("scripts/make-examples.js"),
    tanker: script("scripts/make-tanker.js"),
  },
};

const [kind, ...given] = process.argv.slice(2);
const jobs = JOBS[kind];
const [commands, rest] = Object.hasOwn(jobs, given[0] ?? "")
  ? [jobs[given[0] ?? ""], given.slice(1)]
  : [jobs[""], given];
if (!commands) {
  console.error(`Say which, as in npm run ${kind} -- NAME. There are ${Object.keys(jobs).join(", ")}.`);
  process.exit(2);
}
for (const command of commands) {
  const { status } = spawnSync(process.execPath, [...command, ...(command === commands.at(-1) ? rest : [])], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}
