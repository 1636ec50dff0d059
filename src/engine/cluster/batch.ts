// The folder through which a job array gets its tasks, and says how each ended.
import type { ComputeOptions } from "../compute/configure.ts";

export const BATCH_FILE = "tasks.json";

/** Plain data, with absolute paths. `name` is for messages. */
export interface ClusterTask<Kind extends string = string, Options = unknown> {
  name: string;
  kind: Kind;
  options: Options;
}

export interface Batch<T extends ClusterTask = ClusterTask> {
  version: string;
  compute: ComputeOptions;
  tasks: T[];
}

/** A task that was killed leaves none. */
export interface Outcome {
  error: string | null;
}

export const outcomeFile = (index: number) => `${index}.json`;
