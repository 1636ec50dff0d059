// How many threads are worth using. A kernel ends when its last chunk does, so a thread that loses its core to another
// program while it holds a chunk stops all the others for milliseconds, and a small kernel takes microseconds.

/** The waiting is judged over this long. */
const WINDOW_MS = 40;
/** A thread is let go when the caller waits for this share of the time. */
const MOST_WAITING = 0.25;
/** The time until one more is tried again. It doubles with each try that fails. */
const REST_MS = { least: 100, most: 3200 };

export class Crowding {
  /** The threads to use now, the caller included. */
  threads: number;
  private windowStart: number;
  private waitedMs = 0;
  private restMs = REST_MS.least;
  private changedAt = -Infinity;

  constructor(
    private readonly most: number,
    now: number,
  ) {
    this.threads = most;
    this.windowStart = now;
  }

  /** Call after each kernel, with the time for which the caller was held up by a helper, or without a core of its own. */
  note(heldUpMs: number, now: number): void {
    this.waitedMs += heldUpMs;
    const span = now - this.windowStart;
    if (span < WINDOW_MS) return;
    const sinceChange = now - this.changedAt;
    if (this.threads > 1 && this.waitedMs > MOST_WAITING * span) {
      this.restMs = sinceChange < REST_MS.most / 4 ? Math.min(REST_MS.most, 2 * this.restMs) : REST_MS.least;
      this.change(-1, now);
    } else if (this.threads < this.most && sinceChange > this.restMs) this.change(1, now);
    this.windowStart = now;
    this.waitedMs = 0;
  }

  private change(by: number, now: number): void {
    this.threads += by;
    this.changedAt = now;
  }
}
