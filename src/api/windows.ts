// The windows of runs and of trials, and the trajectories of datasets that a viewer has open, and their frames.

import { InputError } from "../engine/base/errors.ts";
import { Ticker } from "../engine/base/job.ts";
import { mapKeys } from "../engine/base/lists.ts";
import type { SplitName } from "../engine/base/splits.ts";
import type { GaugeResult } from "../engine/gauges/curves.ts";
import { runAt } from "../engine/info/kinds.ts";
import { gaugeObserver, readGauges } from "../engine/measure/measure.ts";
import { HISTOGRAM_FIELDS, histogramOf, sampleField } from "../engine/rollout/distributions.ts";
import { Fields } from "../engine/rollout/fields.ts";
import { datasetFrames, type Side, type WindowFrames } from "../engine/rollout/frames.ts";
import { storedReadings } from "../engine/rollout/run.ts";
import { describeRelaxation, type Relaxation } from "../engine/sph/relaxation.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { FrameData, FrameExtra, Results, WindowView } from "./contract.ts";
import { thumbnailOf, viewOf } from "./views.ts";

type CheckedAddress = { window: number } & (
  | { runId: string }
  | { datasetId: string; split: SplitName }
  | { tuningId: string; trial: Relaxation }
);

export interface RunFrames {
  isMade(id: string): boolean;
  framesOf(id: string, window: number): Promise<WindowFrames>;
}

/** Each open window holds two files and its neighbour lists. */
const MOST_OPEN_WINDOWS = 8;
const SIDES = ["predicted", "reference"] as const;

const idOf = (address: CheckedAddress) =>
  "runId" in address ? address.runId : "tuningId" in address ? address.tuningId : address.datasetId;
const keyOf = (address: CheckedAddress) =>
  `${address.window}/${"split" in address ? address.split : "trial" in address ? describeRelaxation(address.trial) : ""}/${idOf(address)}`;

export class Windows {
  /** Least recently used first. */
  private readonly open = new Map<string, { id: string; fields: Fields }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly runs: RunFrames,
    private readonly trialFrames: (tuningId: string, trial: Relaxation) => Promise<WindowFrames>,
  ) {}

  async view(address: CheckedAddress): Promise<WindowView> {
    // Opened afresh, in case the command line has replaced the files.
    this.drop(keyOf(address));
    return viewOf(await this.fieldsOf(address), this.isMade(address));
  }

  /** Answers at once when the window is open, which lets it answer in the pauses of a step. */
  frame(address: CheckedAddress, side: Side, index: number, extras: FrameExtra[]): FrameData | Promise<FrameData> {
    const read = (fields: Fields): FrameData => {
      if (index >= fields.frames.length(side))
        throw new InputError(undefined, `Frame ${index} does not exist.`, "Choose an earlier one.");
      return {
        ...mapKeys(["density", "speed", "error", "neighbours"] as const, (name) => fields[name](side, index)),
        positions: fields.positions(side, index),
        leaked: fields.leaked(side, index),
        ...Object.fromEntries(extras.map((name) => [name, Float32Array.from(fields[name](side, index))])),
      };
    };
    const fields = this.recall(address);
    return fields ? read(fields) : this.fieldsOf(address).then(read);
  }

  /** The histograms of a run's first window. */
  async histograms(runId: string): Promise<Results["histograms"]> {
    const fields = await this.fieldsOf({ runId, window: 0 });
    return mapKeys(SIDES, (side) =>
      mapKeys(HISTOGRAM_FIELDS, (field) => histogramOf(sampleField(fields, side, field), field === "neighbours")),
    );
  }

  /** It takes many turns, in which the viewer may close its own windows, so it opens one for itself. */
  async measure(address: CheckedAddress, gauge: string, density: number | undefined): Promise<GaugeResult> {
    const stored = this.isMade(address) ? storedReadings(await runAt(this.workspace.run.contents(idOf(address)))) : [];
    using frames = await this.openFrames(address);
    return (await readGauges(frames, [gauge], { density, stored }, new Ticker({}))).gauges[0];
  }

  /** `point` is the scene's. */
  async wallNear(address: CheckedAddress, point: number[]): Promise<string> {
    using observer = gaugeObserver((await this.fieldsOf(address)).frames, []);
    const wall = observer.bodyNear(point);
    if (wall) return wall;
    throw new InputError(undefined, "This flow has no walls.", "Measure a pressure instead.");
  }

  async thumbnail(runId: string): Promise<Results["thumbnail"]> {
    using fields = await this.openFields({ runId, window: 0 });
    return thumbnailOf(fields);
  }

  /** Closes the open windows of the run, dataset or tuning `id`. */
  close(id: string): void {
    for (const [key, entry] of this.open) if (entry.id === id) this.drop(key);
  }

  private isMade(address: CheckedAddress): boolean {
    return "runId" in address && this.runs.isMade(address.runId);
  }

  private recall(address: CheckedAddress): Fields | undefined {
    const key = keyOf(address);
    const found = this.open.get(key);
    if (found && this.open.delete(key)) this.open.set(key, found);
    return found?.fields;
  }

  private async fieldsOf(address: CheckedAddress): Promise<Fields> {
    const known = this.recall(address);
    if (known) return known;
    const made = this.isMade(address);
    const fields = await this.openFields(address);
    // While that was awaited, another request may have opened it, or the run may have been finished.
    if (this.recall(address) || made !== this.isMade(address)) {
      fields[Symbol.dispose]();
      return this.fieldsOf(address);
    }
    this.open.set(keyOf(address), { id: idOf(address), fields });
    for (const key of [...this.open.keys()].slice(0, -MOST_OPEN_WINDOWS)) this.drop(key);
    return fields;
  }

  private async openFields(address: CheckedAddress): Promise<Fields> {
    return new Fields(await this.openFrames(address));
  }

  private async openFrames(address: CheckedAddress): Promise<WindowFrames> {
    if ("tuningId" in address) return this.trialFrames(address.tuningId, address.trial);
    return "runId" in address
      ? this.runs.framesOf(address.runId, address.window)
      : datasetFrames(await this.workspace.openDataset(address.datasetId), address.split, address.window);
  }

  private drop(key: string): void {
    this.open.get(key)?.fields[Symbol.dispose]();
    this.open.delete(key);
  }
}
