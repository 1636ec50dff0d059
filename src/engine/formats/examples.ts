// The bundled examples. Each is a dataset folder that also holds example.json and a trained model.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { exists } from "./files.ts";

export const EXAMPLES = fileURLToPath(new URL("../../../resources/examples", import.meta.url));
export const EXAMPLE_MODEL = "model";
export const EXAMPLE_FILE = "example.json";

export function exampleNames(): string[] {
  return exists(EXAMPLES)
    ? readdirSync(EXAMPLES)
        .filter((name) => exists(join(EXAMPLES, name, EXAMPLE_FILE)))
        .sort()
    : [];
}

/** The folder of the example called `name`, unless a file or folder of that name is at hand. */
export function exampleFolder(name: string): string | undefined {
  return exampleNames().includes(name) && !exists(name) ? join(EXAMPLES, name) : undefined;
}

/** `path`, or where it leads if it is NAME or NAME/model of an example. */
export function throughExamples(path: string): string {
  const [name, ...rest] = path.split("/");
  const folder = ["", EXAMPLE_MODEL].includes(rest.join("/")) ? exampleFolder(name) : undefined;
  return folder ? join(folder, ...rest) : path;
}
