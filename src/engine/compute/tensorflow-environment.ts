// What native TensorFlow reads from the environment. A worker's `process.env` is only a copy, so a host that runs the
// engine in one calls this first, on its main thread.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";

export const PACKAGE = "@tensorflow/tfjs-node-gpu";

export function prepareTensorFlow(): void {
  process.env.TF_CPP_MIN_LOG_LEVEL ??= "2";
  // Otherwise TensorFlow takes all of the GPU's memory, and the viewer needs some.
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= "true";
  if (process.platform !== "win32") return;
  try {
    // Its installer may put tensorflow.dll beside the binding of another Node-API version.
    const libraries = join(dirname(createRequire(import.meta.url).resolve(`${PACKAGE}/package.json`)), "lib");
    const folders = readdirSync(libraries).map((name) => join(libraries, name));
    process.env.PATH = [...new Set([...folders, ...(process.env.PATH ?? "").split(delimiter)])].join(delimiter);
  } catch {
    // It is not installed, which loading it will say.
  }
}
