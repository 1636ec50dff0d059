// The solver's runs of those scenes. Each is kept in a file, so that a stopped command goes on.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ticker } from "../../src/engine/base/job.ts";
import type { Setup } from "../../src/engine/simulation/setup.ts";
import { framesOfRun } from "../../src/engine/simulation/trajectory.ts";

export const frameCount = ({ case: given, frameTime }: Setup) => Math.round((given.duration ?? 0) / frameTime) + 1;

/** Runs 0 and 1 of a scene start from other particles. */
export async function solverRun(folder: string, setup: Setup, run: number): Promise<Float32Array[]> {
  const key = createHash("sha256").update(JSON.stringify(setup.case)).digest("hex").slice(0, 16);
  const path = join(folder, "solver", `${key}-${run}.f32`);
  const frames = frameCount(setup);
  if (!existsSync(path)) {
    const made = await framesOfRun(setup, `run ${run}`, frames, new Ticker({}));
    mkdirSync(join(folder, "solver"), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, Buffer.concat(made.map(({ buffer }) => Buffer.from(buffer))));
    renameSync(`${path}.${process.pid}`, path);
  }
  const all = new Float32Array(new Uint8Array(readFileSync(path)).buffer);
  const length = all.length / frames;
  return Array.from({ length: frames }, (_, k) => all.subarray(k * length, (k + 1) * length));
}
