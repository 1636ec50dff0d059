import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Bench } from "tinybench";

export function medianMs(work, iterations) {
  const bench = new Bench({ time: 1000, iterations, warmupTime: 300, warmupIterations: 1, throws: true });
  return bench.add("work", work).runSync()[0].result.latency.p50;
}

export const ms = (value) => value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);

/** Runs a job of memory.ts in a process of its own. */
export function peakMemory(job) {
  const script = fileURLToPath(new URL("memory.ts", import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [...process.execArgv, script, job], { encoding: "utf8" }));
}

export function reportMisses(missed) {
  if (missed.length === 0) return;
  console.log(`Missed: ${missed.join(", ")}`);
  process.exitCode = 1;
}
