import { SingleBar } from "cli-progress";
import type { Progress } from "../engine/index.ts";

/** How often a log that is not a terminal gets a line. */
const LOG_EVERY_MS = 5000;
/** The first steps include compilation, so they say little about the rest. */
const WARM_UP_MS = 1000;

function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

/** A bar with the time left, on stderr. */
export class ProgressDisplay implements Disposable {
  private bar: SingleBar | undefined;
  private first: { at: number; done: number } | undefined;
  private loggedAt = -Infinity;

  readonly update = ({ stage, done, total }: Progress): void => {
    const now = performance.now();
    this.first ??= { at: now, done };
    const elapsed = now - this.first.at;
    const known = elapsed > WARM_UP_MS && done > this.first.done;
    const left = known
      ? `, ${formatDuration(((elapsed / (done - this.first.done)) * (total - done)) / 1000)} left`
      : "";
    const status = `${Math.floor((100 * done) / total)}%${left}  ${stage}`;
    if (process.stderr.isTTY) {
      if (!this.bar) {
        const look = { format: "{bar} {status}", barsize: 24, barCompleteChar: "█", barIncompleteChar: "░" };
        this.bar = new SingleBar({
          ...look,
          stream: process.stderr,
          clearOnComplete: true,
          linewrap: true,
          gracefulExit: false,
        });
        this.bar.start(total, done, { status });
      }
      this.bar.setTotal(total);
      this.bar.update(done, { status });
    } else if (now - this.loggedAt > LOG_EVERY_MS) {
      this.loggedAt = now;
      process.stderr.write(`${status}\n`);
    }
  };

  /** A line that stays, above the bar. */
  log(line: string): void {
    this[Symbol.dispose]();
    process.stderr.write(`${line}\n`);
  }

  [Symbol.dispose](): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
