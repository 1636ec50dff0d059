// What each element of a job array runs, in its batch's folder.
import { readFileSync } from "node:fs";
import { configure } from "../compute/configure.ts";
import { firstCause, messageOf } from "../errors.ts";
import { writeJsonAtomically } from "../formats/staging.ts";
import { VERSION } from "../version.ts";
import { BATCH_FILE, type Batch, type Outcome, outcomeFile } from "./batch.ts";
import { runTask } from "./task.ts";

const index = Number(process.env.SLURM_ARRAY_TASK_ID);
// Slurm sends this at a time limit or a cancel, which leaves a training the time to save itself.
const stop = new AbortController();
process.once("SIGTERM", () => stop.abort(new Error("It was cancelled, or reached its time limit.")));

const outcome: Outcome = { error: null };
try {
  const { version, compute, tasks } = JSON.parse(readFileSync(BATCH_FILE, "utf8")) as Batch;
  if (version !== VERSION) throw new Error(`This node has Neural SPH ${VERSION}, and the tasks are for ${version}.`);
  configure(compute);
  await runTask(tasks[index], { signal: stop.signal });
} catch (error) {
  outcome.error = messageOf(firstCause(error));
  process.exitCode = 1;
}
writeJsonAtomically(".", outcomeFile(index), outcome);
