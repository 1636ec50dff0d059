import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { box, flowIn, lattice, writeDataset } from "../test/synthetic.ts";

/**
 * Runs a job of job.js on a periodic, jittered lattice of `cells`. It is at rest unless it is `restless`. Returns the
 * job's facts, and its peak resident bytes after a quarter of it (`early`) and after all of it (`late`).
 */
export async function measureJob(job, { cells, frames: length, restless = false, ...order }) {
  const folder = mkdtempSync(join(tmpdir(), "neural-sph-"));
  try {
    const dx = 0.025;
    const frames = Array.from({ length }, (_, k) => lattice(cells, dx, 0.1, restless ? k : 0));
    const types = new Int32Array(frames[0].length / cells.length);
    const flow = flowIn(box(cells.map((count) => count * dx)), dx);
    const data = await writeDataset(join(folder, "data"), flow, [{ types, frames }]);
    const input = serialize({ job, data, out: join(folder, "out"), ...order });
    const script = fileURLToPath(new URL("job.js", import.meta.url));
    return JSON.parse(execFileSync(process.execPath, [script], { input }).toString());
  } finally {
    rmSync(folder, { recursive: true });
  }
}
