// Runs tasks side by side, each in one of a few processes. A task that crashes takes only its own process with it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { totalmem } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Ticker } from "../base/job.ts";
import { threadCount } from "../compute/pool.ts";
import {
  type ClusterTask,
  computeOfTasks,
  NODE_PROGRAM,
  type OnEnd,
  onEachLine,
  REPORT_MARK,
  SILENT_END,
  STREAM_MODE,
  type StreamReport,
  type StreamTask,
} from "./batch.ts";

export interface ProcessOptions {
  /** The memory that the largest task needs. */
  bytesEach: number;
  /** Gets the share of a task that is done. */
  onShare(index: number, share: number): void;
}

const POLL_MS = 100;
/** A process that has not ended this long after its input did is killed. */
const GRACE_MS = 700;
const MEMORY_SHARE = 0.75;

/** It ends with its input, and so with this process too, however that dies. */
class TaskProcess {
  private readonly child = spawn(process.execPath, [NODE_PROGRAM, STREAM_MODE], {
    stdio: ["pipe", "pipe", "ignore"],
    // In the desktop app, this program is Electron.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    windowsHide: true,
  });
  private readonly ended = once(this.child, "close").then(
    () => SILENT_END,
    (error: Error) => `Its process could not be started (${error.message}).`,
  );
  private onReport: (report: StreamReport) => void = () => {};

  constructor() {
    this.child.stdin.on("error", () => {});
    onEachLine(this.child.stdout, (line) => {
      if (line.startsWith(REPORT_MARK)) this.onReport(JSON.parse(line.slice(REPORT_MARK.length)));
    });
  }

  /** Gives the task's error, or null. */
  run(task: StreamTask, onShare: (share: number) => void): Promise<string | null> {
    this.child.stdin.write(`${JSON.stringify(task)}\n`);
    const reported = new Promise<string | null>((resolve) => {
      this.onReport = (report) => ("share" in report ? onShare(report.share) : resolve(report.error));
    });
    return Promise.race([reported, this.ended]);
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }
}

/** As many as there are threads, unless the memory would not hold them. */
export function processCount(tasks: number, bytesEach: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(tasks, threadCount(), Math.floor((MEMORY_SHARE * memory) / bytesEach)));
}

export async function runInProcesses(
  tasks: ClusterTask[],
  ticker: Ticker,
  { bytesEach, onShare, onEnd }: ProcessOptions & { onEnd: OnEnd },
): Promise<void> {
  const processes = Array.from({ length: processCount(tasks.length, bytesEach) }, () => new TaskProcess());
  const compute = { ...computeOfTasks(), threads: Math.floor(threadCount() / processes.length) };
  const waiting = [...tasks.keys()];
  let isOver = false;

  async function work(slot: number): Promise<void> {
    for (let index = waiting.shift(); index !== undefined; index = waiting.shift()) {
      const own = index;
      const error = await processes[slot].run({ compute, task: tasks[own] }, (share) => onShare(own, share));
      if (isOver) return;
      onEnd(own, error);
      if (error === null || waiting.length === 0) continue;
      // A failure may have left the process dead, or with its memory full.
      await processes[slot].close();
      if (isOver) return;
      processes[slot] = new TaskProcess();
    }
  }

  try {
    const finished = Promise.all(processes.map((_, slot) => work(slot))).then(() => true);
    while (!(await Promise.race([finished, sleep(POLL_MS, false)]))) await ticker.report();
  } finally {
    isOver = true;
    await Promise.all(processes.map((own) => own.close()));
  }
}
