// Loads @tensorflow/tfjs-node-gpu, as setup-gpu.ts has installed it, around its known faults.

import { createRequire } from "node:module";
import { join } from "node:path";
import * as tf from "@tensorflow/tfjs-core";
import { messageOf } from "../base/errors.ts";
import {
  missingPreload,
  PACKAGE,
  prepareTensorFlow,
  readTensorFlowSetup,
  tensorFlowFolder,
} from "./tensorflow-environment.ts";

export const CUDA_BACKEND = "tensorflow";

/** `gpu` is false when the package works but runs on the processor. */
export type Cuda = { gpu: boolean } | { obstacle: string };

/** The package has its own copies of these, and must use ours, in which our kernels and gradients are registered. */
const SHARED = ["@tensorflow/tfjs-core", "@tensorflow/tfjs-backend-cpu"];

const ours = createRequire(import.meta.url);

export function obstacleOf(error: unknown): string {
  const message = messageOf(error);
  if (message.includes(`Cannot find module '${PACKAGE}`) || message.includes("tfjs_binding.node) can not be found"))
    return `${PACKAGE} is not set up, which "neural-sph setup-gpu" does`;
  // Only one thread of a process can load it, and an engine that has been started again is a second one.
  if (/self-register/i.test(message)) return `another thread has loaded ${PACKAGE}; start Neural SPH again`;
  const { LD_PRELOAD } = missingPreload();
  if (LD_PRELOAD) return `TensorFlow needs a newer C++ library; start this program with LD_PRELOAD=${LD_PRELOAD}`;
  return `${PACKAGE} does not load: ${message.split("\n")[0].replace(/\.$/, "")}`;
}

/** Whether there is anything to load: a set-up, or the package in the project that Neural SPH is installed in. */
export function isCudaInstalled(): boolean {
  try {
    return Boolean(readTensorFlowSetup() ?? ours.resolve(PACKAGE));
  } catch {
    return false;
  }
}

/** From the set-up in `folder`, or without one from the project's own packages. */
export function loadCudaFrom(folder: string | undefined): Cuda {
  try {
    prepareTensorFlow();
    // It calls these two, which Node has deprecated or removed.
    const util = ours("node:util") as Record<string, unknown>;
    util.isNullOrUndefined = (value: unknown) => value === null || value === undefined;
    util.isArray = Array.isArray;
    const theirs = folder ? createRequire(join(folder, "package.json")) : ours;
    for (const name of SHARED) {
      ours(name);
      theirs.cache[theirs.resolve(name)] = ours.cache[ours.resolve(name)];
    }
    theirs(PACKAGE);
    // A missing CUDA library shows only when an operation runs.
    tf.tidy(() => tf.matMul(tf.ones([2, 2]), tf.ones([2, 2])).dataSync());
    return { gpu: Boolean((tf.findBackend(CUDA_BACKEND) as { isUsingGpuDevice?: boolean }).isUsingGpuDevice) };
  } catch (error) {
    return { obstacle: obstacleOf(error) };
  }
}

let loaded: Cuda | undefined;

export function loadCuda(): Cuda {
  loaded ??= loadCudaFrom(readTensorFlowSetup() && tensorFlowFolder());
  return loaded;
}
