// Loads @tensorflow/tfjs-node-gpu, an optional dependency, around its known faults.

import { createRequire } from "node:module";
import * as tf from "@tensorflow/tfjs-core";
import { messageOf } from "../base/errors.ts";
import { PACKAGE, prepareTensorFlow } from "./tensorflow-environment.ts";

export const CUDA_BACKEND = "tensorflow";

/** `gpu` is false when the package works but runs on the processor. */
export type Cuda = { gpu: boolean } | { obstacle: string };

export function obstacleOf(error: unknown): string {
  const message = messageOf(error);
  if (message.includes(`Cannot find module '${PACKAGE}`)) return `${PACKAGE} is not installed`;
  if (message.includes("tfjs_binding.node) can not be found"))
    return `${PACKAGE} has not downloaded TensorFlow's library, which "npm rebuild ${PACKAGE} --foreground-scripts" does`;
  // Only one thread of a process can load it, and an engine that has been started again is a second one.
  if (/self-register/i.test(message)) return `another thread has loaded ${PACKAGE}; start Neural SPH again`;
  return `${PACKAGE} does not load: ${message.split("\n")[0].replace(/\.$/, "")}`;
}

function load(): Cuda {
  const require = createRequire(import.meta.url);
  try {
    prepareTensorFlow();
    // It calls these two, which Node has deprecated or removed.
    const util = require("node:util") as Record<string, unknown>;
    util.isNullOrUndefined = (value: unknown) => value === null || value === undefined;
    util.isArray = Array.isArray;
    require(PACKAGE);
    // A missing CUDA library shows only when an operation runs.
    tf.tidy(() => tf.matMul(tf.ones([2, 2]), tf.ones([2, 2])).dataSync());
    return { gpu: Boolean((tf.findBackend(CUDA_BACKEND) as { isUsingGpuDevice?: boolean }).isUsingGpuDevice) };
  } catch (error) {
    return { obstacle: obstacleOf(error) };
  }
}

let loaded: Cuda | undefined;

export function loadCuda(): Cuda {
  loaded ??= load();
  return loaded;
}
