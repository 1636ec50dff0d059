// Runs the tasks that arrive on the input, one at a time. When the input ends, the task in hand is stopped.
import { firstCause, messageOf } from "../base/errors.ts";
import type { Progress } from "../base/job.ts";
import { onEachLine, REPORT_MARK, type StreamReport, type StreamTask } from "../cluster/batch.ts";
import { configure } from "../compute/configure.ts";
import { type AnyTask, runTask } from "./run-task.ts";

const stop = new AbortController();
const send = (report: StreamReport) => process.stdout.write(`${REPORT_MARK}${JSON.stringify(report)}\n`);
const onProgress = ({ done, total }: Progress) => send({ share: done / Math.max(1, total) });

// A terminal sends Ctrl-C to every process of a command, and it is for the first one to act on it.
process.on("SIGINT", () => {});
process.stdout.on("error", () => stop.abort());
process.stdin.on("end", () => stop.abort());
onEachLine(process.stdin, async (line) => {
  try {
    const { compute, task } = JSON.parse(line) as StreamTask<AnyTask>;
    configure(compute);
    await runTask(task, { signal: stop.signal, onProgress });
    send({ error: null });
  } catch (error) {
    send({ error: messageOf(firstCause(error)) });
  }
});
