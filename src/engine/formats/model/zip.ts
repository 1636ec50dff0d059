// A model as one zip, which an import turns back into a folder.
import { basename, dirname, join } from "node:path";
import { zipSync } from "fflate";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import type { Model } from "../../models/model.ts";
import { jsonText } from "../../storage/documents.ts";
import { exists, readBytes } from "../../storage/files.ts";
import { outputPath } from "../../storage/output-folder.ts";
import { writeAtomically } from "../../storage/staging.ts";
import { CONFIG_FILE } from "../checkpoint/checkpoint.ts";
import { TREE_FILE, WEIGHTS_FILE } from "../checkpoint/haiku.ts";
import { MODEL_FILES } from "./folder.ts";
import { isOwnModel, modelFrom } from "./open.ts";
import { readSavedSetting, SAVED_SETTING_FILE, type SavedSetting, savedSettingManifest } from "./saved-setting.ts";

/** All that running the model needs, and its saved setting. `otherwise` stands in if its folder holds none. */
export function modelZip(model: Model, otherwise?: SavedSetting): Uint8Array {
  const names = isOwnModel(model.path)
    ? [MODEL_FILES.manifest, MODEL_FILES.weights]
    : [CONFIG_FILE, TREE_FILE, WEIGHTS_FILE];
  // LagrangeBench may keep the config above its best folder.
  const pathOf = (name: string) => join(exists(join(model.path, name)) ? model.path : dirname(model.path), name);
  const files = names.map((name): [string, Uint8Array] => [name, readBytes(pathOf(name), LIMITS.largeFileBytes)]);
  const saved = readSavedSetting(model) ?? otherwise;
  if (saved) files.push([SAVED_SETTING_FILE, Buffer.from(jsonText(savedSettingManifest(saved)))]);
  // Weights hardly compress, so more effort would only take time.
  return zipSync(Object.fromEntries(files), { level: 1 });
}

export interface PackOptions {
  model: Model | string;
  /** The file to write. `.zip` is added if it does not end in that. */
  out: string;
  overwrite?: boolean;
}

/** Writes a model and its saved setting as one zip, which `importData` opens. */
export async function packModel({ model, out, overwrite }: PackOptions): Promise<{ path: string }> {
  const path = outputPath(out).replace(/(?<!\.zip)$/i, ".zip");
  if (exists(path) && !overwrite) {
    throw new InputError(path, "This file is in the way.", "Choose another name, or use `overwrite`.");
  }
  writeAtomically(dirname(path), basename(path), modelZip(await modelFrom(model)));
  return { path };
}
