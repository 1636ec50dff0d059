import { join } from "node:path";
import { InputError } from "../errors.ts";
import type { Model } from "../models/model.ts";
import { CONFIG_FILE, checkpointFolder, readCheckpoint } from "./checkpoint.ts";
import { EXAMPLE_MODEL, exampleFolder } from "./examples.ts";
import { exists } from "./files.ts";
import { folderAt } from "./folder.ts";
import { WEIGHTS_FILE } from "./haiku.ts";
import { MODEL_FILES, readModelFolder } from "./model-folder.ts";

export function isOwnModel(folder: string): boolean {
  return [MODEL_FILES.manifest, MODEL_FILES.weights].some((file) => exists(join(folder, file)));
}

/** A model that `train` wrote, a LagrangeBench checkpoint, a bundled example's model by the example's name, or `guide`. */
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
