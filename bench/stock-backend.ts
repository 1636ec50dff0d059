// TensorFlow.js's own WebAssembly backend, which runs the networks' stock-op form as their baseline.
import "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";

export const STOCK_BACKEND = "wasm";

// The one operation that it lacks.
tf.registerKernel({
  kernelName: "UnsortedSegmentSum",
  backendName: STOCK_BACKEND,
  kernelFunc({ inputs: { x, segmentIds }, attrs: { numSegments }, backend }) {
    const out = backend.makeOutput([numSegments, ...x.shape.slice(1)], "float32");
    const [values, ids, sums] = [x, segmentIds, out].map((tensor) => backend.typedArrayFromHeap(tensor));
    const width = values.length / ids.length;
    sums.fill(0);
    for (let row = 0; row < ids.length; row++) {
      for (let k = 0; k < width; k++) sums[ids[row] * width + k] += values[row * width + k];
    }
    return out;
  },
});
