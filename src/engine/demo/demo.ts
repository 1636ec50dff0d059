import { join } from "node:path";
import { exportRun } from "../export/export.ts";
import { EXAMPLE_MODEL, readExample } from "../storage/examples.ts";
import type { Tuning } from "../tuning/manifest.ts";
import { type TuneJob, tune } from "../tuning/tune.ts";

export interface DemoOptions {
  /** The folder of the tuning. */
  out: string;
  overwrite?: boolean;
}

export interface Demo extends Tuning {
  /** The tuned run as VTK files. */
  exported: { path: string; files: string[] };
}

/** Tunes the bundled cavity on one window, and exports the tuned run. */
export async function demo({ out, overwrite }: DemoOptions, job: TuneJob = {}): Promise<Demo> {
  const { folder, steps } = readExample("cavity");
  const tuning = await tune(
    { dataset: folder, model: join(folder, EXAMPLE_MODEL), steps, trajectories: 1, out, overwrite },
    job,
  );
  const { path, files } = await exportRun(
    { run: tuning.path, out: join(tuning.path, "vtp"), overwrite },
    { signal: job.signal },
  );
  return { ...tuning, exported: { path, files } };
}
