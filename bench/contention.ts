// Times the solver on one thread and on all, while other processes keep the cores busy. Exits with 1 if all
// threads are much slower than one. Usage: npm run bench -- contention
import { spawn } from "node:child_process";
import { Ticker } from "../dist/engine/base/job.js";
import { median } from "../dist/engine/base/lists.js";
import { setThreadCount, threadCount } from "../dist/engine/compute/pool.js";
import { caseText } from "../dist/engine/formats/case/bundled.js";
import { parseFamily } from "../dist/engine/formats/case/family.js";
import { setUp, startRun } from "../dist/engine/simulation/setup.js";
import { table } from "../src/cli/report-text.ts";
import { ms, reportMisses } from "./timing.ts";

const MOST_SLOWDOWN = 1.3;
const ROUNDS = 3;
const ROUND_MS = 2500;

const cores = threadCount();
using solver = await startRun(setUp(parseFamily("tank", caseText("tank")).usual), "bench", new Ticker({}));
const start = solver.snapshot();

function msPerStep(threads) {
  setThreadCount(threads);
  const startedAt = performance.now();
  let steps = 0;
  for (; performance.now() - startedAt < ROUND_MS; steps += 100) {
    solver.restore(start);
    solver.advance(100);
  }
  return (performance.now() - startedAt) / steps;
}

if (process.argv[2] === "--rival") for (;;) msPerStep(cores);

const busy = (count) => new Array(count).fill(["--eval", "for (;;);"]);
const OTHER_WORK = {
  Nothing: [],
  "Half the cores busy": busy(Math.ceil(cores / 2)),
  "All cores busy": busy(cores),
  "The same simulation, on all threads": [[...process.execArgv, process.argv[1], "--rival"]],
};

const rows = [["Beside it", "1 thread, ms", `${cores} threads, ms`, "Ratio"]];
const missed = [];
for (const [name, commands] of Object.entries(OTHER_WORK)) {
  const others = commands.map((args) => spawn(process.execPath, args));
  msPerStep(cores);
  const rounds = Array.from({ length: ROUNDS }, () => [msPerStep(1), msPerStep(cores)]);
  for (const other of others) other.kill();
  const [alone, shared] = [0, 1].map((k) => median(rounds.map((round) => round[k])));
  rows.push([name, ms(alone), ms(shared), (shared / alone).toFixed(2)]);
  if (shared > MOST_SLOWDOWN * alone) missed.push(name);
}
console.log(`\nA step of the solver on the tank:\n\n${table(rows, true)}\n\nThe target is at most ${MOST_SLOWDOWN}.`);
reportMisses(missed);
