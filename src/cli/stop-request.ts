// How the program's thread learns that it was asked to stop.
import { parentPort, workerData } from "node:worker_threads";
import type { HostedJob } from "../engine/base/job.ts";

export const STOP = { notAsked: 0, asked: 1, noticed: 2 };

type Terminal = Pick<NodeJS.WriteStream, "isTTY" | "columns">;

/** What the supervisor gives the program. `state` holds one of `STOP`. */
export interface Supervision {
  state: Int32Array;
  stdout: Terminal;
  stderr: Terminal;
}

/** Gives this thread's streams the terminal's traits. Returns what every job takes, so that it also stops between two kernels. */
export function supervisedJob(): Required<Pick<HostedJob, "signal" | "onPause">> {
  const { state, stdout, stderr } = workerData as Supervision;
  Object.assign(process.stdout, stdout);
  Object.assign(process.stderr, stderr);
  const interruption = new AbortController();
  const onPause = () => {
    if (Atomics.compareExchange(state, 0, STOP.asked, STOP.noticed) === STOP.asked) interruption.abort();
  };
  parentPort?.on("message", onPause).unref();
  return { signal: interruption.signal, onPause };
}
