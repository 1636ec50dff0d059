// The folder through which a job array gets its tasks, and says how each ended.
import type { ComputeOptions } from "../compute/configure.ts";

export const BATCH_FILE = "tasks.json";

/** Plain data, with absolute paths. `name` is for messages. */
export interface ClusterTask<Kind extends string = string, Options extends { out?: string } = { out?: string }> {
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
  /** What it wrote, which a network file system may show later than this. */
  files: string[];
}

export const outcomeFile = (index: number) => `${index}.json`;
