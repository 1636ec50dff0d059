// Node notices Ctrl-C only between two turns of the main thread, and a large step takes many seconds. So the program runs in
// a worker, and this thread only waits for signals.
import { SHARE_ENV, Worker } from "node:worker_threads";
import { STOP, type Supervision } from "./stop-request.ts";

/** Work that has not noticed a stop by then is ended. What it leaves is removed by the next job in its folder, as after a power cut. */
const GRACE_MS = 1200;

const state = new Int32Array(new SharedArrayBuffer(4));
const terminalOf = ({ isTTY, columns }: NodeJS.WriteStream) => ({ isTTY, columns });
const workerData: Supervision = { state, stdout: terminalOf(process.stdout), stderr: terminalOf(process.stderr) };
const worker = new Worker(new URL("bundle/program.js", import.meta.url), {
  argv: process.argv.slice(2),
  env: SHARE_ENV,
  workerData,
});
worker.on("exit", (code) => {
  process.exitCode = code;
});

function stop(): void {
  if (Atomics.compareExchange(state, 0, STOP.notAsked, STOP.asked) !== STOP.notAsked) return;
  worker.postMessage("stop");
  setTimeout(() => {
    if (Atomics.load(state, 0) === STOP.noticed) return;
    process.stderr.write("Stopped.\n");
    process.exit(1);
  }, GRACE_MS).unref();
}

// The first signal stops the job cleanly, and a second Ctrl-C ends the process. A hangup, as when SSH drops, and a
// termination may each arrive twice: from the system, and from the process that started this one.
process.once("SIGINT", stop);
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, stop);

// A reader such as `head` may leave early, and so may the terminal.
for (const name of ["stdout", "stderr"] as const) {
  process[name].on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
    worker[name].resume();
  });
}
