// What the desktop does while jobs run: it stays awake, shows their progress, asks before it closes, and says when they end.

import { type BrowserWindow, dialog, Notification, powerSaveBlocker } from "electron";
import { type EngineEvent, isActive, type JobItem } from "../api/contract.ts";
import { bringForward } from "./window.ts";

/** The values of `setProgressBar` for no bar, and for one without a share. */
const BAR = { none: -1, busy: 2 };
const ENDINGS: Partial<Record<JobItem["state"], string>> = {
  done: "Finished",
  failed: "Failed",
  interrupted: "Interrupted",
};
const [KEEP, CLOSE] = [0, 1];

export class LongWork {
  private active: JobItem[] = [];
  private blocker: number | undefined;
  private closing: "no" | "asking" | "yes" = "no";
  /** One that nothing refers to may be collected, and then no longer answers a click. */
  private notice: Notification | undefined;

  constructor(private readonly window: BrowserWindow) {
    window.on("close", (event) => {
      if (this.active.length === 0 || this.closing === "yes") return;
      event.preventDefault();
      if (this.closing === "no") void this.ask();
    });
  }

  see(event: EngineEvent): void {
    if (this.window.isDestroyed()) return;
    if (event.event === "workspace") this.follow(event.state.jobs);
    else if (event.event === "crashed")
      this.follow(this.active.map((job) => ({ ...job, state: "interrupted", outcome: "The engine stopped." })));
    else if (this.active.length > 0) this.window.setProgressBar(event.progress.share);
  }

  private follow(jobs: JobItem[]): void {
    const ended = jobs.filter((job) => !isActive(job) && this.active.some(({ id }) => id === job.id));
    const wasIdle = this.active.length === 0;
    this.active = jobs.filter(isActive);
    if (this.active.length > 0) {
      // The screen may still turn off.
      this.blocker ??= powerSaveBlocker.start("prevent-app-suspension");
      if (wasIdle || ended.length > 0) this.window.setProgressBar(BAR.busy);
    } else if (this.blocker !== undefined) {
      powerSaveBlocker.stop(this.blocker);
      this.blocker = undefined;
      this.window.setProgressBar(BAR.none);
    }
    // A queue of jobs gets one notice, unless one of them goes wrong.
    const told = ended.find(({ state }) => state === "failed") ?? (this.active.length === 0 ? ended.at(-1) : undefined);
    if (told) this.notify(told);
  }

  /** Whoever looks at the window sees its own notice. */
  private notify({ name, state, outcome }: JobItem): void {
    if (!ENDINGS[state] || this.window.isFocused() || !Notification.isSupported()) return;
    // Linux's notices take markup.
    const body = process.platform === "linux" ? outcome.replaceAll("&", "&amp;").replaceAll("<", "&lt;") : outcome;
    this.notice = new Notification({ title: `${ENDINGS[state]}: ${name}`, body });
    this.notice.on("click", () => bringForward(this.window));
    this.notice.show();
  }

  private async ask(): Promise<void> {
    this.closing = "asking";
    const { length, 0: first } = this.active;
    const { response } = await dialog.showMessageBox(this.window, {
      type: "question",
      message: length === 1 ? `“${first.name}” has not finished.` : `${length} jobs have not finished.`,
      detail:
        "Closing stops the work. You can resume it under Jobs at the next start, and a training, a tuning, a sweep or a simulation goes on from what it has saved.",
      buttons: ["Keep working", "Stop and close"],
      defaultId: KEEP,
      cancelId: KEEP,
    });
    this.closing = response === CLOSE ? "yes" : "no";
    if (response === CLOSE) this.window.close();
  }
}
