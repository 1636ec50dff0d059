import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { Model } from "../../models/model.ts";
import { EXAMPLE_MODEL, exampleFolder } from "../../storage/examples.ts";
import { exists } from "../../storage/files.ts";
import { folderAt } from "../../storage/folder.ts";
import { CONFIG_FILE, checkpointFolder, readCheckpoint } from "../checkpoint/checkpoint.ts";
import { WEIGHTS_FILE } from "../checkpoint/haiku.ts";
import { MODEL_FILES, readModelFolder } from "./folder.ts";

export function isOwnModel(folder: string): boolean {
  return [MODEL_FILES.manifest, MODEL_FILES.weights].some((file) => exists(join(folder, file)));
}

/** A model that `train` wrote, a LagrangeBench checkpoint, a bundled example's model by the example's name, `liquid`, `untrained` or `guide`. */
export async function openModel(path: string): Promise<Model> {
  const folder = folderAt(exampleFolder(path) ? `${path}/${EXAMPLE_MODEL}` : path, [
    CONFIG_FILE,
    ...Object.values(MODEL_FILES),
  ]);
  if (isOwnModel(folder)) return readModelFolder(folder);
  const checkpoint = checkpointFolder(folder);
  if (checkpoint) return readCheckpoint(checkpoint);
  throw new InputError(
    path,
    `This is not a model: it has no ${MODEL_FILES.manifest}, and neither it nor its best folder has ${WEIGHTS_FILE}.`,
    "Check the path, and the order of the arguments.",
  );
}

export async function modelFrom(model: Model | string): Promise<Model> {
  return typeof model === "object" ? model : openModel(model);
}
