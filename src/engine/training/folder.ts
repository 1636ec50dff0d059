// The folder of a training. checkpoint.safetensors alone holds all that resuming needs, and is replaced in one step,
// so a kill at any moment leaves a whole one. The model's two files are written from the same state after it.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { mapKeys } from "../base/lists.ts";
import {
  MODEL_FILES,
  modelManifest,
  modelManifestSchema,
  parametersIn,
  tensorEntries,
  writeModelFolder,
} from "../formats/model/folder.ts";
import { SAVED_SETTING_FILE, type SavedSetting, savedSettingManifest } from "../formats/model/saved-setting.ts";
import { readSafetensors, safetensorsBytes } from "../formats/safetensors/safetensors.ts";
import type { TrainableSpec } from "../models/model.ts";
import type { TrainingRecord } from "../models/training-record.ts";
import { removeLeftovers } from "../storage/commit.ts";
import { exists, writing } from "../storage/files.ts";
import { lockFolder } from "../storage/lock.ts";
import { parseManifest } from "../storage/manifest.ts";
import { outputPath } from "../storage/output-folder.ts";
import { removeIfEmpty, writeAtomically, writeJsonAtomically } from "../storage/staging.ts";
import { STATE_ARRAYS } from "./optimiser.ts";
import { soapStateLength } from "./soap.ts";

const ARRAYS = [...STATE_ARRAYS, "best"] as const;
const SOAP_STATE = "soap";

export interface Checkpoint {
  spec: TrainableSpec;
  record: TrainingRecord;
  /** `best` are the weights of the model. */
  arrays: Record<(typeof ARRAYS)[number], ReadonlyMap<string, Float32Array>>;
  /** The rest of SOAP's state. It is empty for AdamW. */
  soapState: Float32Array;
}

export class TrainingFolder implements Disposable {
  readonly path: string;
  private readonly created: string | undefined;
  private readonly unlock: () => void;

  constructor(out: string) {
    this.path = outputPath(out);
    this.created = writing(this.path, () => mkdirSync(this.path, { recursive: true }));
    this.unlock = lockFolder(
      this.path,
      ".training",
      "Another Neural SPH is training into this folder",
      "Wait for it, or choose another folder.",
    );
    removeLeftovers(this.path);
  }

  /** The checkpoint to resume from, or undefined if nothing is in the way of a new training. */
  load(): Checkpoint | undefined {
    const path = join(this.path, MODEL_FILES.checkpoint);
    if (!exists(path)) {
      if (!Object.values(MODEL_FILES).some((name) => exists(join(this.path, name)))) return undefined;
      throw new InputError(
        this.path,
        `This folder holds a model, and no ${MODEL_FILES.checkpoint} to go on from.`,
        "Choose another output folder, with `from` to fine-tune this model, or use `overwrite`.",
      );
    }
    const tensors = readSafetensors(path, ARRAYS.length * LIMITS.largeFileBytes);
    let json: unknown;
    try {
      json = JSON.parse(tensors.metadata.manifest);
    } catch {
      throw new InputError(
        path,
        "This is not the checkpoint of a training.",
        "Choose another output folder, or use `overwrite`.",
      );
    }
    const { spec, training: record } = parseManifest(path, json, modelManifestSchema);
    const arrays = mapKeys(ARRAYS, (name) => parametersIn(path, tensors, spec, `${name}/`));
    const soapState = tensors.arrays.get(SOAP_STATE)?.values ?? new Float32Array(0);
    if (soapState.length !== (record.settings.optimiser === "soap" ? soapStateLength(spec) : 0)) {
      throw new InputError(
        path,
        "The optimiser's state in this checkpoint does not match its settings.",
        "Choose another output folder, with `from` to fine-tune this model, or use `overwrite`.",
      );
    }
    return { spec, record, arrays, soapState };
  }

  /** Removes an earlier model, so that a kill cannot leave its manifest beside other weights. */
  clear(): void {
    writing(this.path, () => {
      for (const name of [SAVED_SETTING_FILE, ...Object.values(MODEL_FILES)])
        rmSync(join(this.path, name), { force: true });
    });
  }

  /** Saves the setting of the model that is fine-tuned, which is a better guess than none. */
  inherit(setting: SavedSetting): void {
    writeJsonAtomically(this.path, SAVED_SETTING_FILE, savedSettingManifest(setting));
  }

  save({ spec, record, arrays, soapState }: Checkpoint): void {
    const entries = ARRAYS.flatMap((name) => tensorEntries({ spec, parameters: arrays[name] }, `${name}/`));
    if (soapState.length > 0) entries.push([SOAP_STATE, { shape: [soapState.length], values: soapState }]);
    const metadata = { manifest: JSON.stringify(modelManifest(spec, record)) };
    writeAtomically(this.path, MODEL_FILES.checkpoint, safetensorsBytes({ arrays: new Map(entries), metadata }), {
      flush: true,
    });
    writeModelFolder(this.path, { spec, parameters: arrays.best }, record);
  }

  [Symbol.dispose](): void {
    this.unlock();
    removeIfEmpty(this.path, this.created);
  }
}
