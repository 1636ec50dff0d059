import { SingleBar } from "cli-progress";
import { type Progress, timeLeft } from "../engine/base/job.ts";
import { duration } from "../engine/base/text.ts";
import { withFlags } from "./flags.ts";
import { printable } from "./report-text.ts";

/** How often a log that is not a terminal gets a line. */
const LOG_EVERY_MS = 5000;

/** A bar with the time left, on stderr. */
export class ProgressDisplay implements Disposable {
  private bar: SingleBar | undefined;
  private readonly timeLeft = timeLeft();
  private readonly warned = new Set<string>();
  private loggedAt = -Infinity;

  readonly update = ({ stage, done, total }: Progress): void => {
    const now = performance.now();
    const seconds = this.timeLeft({ stage, done, total });
    const left = seconds === null ? "" : `, ${duration(seconds)} left`;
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

  /** Says each thing once. */
  warn(warnings: string[]): void {
    for (const warning of warnings.filter((text) => !this.warned.has(text))) {
      this.warned.add(warning);
      this.log(printable(`Warning: ${withFlags(warning)}`));
    }
  }

  [Symbol.dispose](): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
