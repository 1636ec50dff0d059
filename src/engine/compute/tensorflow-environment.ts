// What native TensorFlow needs of the machine, and reads from the environment. A worker's `process.env` is only a copy, so a host that runs the
// engine in one calls `prepareTensorFlow` first, on its main thread.
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";

export const PACKAGE = "@tensorflow/tfjs-node-gpu";

/** Loading takes seconds, so `auto` first looks for NVIDIA's driver: on Linux, in WSL and on Windows. */
export function hasNvidiaDriver(): boolean {
  const windows = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "nvcuda.dll");
  return ["/dev/nvidiactl", "/usr/lib/wsl/lib/libcuda.so.1", windows].some((path) => existsSync(path));
}

/**
 * Whether to download TensorFlow's library, which is large. NEURAL_SPH_CUDA, 1 or 0, decides in place of the machine.
 * @public scripts/setup.js takes it from the build.
 */
export function wantsTensorFlow(): boolean {
  const { platform, arch, env } = process;
  if (env.NEURAL_SPH_CUDA) return env.NEURAL_SPH_CUDA !== "0";
  return arch === "x64" && ["linux", "win32"].includes(platform) && hasNvidiaDriver();
}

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
