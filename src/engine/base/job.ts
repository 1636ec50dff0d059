import { setImmediate as nextTurn } from "node:timers/promises";
import { withPauses } from "./pauses.ts";

export interface Progress {
  /** What is being done now, in words. */
  stage: string;
  /** Units of roughly equal work. `total` may change as a job learns more. */
  done: number;
  total: number;
}

/** How a caller watches and cancels long work. A cancelled job rejects with the signal's reason. */
export interface Job {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A job of one of our own hosts, which has requests to answer while a step runs. */
export interface HostedJob extends Job {
  /** Called between kernels. It must not wait for anything. */
  onPause?: () => void;
}

const REPORT_EVERY_MS = 50;

/** One cheap call per unit of work throttles progress, lets the event loop turn, and notices cancellation. */
export class Ticker {
  stage = "";
  done = 0;
  total = 0;
  /** The time that the host has spent on other things in the pauses of `during`. */
  private pausedMs = 0;
  private reportedAt = -Infinity;

  constructor(private readonly job: HostedJob) {
    job.signal?.throwIfAborted();
  }

  tick(): Promise<void> {
    this.done++;
    return this.report();
  }

  /** Reports progress and notices a cancel as `tick` does, without counting any work. */
  async report(): Promise<void> {
    this.job.signal?.throwIfAborted();
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS && this.done < this.total) return;
    this.job.onProgress?.({ stage: this.stage, done: this.done, total: Math.max(this.total, this.done) });
    await nextTurn();
    this.reportedAt = performance.now();
    this.job.signal?.throwIfAborted();
  }

  /** Runs work that cannot await, and stops it between two kernels if the job is cancelled. */
  during<T>(work: () => T): T {
    return withPauses(() => {
      if (this.job.onPause) {
        const before = performance.now();
        this.job.onPause();
        this.pausedMs += performance.now() - before;
      }
      this.job.signal?.throwIfAborted();
    }, work);
  }

  /** A clock for timing the job's own work, in seconds. */
  get seconds(): number {
    return (performance.now() - this.pausedMs) / 1000;
  }

  /** Takes work that turned out not to be needed off the total. */
  skip(units: number): void {
    this.total -= units;
  }
}

/** The first steps include compilation, so they say little about the rest. */
const WARM_UP_MS = 1000;

/** The seconds that a job has left at its pace so far, once that is known. */
export function timeLeft(): (progress: Progress) => number | null {
  let first: { at: number; done: number } | undefined;
  return ({ done, total }) => {
    const now = performance.now();
    first ??= { at: now, done };
    const elapsed = now - first.at;
    return elapsed > WARM_UP_MS && done > first.done ? ((elapsed / (done - first.done)) * (total - done)) / 1000 : null;
  };
}
