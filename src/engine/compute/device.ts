import * as tf from "@tensorflow/tfjs-core";
import { SIMD } from "./simd-backend.ts";

/** Makes the device TensorFlow.js's current backend. */
export async function activateDevice(): Promise<void> {
  if (tf.engine().backendName !== SIMD) await tf.setBackend(SIMD);
}
