// The windows of runs and the trajectories of datasets that a viewer has open, and their frames.
import { InputError } from "../engine/errors.ts";
import { HISTOGRAM_FIELDS, histogramOf, sampleField, upperEnd } from "../engine/metrics/distributions.ts";
import { mapKeys } from "../engine/metrics/names.ts";
import { Fields } from "../engine/rollout/fields.ts";
import { datasetFrames, type Side, type WindowFrames } from "../engine/rollout/frames.ts";
import type { SplitName } from "../engine/settings.ts";
import { extent } from "../engine/space/domain.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import type { FrameData, Results, WindowView } from "./contract.ts";

type Place = { window: number } & ({ runId: string } | { datasetId: string; split: SplitName });

export interface RunFrames {
  isMade(id: string): boolean;
  framesOf(id: string, window: number): Promise<WindowFrames>;
}

/** Each open window holds two files and its neighbour lists. */
const MOST_OPEN_WINDOWS = 8;
const SIDES = ["predicted", "reference"] as const;

const idOf = (place: Place) => ("runId" in place ? place.runId : place.datasetId);
const keyOf = (place: Place) => `${place.window}/${"split" in place ? place.split : ""}/${idOf(place)}`;

export class Windows {
  /** Least recently used first. */
  private readonly open = new Map<string, { id: string; fields: Fields }>();

  constructor(
    private readonly workspace: Workspace,
    private readonly runs: RunFrames,
  ) {}

  async view(place: Place): Promise<WindowView> {
    // Opened afresh, in case the command line has replaced the files.
    this.drop(keyOf(place));
    const fields = await this.fieldsOf(place);
    const { frames } = fields;
    const { scene, types, ids } = frames;
    const lengths = mapKeys(SIDES, (side) => frames.length(side));
    const speed = upperEnd(sampleField(fields, "reference", "speed"));
    // Until the run is made, its error is put at a quarter of the way that fast fluid travels.
    const expected = Math.min((speed * scene.frameTime * lengths.reference) / 4, extent(scene.domain, 0) / 2);
    const error = this.isMade(place) ? upperEnd(sampleField(fields, "predicted", "error")) : expected;
    const neighbours = 2 * upperEnd(sampleField(fields, "reference", "neighbours"));
    return { ...scene, types, ids, lengths, ranges: { speed, error, neighbours } };
  }

  /** Answers at once when the window is open, which lets it answer in the pauses of a step. */
  frame(place: Place, side: Side, index: number): FrameData | Promise<FrameData> {
    const read = (fields: Fields): FrameData => {
      if (index >= fields.frames.length(side))
        throw new InputError(undefined, `Frame ${index} does not exist.`, "Choose an earlier one.");
      return {
        ...mapKeys(["density", "speed", "error", "neighbours"] as const, (name) => fields[name](side, index)),
        positions: fields.positions(side, index),
        leaked: fields.leaked(side, index),
      };
    };
    const fields = this.recall(place);
    return fields ? read(fields) : this.fieldsOf(place).then(read);
  }

  /** Of the first window. */
  async histograms(runId: string): Promise<Results["histograms"]> {
    const fields = await this.fieldsOf({ runId, window: 0 });
    return mapKeys(SIDES, (side) =>
      mapKeys(HISTOGRAM_FIELDS, (field) => histogramOf(sampleField(fields, side, field), field === "neighbours")),
    );
  }

  /** Of the run or dataset `id`. */
  close(id: string): void {
    for (const [key, entry] of this.open) if (entry.id === id) this.drop(key);
  }

  private isMade(place: Place): boolean {
    return "runId" in place && this.runs.isMade(place.runId);
  }

  private recall(place: Place): Fields | undefined {
    const key = keyOf(place);
    const found = this.open.get(key);
    if (found && this.open.delete(key)) this.open.set(key, found);
    return found?.fields;
  }

  private async fieldsOf(place: Place): Promise<Fields> {
    const known = this.recall(place);
    if (known) return known;
    const made = this.isMade(place);
    const fields = new Fields(
      "runId" in place
        ? await this.runs.framesOf(place.runId, place.window)
        : await datasetFrames(await this.workspace.openDataset(place.datasetId), place.split, place.window),
    );
    // While that was awaited, another request may have opened it, or the run may have been finished.
    if (this.recall(place) || made !== this.isMade(place)) {
      fields[Symbol.dispose]();
      return this.fieldsOf(place);
    }
    this.open.set(keyOf(place), { id: idOf(place), fields });
    for (const key of [...this.open.keys()].slice(0, -MOST_OPEN_WINDOWS)) this.drop(key);
    return fields;
  }

  private drop(key: string): void {
    this.open.get(key)?.fields[Symbol.dispose]();
    this.open.delete(key);
  }
}
