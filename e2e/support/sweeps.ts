import { existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes a small tank of still water with the parameter depth, and gives its path. */
export function stillWater(folder, more = {}) {
  const fields = {
    units: "mm",
    size: [300, 500],
    parameters: { depth: 200 },
    fluid: [{ from: [0, 0], to: [300, "depth"] }],
    gauges: { wall: "force:right" },
    duration: 0.4,
    ...more,
  };
  writeFileSync(join(folder, "still.yaml"), JSON.stringify(fields));
  return join(folder, "still.yaml");
}

/** When each finished run of a sweep was written, by its name. */
export function finishedRuns(out) {
  const names = existsSync(join(out, "runs")) ? readdirSync(join(out, "runs")) : [];
  const times = names.map((name) => [
    name,
    statSync(join(out, "runs", name, "result.json"), { throwIfNoEntry: false })?.mtimeMs,
  ]);
  return Object.fromEntries(times.filter(([, time]) => time));
}
