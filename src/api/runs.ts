// Orders runs, makes them, and opens their frames, while they are being made too.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { kindOf, runAt } from "../engine/info/kinds.ts";
import { plannedFrames, storedFrames, type WindowFrames } from "../engine/rollout/frames.ts";
import { costOf, type Plan } from "../engine/rollout/plan.ts";
import type { Recording } from "../engine/rollout/recording.ts";
import { runFolder, writeRun } from "../engine/rollout/rollout.ts";
import { describeRelaxation, type Relaxation } from "../engine/sph/relaxation.ts";
import type { PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import type { Queue } from "./queue.ts";
import { type RunFrames, Windows } from "./windows.ts";

const keyOf = (plan: Plan, relaxation: Relaxation) => JSON.stringify([plan.identity, describeRelaxation(relaxation)]);

export class Runs implements RunFrames {
  private live: { id: string; recording: Recording } | undefined;
  readonly windows: Windows;

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
  ) {
    this.windows = new Windows(workspace, this);
  }

  /** The frames that each window of the run being made has so far. */
  get liveFrames(): number[] {
    return this.live?.recording.windows.map(({ length }) => length) ?? [];
  }

  /** Returns the id of each run, and queues those that the workspace does not have yet. */
  async order(request: PlanRequest, relaxations: Relaxation[]): Promise<string[]> {
    const { run: store } = this.workspace;
    const plan = await this.workspace.plan(request);
    const { split, steps, windows, identity } = plan;
    return relaxations.map((relaxation) => {
      const key = keyOf(plan, relaxation);
      const entries = store.entries();
      const same = entries.find(({ order }) => order?.key === key);
      if (same) {
        this.queue.retryFor(same.id, "rollout");
        return same.id;
      }
      const setting = relaxation.loops === 0 ? "Plain" : describeRelaxation(relaxation).replace(/, β = 0(?=,|$)/, "");
      const title = identity.guard === undefined ? setting : `${setting}, ${identity.guard ? "with" : "no"} guard`;
      let name = title;
      for (let copy = 2; entries.some((entry) => entry.name === name); copy++) name = `${title} (${copy})`;
      const outline = {
        dataFingerprint: identity.dataset,
        split,
        steps,
        inputFrames: plan.model.spec.history,
        relaxation,
        windows,
        extrapolate: identity.extrapolate,
        guard: identity.guard,
      };
      const id = store.create({
        name,
        order: { datasetId: request.datasetId, modelId: request.modelId, key, outline },
      });
      this.queue.add(`Rollout: ${name}`, { kind: "rollout", id });
      return id;
    });
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const { plan, relaxation } = await this.planOf(id);
    const path = this.workspace.run.folder(id);
    // An engine that crashed leaves its half-written files under the process id that this one has too.
    for (const name of readdirSync(path))
      if (name.startsWith(".partial-")) rmSync(join(path, name), { recursive: true });
    const ticker = new Ticker(job);
    ticker.stage = "Rolling out";
    ticker.total = costOf(plan);
    using folder = runFolder(plan, relaxation, path, true);
    const onRecording = (recording: Recording) => {
      this.live = { id, recording };
    };
    try {
      return (await writeRun(plan, { relaxation, detail: { sinkhornEvery: 1 }, onRecording }, folder, ticker)).verdict
        .text;
    } finally {
      this.live = undefined;
      this.windows.close(id);
    }
  }

  /** Removes a run that was ordered and never finished. */
  abandon(id: string): void {
    if (this.workspace.run.entries().some((entry) => entry.id === id) && !this.isMade(id)) this.remove(id);
  }

  remove(id: string): void {
    this.windows.close(id);
    this.workspace.run.remove(id);
  }

  async framesOf(id: string, window: number): Promise<WindowFrames> {
    const source = this.isMade(id) ? await runAt(this.workspace.run.contents(id)) : (await this.planOf(id)).plan;
    if (window >= source.windows.length)
      throw new InputError(undefined, `This run has no window ${window}.`, "Choose an earlier one.");
    const recording = () => (this.live?.id === id ? this.live.recording : undefined);
    return "kind" in source ? storedFrames(source, window) : plannedFrames(source, window, recording);
  }

  isMade(id: string): boolean {
    const { run } = this.workspace;
    return !run.read(id).order || kindOf(run.folder(id)) !== undefined;
  }

  private async planOf(id: string): Promise<{ plan: Plan; relaxation: Relaxation }> {
    const { order } = this.workspace.run.read(id);
    if (!order) throw new Error(`The run ${id} has no order.`);
    const { split, steps, windows, relaxation, extrapolate, guard } = order.outline;
    const plan = await this.workspace.plan({
      ...order,
      split,
      steps,
      extrapolate,
      guard,
      trajectories: windows.length,
    });
    if (keyOf(plan, relaxation) !== order.key) {
      throw new InputError(
        undefined,
        "The dataset or the model has changed since this run was ordered.",
        "Start a new rollout.",
      );
    }
    return { plan, relaxation };
  }
}
