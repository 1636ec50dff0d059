// How other processes get their tasks, and say how each ended: a job array through a folder, and one of this machine through its streams.
import { fileURLToPath } from "node:url";
import { matrixProduct } from "../compute/addon.ts";
import type { ComputeOptions } from "../compute/configure.ts";
import { wantedDevice } from "../compute/device.ts";

/** The built file, wherever this one is run from. */
export const NODE_PROGRAM = fileURLToPath(new URL("../../../dist/engine/cluster-node/main.js", import.meta.url));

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

export const computeOfTasks = (): ComputeOptions => ({ device: wantedDevice(), matrixProduct: matrixProduct() });

/** Gets the place of a task that has ended, and its error or null. */
export type OnEnd = (index: number, error: string | null) => void;
export const SILENT_END = "It ended without a word, as when it is killed or runs out of memory.";

/** With this argument, the program takes a `StreamTask` from each line of its input, and prints marked `StreamReport`s. */
export const STREAM_MODE = "stream";
export const REPORT_MARK = "report ";
export interface StreamTask<T extends ClusterTask = ClusterTask> {
  compute: ComputeOptions;
  task: T;
}
export type StreamReport = { share: number } | { error: string | null };

export function onEachLine(stream: NodeJS.ReadableStream, take: (line: string) => void): void {
  let rest = "";
  stream.setEncoding("utf8").on("data", (text: string) => {
    const lines = (rest + text).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) take(line);
  });
}
