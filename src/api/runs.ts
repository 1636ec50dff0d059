// Orders runs, makes them, and serves their frames, while they are being made too.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../engine/errors.ts";
import { kindOf, runAt } from "../engine/formats/kinds.ts";
import { type HostedJob, Ticker } from "../engine/job.ts";
import { HISTOGRAM_FIELDS, histogramOf, sampleField, upperEnd } from "../engine/metrics/distributions.ts";
import { mapKeys } from "../engine/metrics/names.ts";
import { Fields } from "../engine/rollout/fields.ts";
import { plannedFrames, type Side, storedFrames } from "../engine/rollout/frames.ts";
import { costOf, type Plan } from "../engine/rollout/plan.ts";
import type { Recording } from "../engine/rollout/recording.ts";
import { runFolder, writeRun } from "../engine/rollout/rollout.ts";
import { extent } from "../engine/space/domain.ts";
import { describeRelaxation, type Relaxation } from "../engine/sph/relaxation.ts";
import type { PlanRequest, Workspace } from "../engine/workspace/workspace.ts";
import type { FrameData, Results, WindowView } from "./contract.ts";
import type { Queue } from "./queue.ts";

/** Each open window holds two files and its neighbour lists. */
const MOST_OPEN_WINDOWS = 8;
const SIDES = ["predicted", "reference"] as const;

const keyOf = (plan: Plan, relaxation: Relaxation) => JSON.stringify([plan.identity, describeRelaxation(relaxation)]);

export class Runs {
  private live: { id: string; recording: Recording } | undefined;
  /** Least recently used first. */
  private readonly open = new Map<string, { runId: string; fields: Fields }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
  ) {}

  /** The frames that each window of the run being made has so far. */
  get liveFrames(): number[] {
    return this.live?.recording.windows.map(({ length }) => length) ?? [];
  }

  /** Returns the id of each run, and queues those that the workspace does not have yet. */
  async order(request: PlanRequest, relaxations: Relaxation[]): Promise<string[]> {
    const { run: shelf } = this.workspace;
    const plan = await this.workspace.plan(request);
    const { split, steps, windows, identity } = plan;
    return relaxations.map((relaxation) => {
      const key = keyOf(plan, relaxation);
      const entries = shelf.entries();
      const same = entries.find(({ order }) => order?.key === key);
      if (same) {
        this.queue.retryFor(same.id, "rollout");
        return same.id;
      }
      const title = relaxation.loops === 0 ? "Plain" : describeRelaxation(relaxation).replace(/, β = 0$/, "");
      let name = title;
      for (let copy = 2; entries.some((entry) => entry.name === name); copy++) name = `${title} (${copy})`;
      const outline = {
        dataFingerprint: identity.dataset,
        split,
        steps,
        inputFrames: plan.model.spec.history,
        relaxation,
        windows,
      };
      const id = shelf.create({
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
      return (await writeRun(plan, { relaxation, sinkhornEvery: 1, onRecording }, folder, ticker)).verdict.text;
    } finally {
      this.live = undefined;
      this.close(id);
    }
  }

  /** Removes a run that was ordered and never finished. */
  abandon(id: string): void {
    if (this.workspace.run.entries().some((entry) => entry.id === id) && !this.isMade(id)) this.remove(id);
  }

  remove(id: string): void {
    this.close(id);
    this.workspace.run.remove(id);
  }

  async window(runId: string, window: number): Promise<WindowView> {
    // Opened afresh, in case the command line has replaced the run.
    this.close(runId, window);
    const fields = await this.fieldsOf(runId, window);
    const { frames } = fields;
    const { scene, types, ids } = frames;
    const lengths = mapKeys(SIDES, (side) => frames.length(side));
    const speed = upperEnd(sampleField(fields, "reference", "speed"));
    // Until the run is made, its error is put at a quarter of the way that fast fluid travels.
    const expected = Math.min((speed * scene.frameTime * lengths.reference) / 4, extent(scene.domain, 0) / 2);
    const error = this.isMade(runId) ? upperEnd(sampleField(fields, "predicted", "error")) : expected;
    const neighbours = 2 * upperEnd(sampleField(fields, "reference", "neighbours"));
    return { ...scene, types, ids, lengths, ranges: { speed, error, neighbours } };
  }

  /** Answers at once when the window is open, which lets it answer in the pauses of a step. */
  frame(runId: string, window: number, side: Side, index: number): FrameData | Promise<FrameData> {
    const read = (fields: Fields): FrameData => {
      if (index >= fields.frames.length(side))
        throw new InputError(undefined, `Frame ${index} of this run does not exist.`, "Choose an earlier one.");
      return {
        ...mapKeys(["density", "speed", "error", "neighbours"] as const, (name) => fields[name](side, index)),
        positions: fields.positions(side, index),
        leaked: fields.leaked(side, index),
      };
    };
    const fields = this.recall(runId, window);
    return fields ? read(fields) : this.fieldsOf(runId, window).then(read);
  }

  /** Of the first window. */
  async histograms(runId: string): Promise<Results["histograms"]> {
    const fields = await this.fieldsOf(runId, 0);
    return mapKeys(SIDES, (side) =>
      mapKeys(HISTOGRAM_FIELDS, (field) => histogramOf(sampleField(fields, side, field), field === "neighbours")),
    );
  }

  private isMade(id: string): boolean {
    const { run } = this.workspace;
    return !run.read(id).order || kindOf(run.folder(id)) !== undefined;
  }

  private async planOf(id: string): Promise<{ plan: Plan; relaxation: Relaxation }> {
    const { order } = this.workspace.run.read(id);
    if (!order) throw new Error(`The run ${id} has no order.`);
    const { split, steps, windows, relaxation } = order.outline;
    const plan = await this.workspace.plan({ ...order, split, steps, trajectories: windows.length });
    if (keyOf(plan, relaxation) !== order.key) {
      throw new InputError(
        undefined,
        "The dataset or the model has changed since this run was ordered.",
        "Start a new rollout.",
      );
    }
    return { plan, relaxation };
  }

  private recall(runId: string, window: number): Fields | undefined {
    const key = `${window}/${runId}`;
    const found = this.open.get(key);
    if (found && this.open.delete(key)) this.open.set(key, found);
    return found?.fields;
  }

  private async fieldsOf(runId: string, window: number): Promise<Fields> {
    const known = this.recall(runId, window);
    if (known) return known;
    const made = this.isMade(runId);
    const source = made ? await runAt(this.workspace.run.contents(runId)) : (await this.planOf(runId)).plan;
    if (window >= source.windows.length)
      throw new InputError(undefined, `This run has no window ${window}.`, "Choose an earlier one.");
    const recording = () => (this.live?.id === runId ? this.live.recording : undefined);
    const fields = new Fields(
      await ("kind" in source ? storedFrames(source, window) : plannedFrames(source, window, recording)),
    );
    // While that was awaited, another request may have opened it, or the run may have been finished.
    if (this.recall(runId, window) || made !== this.isMade(runId)) {
      fields[Symbol.dispose]();
      return this.fieldsOf(runId, window);
    }
    this.open.set(`${window}/${runId}`, { runId, fields });
    for (const key of [...this.open.keys()].slice(0, -MOST_OPEN_WINDOWS)) this.drop(key);
    return fields;
  }

  private close(runId: string, window?: number): void {
    for (const [key, entry] of this.open) {
      if (window === undefined ? entry.runId === runId : key === `${window}/${runId}`) this.drop(key);
    }
  }

  private drop(key: string): void {
    this.open.get(key)?.fields[Symbol.dispose]();
    this.open.delete(key);
  }
}
