// The folder through which a job array gets its tasks, and says how each ended.
import type { ComputeOptions } from "../compute/configure.ts";
import type { Task } from "./task.ts";

export const BATCH_FILE = "tasks.json";

export interface Batch {
  version: string;
  compute: ComputeOptions;
  tasks: Task[];
}

/** A task that was killed leaves none. */
export interface Outcome {
  error: string | null;
}

export const outcomeFile = (index: number) => `${index}.json`;
