import { setImmediate as nextTurn } from "node:timers/promises";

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

const REPORT_EVERY_MS = 50;

/** One cheap call per unit of work throttles progress, lets the event loop turn, and notices cancellation. */
export class Ticker {
  stage = "";
  done = 0;
  total = 0;
  private reportedAt = -Infinity;

  constructor(private readonly job: Job) {
    job.signal?.throwIfAborted();
  }

  async tick(): Promise<void> {
    this.done++;
    this.job.signal?.throwIfAborted();
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS && this.done < this.total) return;
    this.job.onProgress?.({ stage: this.stage, done: this.done, total: Math.max(this.total, this.done) });
    await nextTurn();
    this.reportedAt = performance.now();
    this.job.signal?.throwIfAborted();
  }

  /** Takes work that turned out not to be needed off the total. */
  skip(units: number): void {
    this.total -= units;
  }
}
