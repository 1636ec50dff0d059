import { type HostedJob, timeLeft } from "../engine/base/job.ts";
import type { JobEntry, QueuedTask } from "../engine/workspace/entries.ts";
import { type ItemStore, timestamp } from "../engine/workspace/item-store.ts";
import { isActive, type JobItem, type JobProgress } from "./contract.ts";

export interface QueueHooks {
  /** Does the work, and says what came of it. */
  perform(task: QueuedTask, job: HostedJob): Promise<string>;
  /** The job has been cancelled or forgotten, so whatever it had begun can go. */
  abandon(task: QueuedTask): void;
  describe(error: unknown): string;
  onPause(): void;
  onProgress(progress: Omit<JobProgress, "frames">): void;
  onChange(): void;
}

const KEPT_FINISHED = 30;

/** Runs jobs one at a time, in order, and keeps their state in the workspace. */
export class Queue {
  private running: { id: string; stop: AbortController; ended: Promise<void> } | undefined;

  constructor(
    private readonly store: ItemStore<JobEntry>,
    private readonly hooks: QueueHooks,
  ) {
    // It may have been what brought the engine down, so it waits to be retried.
    for (const { id, state } of this.jobs) {
      if (state === "running")
        store.update(id, { state: "interrupted", outcome: "The engine stopped while this was running." });
    }
  }

  get jobs(): JobItem[] {
    return this.store.entries();
  }

  add(name: string, task: QueuedTask): void {
    const finished = this.jobs.filter((job) => !isActive(job));
    for (const job of finished.slice(0, -KEPT_FINISHED)) this.forget(job);
    this.store.create({ name, task, state: "queued", outcome: "" });
    this.advance();
  }

  retry(id: string): void {
    if (!["failed", "interrupted"].includes(this.store.read(id).state)) return;
    this.store.update(id, { state: "queued", outcome: "", created: timestamp() });
    this.advance();
  }

  /** Retries whichever job of this kind has stopped while working on `id`. */
  retryFor(id: string, kind: QueuedTask["kind"]): void {
    for (const job of this.jobs) if (job.task.id === id && job.task.kind === kind) this.retry(job.id);
  }

  /** Retries or adds the task, unless it is queued or running already. */
  ensure(name: string, task: QueuedTask): void {
    this.retryFor(task.id, task.kind);
    if (!this.jobs.some((job) => job.task.id === task.id && isActive(job))) this.add(name, task);
  }

  /** Takes effect at once, or at the running job's next pause. Resolves when the job has ended. */
  cancel(id: string): Promise<void> | undefined {
    if (this.running?.id === id) {
      this.running.stop.abort();
      return this.running.ended;
    }
    const job = this.store.read(id);
    if (job.state !== "done" && job.state !== "cancelled") this.finish(id, job.task, "cancelled", "");
    return undefined;
  }

  /** Cancels every job that works on the dataset, model, run or tuning `id`. */
  async cancelFor(id: string): Promise<void> {
    await Promise.all(this.jobs.filter(({ task }) => task.id === id).map((job) => this.cancel(job.id)));
  }

  clearFinished(): void {
    for (const job of this.jobs) if (!isActive(job)) this.forget(job);
  }

  /** Starts the next job unless one is running. */
  advance(): void {
    const next = this.running ? undefined : this.jobs.find(({ state }) => state === "queued");
    if (next) {
      this.store.update(next.id, { state: "running" });
      const stop = new AbortController();
      this.running = { id: next.id, stop, ended: Promise.resolve().then(() => this.run(next, stop.signal)) };
    }
    this.hooks.onChange();
  }

  private async run({ id, task }: JobItem, signal: AbortSignal): Promise<void> {
    const secondsLeft = timeLeft();
    const job: HostedJob = {
      signal,
      onPause: this.hooks.onPause,
      onProgress: (progress) =>
        this.hooks.onProgress({
          id,
          stage: progress.stage,
          share: progress.done / progress.total,
          secondsLeft: secondsLeft(progress),
        }),
    };
    const [state, outcome] = await this.hooks.perform(task, job).then(
      (words) => ["done", words] as const,
      (error: unknown) =>
        signal.aborted ? (["cancelled", ""] as const) : (["failed", this.hooks.describe(error)] as const),
    );
    this.running = undefined;
    this.finish(id, task, state, outcome);
  }

  private finish(id: string, task: QueuedTask, state: JobEntry["state"], outcome: string): void {
    if (this.store.has(id)) this.store.update(id, { state, outcome });
    if (state === "cancelled") this.hooks.abandon(task);
    this.advance();
  }

  private forget({ id, task }: JobItem): void {
    this.store.remove(id);
    this.hooks.abandon(task);
  }
}
