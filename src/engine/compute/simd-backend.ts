import { MathBackendCPU } from "@tensorflow/tfjs-backend-cpu";
import * as tf from "@tensorflow/tfjs-core";
import { heap } from "./heap.ts";
import { runParallel } from "./pool.ts";

export const SIMD = "simd";

type Values = tf.backend_util.BackendValues;
type Numbers = Float32Array | Int32Array;

function isShared(values: Values | undefined): values is Numbers {
  return ArrayBuffer.isView(values) && values.buffer instanceof SharedArrayBuffer;
}

function copyToHeap(values: Numbers, dtype: tf.DataType): Numbers {
  const copy =
    dtype === "int32" ? heap.allocate(Int32Array, values.length) : heap.allocate(Float32Array, values.length);
  copy.set(values);
  return copy;
}

/**
 * The CPU backend, with tensors that can live on the kernels' heap. A tensor moves there when a fused
 * operation first needs it, and stock operations keep working on it in place.
 */
export class SimdBackend extends MathBackendCPU {
  constructor() {
    super();
    // Silences the parent's advice to install another backend.
    Object.assign(this, { firstUse: false });
  }

  /** The tensor's values, on the heap. They are valid until the tensor is disposed. */
  onHeap(tensor: tf.TensorInfo): Numbers {
    const entry = this.data.get(tensor.dataId);
    const values = entry.values as Numbers;
    if (!(values.buffer instanceof SharedArrayBuffer)) entry.values = copyToHeap(values, tensor.dtype);
    return entry.values as Numbers;
  }

  /** A float32 tensor on the heap, for a kernel to fill. */
  output(shape: number[]): tf.TensorInfo {
    const values = heap.allocate(Float32Array, tf.util.sizeFromShape(shape));
    return { dataId: super.write(values, shape, "float32"), shape, dtype: "float32" };
  }

  // A stock operation may return a view of its input, and a caller may keep what it reads. Neither may point
  // into another tensor's heap block, which is reused as soon as that tensor is disposed.

  override write(values: Values, shape: number[], dtype: tf.DataType): object {
    return super.write(isShared(values) ? copyToHeap(values, dtype) : values, shape, dtype);
  }

  override readSync(dataId: object): Values {
    const values = super.readSync(dataId);
    return isShared(values) ? values.slice() : values;
  }

  override disposeData(dataId: object, force = false): boolean {
    const values = this.data.has(dataId) ? this.data.get(dataId).values : undefined;
    const released = super.disposeData(dataId, force);
    if (released && isShared(values)) heap.free(values);
    return released;
  }
}

// Its priority is the lowest, so that importing this package never changes a program's default backend.
tf.registerBackend(SIMD, () => new SimdBackend(), -1);

/** The tape sums gradients with Add. The stock one calls a function for each element, and leaves the heap. */
function addOnHeap(stock: tf.KernelFunc): tf.KernelFunc {
  return (call) => {
    const { a, b } = call.inputs as Record<string, tf.TensorInfo>;
    if (a.dtype !== "float32" || b.dtype !== "float32" || !tf.util.arraysEqual(a.shape, b.shape)) return stock(call);
    const backend = call.backend as SimdBackend;
    const [left, right] = [backend.onHeap(a), backend.onHeap(b)];
    const out = backend.output(a.shape);
    runParallel("addValues", { items: left.length, chunk: 8192 }, { left, right, out: backend.onHeap(out) });
    return out;
  };
}

for (const kernel of tf.getKernelsForBackend("cpu")) {
  const kernelFunc = kernel.kernelName === tf.Add ? addOnHeap(kernel.kernelFunc) : kernel.kernelFunc;
  tf.registerKernel({ ...kernel, kernelFunc, backendName: SIMD });
}
