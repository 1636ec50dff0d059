import * as tf from "@tensorflow/tfjs-core";
import { addon, type MatrixProduct, matrixProduct, PRODUCT_LABELS } from "./addon.ts";
import { CUDA_BACKEND, isCudaInstalled, loadCuda } from "./cuda.ts";
import { threadCount } from "./pool.ts";
import { SIMD } from "./simd-backend.ts";
import { hasNvidiaDriver } from "./tensorflow-environment.ts";

export interface ComputeInfo {
  /** Where the networks run. Everything else runs on the threads. */
  device: "simd" | "cuda";
  gpu: boolean;
  /** The matrix product that the `simd` device uses. */
  matrixProduct: MatrixProduct;
  threads: number;
  /** All of that, in words. */
  summary: string;
  /** Why it is that device, as a clause. */
  reason: string;
  /** Why a device that was asked for, or could be expected, is not in use. */
  warnings: string[];
}

/** What decides the device of a model. */
type Network = { isGuided?: boolean } | undefined;

const NO_GPU = "TensorFlow finds no GPU";

let wanted: "auto" | ComputeInfo["device"] = "auto";

/** What another process must be given to compute as this one would. */
export function wantedDevice(): typeof wanted {
  return wanted;
}

export function setDevice(device: typeof wanted): void {
  wanted = device;
}

function chooseDevice(network: Network): Pick<ComputeInfo, "device" | "gpu" | "reason" | "warnings"> {
  const simd = (reason: string, warnings: string[] = []) => ({ device: "simd" as const, gpu: false, reason, warnings });
  if (wanted === "simd") return simd("it was asked for");
  if (wanted === "auto") {
    if (!hasNvidiaDriver()) return simd("there is no NVIDIA driver");
    // Its step is many small operations between work on the processor, and each would wait for a copy.
    if (network?.isGuided) return simd("a guided model is faster on the processor");
    if (!isCudaInstalled()) return simd("there is an NVIDIA driver, but the GPU is not set up");
  }
  const cuda = loadCuda();
  if ("gpu" in cuda && (cuda.gpu || wanted === "cuda")) {
    const warnings = cuda.gpu ? [] : [`The cuda device runs on the processor, where simd is faster: ${NO_GPU}.`];
    return {
      device: "cuda",
      gpu: cuda.gpu,
      reason: wanted === "cuda" ? "it was asked for" : "TensorFlow finds a GPU",
      warnings,
    };
  }
  const obstacle = "obstacle" in cuda ? cuda.obstacle : NO_GPU;
  return simd(obstacle, [`The cuda device cannot be used, so simd is: ${obstacle}.`]);
}

let hasWarned = false;

/** Those of a job. Unless cuda was asked for, only the first job of a thread gets them. */
export function deviceWarnings(network: Network): string[] {
  const { warnings } = chooseDevice(network);
  const isRepeat = hasWarned && wanted === "auto";
  hasWarned ||= warnings.length > 0;
  return isRepeat ? [] : warnings;
}

function describeProduct(product: MatrixProduct): string {
  if (product !== "wasm") return `native ${PRODUCT_LABELS[product]} matrix products`;
  return `WebAssembly matrix products${addon.widest === 0 ? ` (${addon.obstacle})` : ""}`;
}

/** What later work in this thread will be computed on: a GNS or an SEGNN, or with `isGuided` a guided model. */
export function computeInfo(network?: Network): ComputeInfo {
  const choice = chooseDevice(network);
  const threads = threadCount();
  const summary =
    choice.device === "cuda"
      ? `cuda, on the ${choice.gpu ? "GPU" : "processor"}`
      : `simd, ${threads} thread${threads > 1 ? "s" : ""}, ${describeProduct(matrixProduct())}`;
  return { ...choice, matrixProduct: matrixProduct(), threads, summary };
}

/** Makes the device TensorFlow.js's current backend. */
export async function activateDevice(network?: Network): Promise<void> {
  const backend = chooseDevice(network).device === "cuda" ? CUDA_BACKEND : SIMD;
  if (tf.engine().backendName !== backend) await tf.setBackend(backend);
}
