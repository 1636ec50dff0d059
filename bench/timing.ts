import { Bench } from "tinybench";

export function medianMs(work, iterations) {
  const bench = new Bench({ time: 1000, iterations, warmupTime: 300, warmupIterations: 1, throws: true });
  return bench.add("work", work).runSync()[0].result.latency.p50;
}

export const ms = (value) => value.toFixed(value < 10 ? 2 : value < 100 ? 1 : 0);

export function reportMisses(missed) {
  if (missed.length === 0) return;
  console.log(`Missed: ${missed.join(", ")}`);
  process.exitCode = 1;
}
