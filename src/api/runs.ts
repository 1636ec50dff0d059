// Orders runs, makes them, and opens their frames, while they are being made too.

import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { InputError } from "../engine/base/errors.ts";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { kindOf, runAt } from "../engine/info/kinds.ts";
import { growingFrames, plannedWindow, storedFrames, type WindowFrames } from "../engine/rollout/frames.ts";
import { costOf, type Plan } from "../engine/rollout/plan.ts";
import type { Recording } from "../engine/rollout/recording.ts";
import { runFolder, writeRun } from "../engine/rollout/rollout.ts";
import { describeRelaxation, type Relaxation, relaxationWarnings } from "../engine/sph/relaxation.ts";
import { discardUnfinished } from "../engine/storage/commit.ts";
import type { PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import { rolloutNames, settingName } from "./names.ts";
import type { Predictions } from "./predictions.ts";
import type { Queue } from "./queue.ts";
import { type RunFrames, Windows } from "./windows.ts";

const keyOf = (plan: Plan, relaxation: Relaxation) => JSON.stringify([plan.identity, describeRelaxation(relaxation)]);

type Opener = Parameters<typeof growingFrames>[0];

export class Runs implements RunFrames {
  private live: { id: string; recording: Recording; open?: Opener } | undefined;
  readonly windows: Windows;

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly predictions: Predictions,
    trialFrames: ConstructorParameters<typeof Windows>[2],
  ) {
    this.windows = new Windows(workspace, this, trialFrames);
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
      const same = store.entries().find(({ order }) => order?.key === key);
      if (same) {
        this.queue.retryFor(same.id, "rollout");
        return same.id;
      }
      const setting = settingName(relaxation, identity.guard);
      const [model, dataset] = [
        this.workspace.model.read(request.modelId),
        this.workspace.dataset.read(request.datasetId),
      ];
      const name = store.unusedName(...rolloutNames(setting, model.name, dataset.name, plan));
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
      this.queue.add(`Rollout: ${setting}`, { kind: "rollout", id });
      return id;
    });
  }

  async make(id: string, job: HostedJob): Promise<string> {
    const { run: store } = this.workspace;
    const path = store.folder(id);
    // An engine that crashed leaves its half-written files under the process id that this one has too.
    for (const name of readdirSync(path)) if (name.startsWith(".partial-")) discardUnfinished(join(path, name));
    const onRecording = (recording: Recording, open?: Opener) => {
      this.live = { id, recording, open };
    };
    const { prediction } = store.read(id);
    try {
      if (!prediction) return await this.rollOut(id, job, onRecording);
      const outcome = await this.predictions.make(id, prediction, job, onRecording);
      if (prediction.replaces !== undefined && store.has(prediction.replaces)) this.remove(prediction.replaces);
      return outcome;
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

  /** Takes off the list the runs whose files go when this folder of a study or a sweep does. */
  removeInside(folder: string): void {
    for (const { id, source } of this.workspace.run.entries()) if (source?.startsWith(folder + sep)) this.remove(id);
  }

  async framesOf(id: string, window: number): Promise<WindowFrames> {
    const { run: store } = this.workspace;
    const checked = <T extends { windows: unknown[] }>(source: T) => {
      if (window < source.windows.length) return source;
      throw new InputError(undefined, `This run has no window ${window}.`, "Choose an earlier one.");
    };
    if (this.isMade(id)) return storedFrames(checked(await runAt(store.contents(id))), window);
    const live = () => (this.live?.id === id ? this.live : undefined);
    const { prediction } = store.read(id);
    // A prediction has no window until the solver has made its first frames.
    const open = prediction
      ? checked(prediction.outline) && live()?.open
      : plannedWindow(checked((await this.planOf(id)).plan), window);
    if (open) return growingFrames(open, window, () => live()?.recording);
    throw new InputError(undefined, "This prediction has no frames yet.", "Wait for its job, or retry it under Jobs.");
  }

  isMade(id: string): boolean {
    const { run } = this.workspace;
    return !(run.read(id).order ?? run.read(id).prediction) || kindOf(run.folder(id)) !== undefined;
  }

  private async rollOut(id: string, job: HostedJob, onRecording: (recording: Recording) => void): Promise<string> {
    const { plan, relaxation } = await this.planOf(id);
    plan.warnings.push(...relaxationWarnings(relaxation));
    const ticker = new Ticker(job);
    ticker.stage = "Rolling out";
    ticker.total = costOf(plan);
    using folder = runFolder(plan, relaxation, this.workspace.run.folder(id), true);
    return (await writeRun(plan, { relaxation, detail: { sinkhornEvery: 1 }, onRecording }, folder, ticker)).verdict
      .text;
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
