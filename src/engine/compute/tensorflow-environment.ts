// Where native TensorFlow is kept, and what it needs of the machine and of the environment. It loads nothing of the engine.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

export const PACKAGE = "@tensorflow/tfjs-node-gpu";
/** It is written last, and so marks a set-up that works. */
export const SETUP_FILE = "setup.json";

export interface TensorFlowSetup {
  /** The folder that has lib/libtensorflow.so. */
  library: string;
  /** The C++ library that it needs, if the system's is too old. Only a new process can load that in place of its own. */
  preload?: string;
}

/** It lies outside the installation, which an update replaces and which may be read-only. */
export const tensorFlowFolder = () =>
  resolve(process.env.NEURAL_SPH_TENSORFLOW || join(homedir(), ".neural-sph", "tensorflow"));

export function readTensorFlowSetup(): TensorFlowSetup | undefined {
  try {
    const { library, preload } = JSON.parse(readFileSync(join(tensorFlowFolder(), SETUP_FILE), "utf8"));
    return typeof library === "string"
      ? { library, preload: typeof preload === "string" ? preload : undefined }
      : undefined;
  } catch {
    return undefined;
  }
}

/** What a process must be started with to load TensorFlow. It is empty if this one has been. */
export function missingPreload(preload = readTensorFlowSetup()?.preload): { LD_PRELOAD?: string } {
  const { LD_PRELOAD = "" } = process.env;
  return preload && !LD_PRELOAD.includes(preload) && existsSync(preload)
    ? { LD_PRELOAD: `${preload} ${LD_PRELOAD}`.trim() }
    : {};
}

/** Loading takes seconds, so `auto` first looks for NVIDIA's driver: on Linux, in WSL and on Windows. */
export function hasNvidiaDriver(): boolean {
  const windows = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "nvcuda.dll");
  return ["/dev/nvidiactl", "/usr/lib/wsl/lib/libcuda.so.1", windows].some((path) => existsSync(path));
}

/** A worker's `process.env` is only a copy, so a host that runs the engine in one calls this first, on its main thread. */
export function prepareTensorFlow(): void {
  process.env.TF_CPP_MIN_LOG_LEVEL ??= "2";
  // Otherwise TensorFlow takes all of the GPU's memory, and the viewer needs some.
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= "true";
  // It would announce these on every start.
  process.env.TF_ENABLE_ONEDNN_OPTS ??= "0";
}
