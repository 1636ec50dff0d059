import * as tf from "@tensorflow/tfjs-core";
import { addon, type MatrixProduct, matrixProduct, PRODUCT_LABELS } from "./addon.ts";
import { CUDA_BACKEND, loadCuda } from "./cuda.ts";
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
  /** Why a device that was asked for, or could be expected, is not in use. */
  warnings: string[];
}

const NO_GPU = "it finds no GPU, for which it needs CUDA 11.2 and cuDNN 8.1";

let wanted: "auto" | ComputeInfo["device"] = "auto";

/** What another process must be given to compute as this one would. */
export function wantedDevice(): typeof wanted {
  return wanted;
}

export function setDevice(device: typeof wanted): void {
  wanted = device;
}

function chooseDevice(): Pick<ComputeInfo, "device" | "gpu" | "warnings"> {
  if (wanted === "simd" || (wanted === "auto" && !hasNvidiaDriver()))
    return { device: "simd", gpu: false, warnings: [] };
  const cuda = loadCuda();
  if ("gpu" in cuda && (cuda.gpu || wanted === "cuda")) {
    const warnings = cuda.gpu ? [] : [`The cuda device runs on the processor, where simd is faster: ${NO_GPU}.`];
    return { device: "cuda", gpu: cuda.gpu, warnings };
  }
  const obstacle = "obstacle" in cuda ? cuda.obstacle : NO_GPU;
  return { device: "simd", gpu: false, warnings: [`The cuda device cannot be used, so simd is: ${obstacle}.`] };
}

function describeProduct(product: MatrixProduct): string {
  if (product !== "wasm") return `native ${PRODUCT_LABELS[product]} matrix products`;
  return `WebAssembly matrix products${addon.widest === 0 ? ` (${addon.obstacle})` : ""}`;
}

/** What later work in this thread will be computed on. */
export function computeInfo(): ComputeInfo {
  const choice = chooseDevice();
  const threads = threadCount();
  const summary =
    choice.device === "cuda"
      ? `cuda, on the ${choice.gpu ? "GPU" : "processor"}`
      : `simd, ${threads} thread${threads > 1 ? "s" : ""}, ${describeProduct(matrixProduct())}`;
  return { ...choice, matrixProduct: matrixProduct(), threads, summary };
}

/** Makes the device TensorFlow.js's current backend. */
export async function activateDevice(): Promise<void> {
  const backend = chooseDevice().device === "cuda" ? CUDA_BACKEND : SIMD;
  if (tf.engine().backendName !== backend) await tf.setBackend(backend);
}
