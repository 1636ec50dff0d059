import { Worker } from "node:worker_threads";
import { messageOf } from "../engine/base/errors.ts";
import type { ComputeOptions } from "../engine/compute/configure.ts";
import { prepareTensorFlow } from "../engine/compute/tensorflow-environment.ts";
import { lockWorkspace } from "../engine/workspace/location.ts";
import type { EngineEvent, Message, Reply } from "./contract.ts";

export { defaultWorkspace } from "../engine/workspace/location.ts";

export interface EngineOptions {
  workspace: string;
  compute?: ComputeOptions;
}

/** An engine that dies this many times in a row, each time within seconds of starting, is left dead. */
const MOST_EARLY_CRASHES = 3;
const EARLY_MS = 5000;

/** Runs the engine's worker, relays its messages, and starts it again when it crashes. */
export class EngineHost {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private readonly unlock: () => void;
  private lastId = 0;
  private earlyCrashes = 0;
  private lastCause = "";

  constructor(
    private readonly script: string | URL,
    private readonly options: EngineOptions,
    private readonly onEvent: (event: EngineEvent) => void,
  ) {
    this.unlock = lockWorkspace(options.workspace);
    this.start();
  }

  /** Never rejects: an error would lose all but its message on its way to an interface. */
  request(method: unknown, params: unknown): Promise<Reply> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      if (!this.worker) return resolve({ id, error: `The engine is not running: ${this.lastCause}` });
      this.waiting.set(id, resolve);
      this.worker.postMessage({ id, method: typeof method === "string" ? method : "", params });
    });
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
    this.unlock();
  }

  private start(): void {
    const startedAt = performance.now();
    prepareTensorFlow();
    const worker = new Worker(this.script, { workerData: this.options, execArgv: [] });
    let cause = "its thread ended";
    this.worker = worker;
    worker.on("error", (error) => {
      cause = messageOf(error);
    });
    worker.on("message", (message: Message) => {
      if ("event" in message) return this.onEvent(message);
      this.waiting.get(message.id)?.(message);
      this.waiting.delete(message.id);
    });
    worker.on("exit", () => {
      for (const [id, resolve] of this.waiting) resolve({ id, error: `The engine stopped: ${cause}.` });
      this.waiting.clear();
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.lastCause = cause;
      this.earlyCrashes = performance.now() - startedAt < EARLY_MS ? this.earlyCrashes + 1 : 0;
      const restarting = this.earlyCrashes < MOST_EARLY_CRASHES;
      if (restarting) this.start();
      this.onEvent({ event: "crashed", cause, restarting });
    });
  }
}
