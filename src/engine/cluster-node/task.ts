// What each element of a job array runs, in its batch's folder.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { firstCause, messageOf } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { BATCH_FILE, type Batch, type Outcome, outcomeFile } from "../cluster/batch.ts";
import { configure } from "../compute/configure.ts";
import { writeJsonAtomically } from "../storage/staging.ts";
import { type AnyTask, runTask } from "./run-task.ts";

const index = Number(process.env.SLURM_ARRAY_TASK_ID);
// Slurm sends this at a time limit or a cancel, which leaves a training the time to save itself.
const stop = new AbortController();
process.on("SIGTERM", () => stop.abort(new Error("It was cancelled, or reached its time limit.")));

function filesIn(folder: string | undefined): string[] {
  if (!folder) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^(\.|slurm$)/.test(name));
  return entries.flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name),
  );
}

// A task that was requeued has already reported that it was stopped.
rmSync(outcomeFile(index), { force: true });
const outcome: Outcome = { error: null, files: [] };
try {
  const { version, compute, tasks } = JSON.parse(readFileSync(BATCH_FILE, "utf8")) as Batch<AnyTask>;
  if (version !== VERSION) throw new Error(`This node has Neural SPH ${VERSION}, and the tasks are for ${version}.`);
  configure({ ...compute, threads: Number(process.env.SLURM_CPUS_PER_TASK) || undefined });
  const task = tasks[index];
  await runTask(task, { signal: stop.signal });
  outcome.files = filesIn(task.options.out);
} catch (error) {
  outcome.error = messageOf(firstCause(error));
  process.exitCode = 1;
}
writeJsonAtomically(".", outcomeFile(index), outcome);
