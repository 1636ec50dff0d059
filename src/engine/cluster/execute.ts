// The one executor of independent tasks: here, or as a Slurm job array.
import type { Ticker } from "../base/job.ts";
import type { ClusterTask, OnEnd } from "./batch.ts";
import { type ProcessOptions, runInProcesses } from "./processes.ts";
import type { Executor } from "./settings.ts";
import { runOnSlurm } from "./slurm.ts";

/** How tasks share this machine. */
type Sharing<T> =
  /** Few tasks that each fill all cores run in turn, on this thread. The first to fail ends them. */
  | { inTurn(task: T): Promise<void> }
  /** Many tasks that each do best on one core run side by side. One that fails is reported, and the others go on. */
  | (ProcessOptions & { onEnd: OnEnd });

/** `out` is the folder that the tasks share. */
export async function execute<T extends ClusterTask>(
  executor: Executor,
  tasks: T[],
  out: string,
  ticker: Ticker,
  sharing: Sharing<T>,
): Promise<void> {
  if (tasks.length === 0) return;
  if (executor === "slurm")
    await runOnSlurm(tasks, out, ticker, "inTurn" in sharing ? {} : { threads: 1, onEnd: sharing.onEnd });
  else if ("inTurn" in sharing) for (const task of tasks) await sharing.inTurn(task);
  else await runInProcesses(tasks, ticker, sharing);
}
