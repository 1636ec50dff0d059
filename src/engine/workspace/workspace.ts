import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import type { SplitName } from "../base/splits.ts";
import { type Dataset, openDataset } from "../formats/dataset/dataset.ts";
import { openModel } from "../formats/model/open.ts";
import { restoreSetting } from "../formats/model/restore.ts";
import {
  readSavedSetting,
  replacing,
  restored,
  type SavedSetting,
  savedFacts,
  saveSetting,
} from "../formats/model/saved-setting.ts";
import { importName } from "../import/sources.ts";
import { info } from "../info/info.ts";
import { identify } from "../info/kinds.ts";
import { type Plan, planRollout } from "../rollout/plan.ts";
import { writing } from "../storage/files.ts";
import { FORMAT_VERSION, readManifest } from "../storage/manifest.ts";
import { writeJsonAtomically } from "../storage/staging.ts";
import { TUNING_FILES } from "../tuning/manifest.ts";
import { tuningSplit } from "../tuning/tune.ts";
import { needsImport } from "./browse.ts";
import {
  datasetEntry,
  jobEntry,
  modelEntry,
  type Preferences,
  preferencesSchema,
  runEntry,
  studyEntry,
  sweepEntry,
  tuningEntry,
} from "./entries.ts";
import { ItemStore } from "./item-store.ts";

const PREFERENCES_FILE = "preferences.json";

export interface Opened {
  /** Frames are not in the workspace until they are imported. Their id is their path. */
  kind: "dataset" | "model" | "run" | "study" | "sweep" | "frames";
  id: string;
  /** The name to propose for frames that are yet to be imported. */
  name?: string;
}

export interface PlanRequest {
  datasetId: string;
  modelId: string;
  split: SplitName;
  steps?: number;
  trajectories?: number;
  extrapolate?: boolean;
  guard?: boolean;
}

/** A folder of datasets, models, runs, tunings, studies, sweeps and jobs. */
export class Workspace {
  readonly dataset;
  readonly model;
  readonly run;
  readonly tuning;
  readonly study;
  readonly sweep;
  readonly job;

  constructor(readonly path: string) {
    const store = (name: string) => {
      writing(path, () => mkdirSync(join(path, name), { recursive: true }));
      return join(path, name);
    };
    this.dataset = new ItemStore(store("datasets"), datasetEntry);
    this.model = new ItemStore(store("models"), modelEntry);
    this.run = new ItemStore(store("runs"), runEntry);
    this.tuning = new ItemStore(store("tunings"), tuningEntry);
    this.study = new ItemStore(store("studies"), studyEntry);
    this.sweep = new ItemStore(store("sweeps"), sweepEntry);
    this.job = new ItemStore(store("jobs"), jobEntry);
  }

  /** Preferences are a convenience, so damaged ones give way to the defaults. */
  get preferences(): Preferences {
    try {
      return readManifest(join(this.path, PREFERENCES_FILE), preferencesSchema);
    } catch {
      return preferencesSchema.parse({});
    }
  }

  set preferences(value: Preferences) {
    writeJsonAtomically(this.path, PREFERENCES_FILE, { formatVersion: FORMAT_VERSION, ...value });
  }

  /** Lists a folder where it lies, or with `move` takes it in. A tuning gives its two runs. */
  async open(path: string, move = false): Promise<Opened[]> {
    if (needsImport(path)) return [{ kind: "frames", id: resolve(path), name: importName([path]).slice(0, 120) }];
    const { folder, kind } = identify(path);
    if (kind === "tuning") {
      const runs = [TUNING_FILES.baseline, TUNING_FILES.tuned].map((name) => join(folder, name));
      return [...(await this.open(runs[0], move)), ...(await this.open(runs[1], move))];
    }
    await info(folder).catch((error: unknown) => {
      // Such a dataset is kept, so that its force can be stated.
      if (!(error instanceof InputError && error.path === join(folder, "force.py"))) throw error;
    });
    const store = this[kind];
    const known = store.entries().find(({ id }) => store.contents(id) === folder);
    if (known) return [{ kind, id: known.id }];
    const [parent, own] = [basename(dirname(folder)), basename(folder)];
    const name =
      own === "best" ? parent : kind === "run" && Object.hasOwn(TUNING_FILES, own) ? `${parent} ${own}` : own;
    return [{ kind, id: move ? store.create({ name }, folder) : store.create({ name, source: folder }) }];
  }

  /** `text` with the name of each item in place of the path of its folder, which ends in a hash. */
  withNames(text: string): string {
    if (!text.includes(this.path)) return text;
    const stores = [this.dataset, this.model, this.run, this.tuning, this.study, this.sweep];
    const folders = stores.flatMap((store) => store.entries().map(({ id, name }) => [store.folder(id), `“${name}”`]));
    folders.sort(([a], [b]) => b.length - a.length);
    return folders.reduce(
      (rest, [folder, name]) =>
        rest
          .split(folder + sep)
          .join(`${name}, `)
          .split(folder)
          .join(name),
      text,
    );
  }

  openDataset(id: string): Promise<Dataset> {
    return openDataset(this.dataset.contents(id), this.dataset.read(id));
  }

  /**
   * Saves the setting in the model's folder. Where that is read-only and holds no setting, the workspace keeps it
   * instead.
   */
  async saveSetting(modelId: string, setting: SavedSetting): Promise<void> {
    const model = await openModel(this.model.contents(modelId));
    try {
      saveSetting(model, setting);
    } catch (error) {
      if (!(error instanceof InputError) || readSavedSetting(model)) throw error;
      this.model.update(modelId, { saved: replacing(this.model.read(modelId).saved, setting) });
    }
  }

  /** The setting in the model's folder, or else the one that the workspace keeps for it. */
  async savedSetting(modelId: string): Promise<SavedSetting | undefined> {
    return savedFacts(await openModel(this.model.contents(modelId))).saved ?? this.model.read(modelId).saved;
  }

  async restoreSetting(modelId: string, back: number): Promise<void> {
    const model = await openModel(this.model.contents(modelId));
    if (readSavedSetting(model)) await restoreSetting({ model, back });
    else this.model.update(modelId, { saved: restored(model.path, this.model.read(modelId).saved, back) });
  }

  async plan({ datasetId, modelId, split, ...wanted }: PlanRequest): Promise<Plan> {
    const dataset = await this.openDataset(datasetId);
    return planRollout(
      dataset,
      await openModel(this.model.contents(modelId)),
      split === "valid" ? tuningSplit(dataset, wanted.extrapolate) : split,
      wanted,
    );
  }
}
