// The bundled examples. Each is a dataset folder that also holds example.json and a trained model.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { exists } from "./files.ts";
import { readManifest } from "./manifest.ts";

export const RESOURCES = fileURLToPath(new URL("../../../resources", import.meta.url));
export const EXAMPLES = join(RESOURCES, "examples");
/** The models that belong to no dataset. Each is a model folder like any other, and its name leads to it. */
export const GUIDE_NAME = "guide";
const MODEL_NAMES = [GUIDE_NAME, "liquid", "untrained"];
export const bundledModel = (name: string) => join(RESOURCES, "models", name);
export const GUIDE_FOLDER = bundledModel(GUIDE_NAME);
export const EXAMPLE_MODEL = "model";
export const EXAMPLE_FILE = "example.json";

export function exampleNames(): string[] {
  return exists(EXAMPLES)
    ? readdirSync(EXAMPLES)
        .filter((name) => exists(join(EXAMPLES, name, EXAMPLE_FILE)))
        .sort()
    : [];
}

const exampleSchema = z.object({
  title: z.string(),
  description: z.string(),
  /** The length of its rollouts, and the setting that tuning found for that length. */
  steps: z.int().min(1),
  relaxation: relaxationSchema,
  /** The bundled case that the example opens for prediction. Without one it shows rollouts. */
  case: z.string().optional(),
});

export type Example = z.output<typeof exampleSchema> & { name: string; folder: string };

export function readExample(name: string): Example {
  if (!exampleNames().includes(name)) {
    throw new InputError(
      EXAMPLES,
      `There is no example called ${name}.`,
      "Choose another, or install Neural SPH again.",
    );
  }
  const folder = join(EXAMPLES, name);
  return { ...readManifest(join(folder, EXAMPLE_FILE), exampleSchema), name, folder };
}

/** The folder of the example called `name`, unless a file or folder of that name is at hand. */
export function exampleFolder(name: string): string | undefined {
  return exampleNames().includes(name) && !exists(name) ? join(EXAMPLES, name) : undefined;
}

/** `path`, or where it leads if it is NAME or NAME/model of an example, or the name of a bundled model. */
export function throughExamples(path: string): string {
  if (MODEL_NAMES.includes(path) && !exists(path)) return bundledModel(path);
  const [name, ...rest] = path.split("/");
  const folder = ["", EXAMPLE_MODEL].includes(rest.join("/")) ? exampleFolder(name) : undefined;
  return folder ? join(folder, ...rest) : path;
}
