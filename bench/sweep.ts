// Times a sweep of 24 runs on two cores against the same predictions in a row on one, and weighs its memory against a
// sweep of 96. Exits with 1 on a miss. It reads the memory from /proc, so it needs Linux.
// Usage: npm run bench -- sweep
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { configure, predict } from "../dist/engine/index.js";
import { reportMisses } from "./timing.ts";

const COMMAND = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const CASE = readFileSync(new URL("../resources/cases/baffle.yaml", import.meta.url), "utf8");
const HEIGHTS = [45, 75, 105, 135, 165, 195, 225, 255];
const [MOST_RATIO, MOST_GROWTH] = [0.6, 1.15];

const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));

/** That of a process and of all that it has started, in MB. */
function memoryOf(pid) {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))[1]) / 1000;
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (task) => readFileSync(`/proc/${pid}/task/${task}/children`, "latin1").match(/\d+/g) ?? [],
    );
    return children.reduce((sum, child) => sum + memoryOf(child), own);
  } catch {
    return 0;
  }
}

async function timedSweep(repeats) {
  const flags = [
    "--vary",
    `height=${HEIGHTS}`,
    "--repeats",
    String(repeats),
    "--threads",
    "2",
    "--out",
    join(folder, `sweep-${repeats}`),
  ];
  const startedAt = performance.now();
  const child = spawn(process.execPath, [COMMAND, "sweep", "baffle", ...flags], { stdio: "ignore" });
  let memory = 0;
  const watch = setInterval(() => {
    memory = Math.max(memory, memoryOf(child.pid));
  }, 500);
  const [status] = await once(child, "exit");
  clearInterval(watch);
  if (status !== 0) throw new Error(`The sweep ended with ${status}.`);
  return { seconds: (performance.now() - startedAt) / 1000, memory };
}

/** The seconds that `run` takes for all 24, one after another. */
async function inARow(run) {
  const startedAt = performance.now();
  for (const height of HEIGHTS) {
    writeFileSync(join(folder, "case.yaml"), CASE.replace(/height: \d+/, `height: ${height}`));
    for (const seed of [0, 1, 2]) await run(join(folder, "case.yaml"), seed, join(folder, "run"));
  }
  return (performance.now() - startedAt) / 1000;
}

// The sweep is a whole command, and the target compares it with whole commands. In one process, predictions are spared their start.
const commands = await inARow((path, seed, out) =>
  execFileSync(
    process.execPath,
    [COMMAND, "predict", path, "--seed", `${seed}`, "--threads", "1", "--out", out, "--overwrite"],
    { stdio: "ignore" },
  ),
);
configure({ threads: 1 });
const calls = await inARow((path, seed, out) => predict({ case: path, seed, out, overwrite: true }));
const [short, long] = [await timedSweep(3), await timedSweep(12)];
rmSync(folder, { recursive: true });

const [ratio, growth] = [short.seconds / commands, long.memory / short.memory];
console.log(
  `24 runs take ${short.seconds.toFixed(1)} s as a sweep, and ${commands.toFixed(1)} s as commands in a row: ${ratio.toFixed(2)} times. The target is ${MOST_RATIO}.`,
);
console.log(
  `In a row in one process they take ${calls.toFixed(1)} s, and the sweep ${(short.seconds / calls).toFixed(2)} times that.`,
);
console.log(
  `All processes peak at ${Math.round(short.memory)} MB with 24 runs, and at ${Math.round(long.memory)} MB with 96.`,
);
reportMisses([...(ratio > MOST_RATIO ? ["Time"] : []), ...(growth > MOST_GROWTH ? ["Memory"] : [])]);
