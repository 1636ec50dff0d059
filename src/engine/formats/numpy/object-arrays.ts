// NumPy's arrays of objects, which are pickles. The few names that rebuild an array get inert stand-ins.
import type { InputError } from "../../base/errors.ts";
import { bytesInMemory } from "../binary/binary.ts";
import type { LazyArray } from "../particles/named-arrays.ts";
import { readPickle, type StandIns } from "../pickle/pickle.ts";
import { lazyArray, type NpyFault } from "./npy.ts";

class Dtype {
  order = "|";

  constructor(readonly code: unknown) {}

  __setstate__([, order]: unknown[]): void {
    this.order = String(order);
  }
}

class Pickled {
  constructor(public state: { shape?: unknown; dtype?: unknown; fortranOrder?: unknown; data?: unknown } = {}) {}

  __setstate__([, shape, dtype, fortranOrder, data]: unknown[]): void {
    this.state = { shape, dtype, fortranOrder, data };
  }
}

const STAND_INS: StandIns = {
  "numpy.ndarray": () => null,
  "numpy.dtype": (code: unknown) => new Dtype(code),
  // Python 3 writes bytes this way for Python 2 to read.
  "_codecs.encode": (text: string) => Buffer.from(String.prototype.valueOf.call(text), "latin1"),
};
for (const core of ["numpy.core", "numpy._core"]) {
  STAND_INS[`${core}.multiarray._reconstruct`] = () => new Pickled();
  STAND_INS[`${core}.multiarray.scalar`] = (dtype: unknown, data: unknown) => new Pickled({ shape: [], dtype, data });
  STAND_INS[`${core}.numeric._frombuffer`] = (data: unknown, dtype: unknown, shape: unknown, order: unknown) =>
    new Pickled({ shape, dtype, fortranOrder: order === "F", data });
}

/** The arrays and numbers in a pickle, in order, however lists, tuples, dictionaries and object arrays nest them. */
export function pickledArrays(bytes: Buffer, fault: NpyFault, refuse: (problem: string) => InputError): LazyArray[] {
  const arrays: LazyArray[] = [];
  const containers = new Set<unknown>();
  const pending = [readPickle(bytes, STAND_INS, "arrays, numbers, lists and dictionaries", refuse)];
  while (pending.length > 0) {
    const node = pending.pop();
    const { shape, dtype, fortranOrder, data } =
      node instanceof Pickled ? node.state : { data: node instanceof Map ? [...node.values()] : node };
    if (typeof node === "number") arrays.push({ shape: [], rows: () => [node] });
    else if (Array.isArray(data)) {
      // One list, listed again and again, would multiply the work without end.
      const container = node instanceof Map ? node : data;
      if (containers.has(container)) throw fault("holds one list several times over");
      containers.add(container);
      for (let k = data.length - 1; k >= 0; k--) pending.push(data[k]);
    } else if (node instanceof Pickled) {
      const isShape = Array.isArray(shape) && shape.every((size) => Number.isInteger(size) && size >= 0);
      if (!isShape || !(dtype instanceof Dtype) || typeof dtype.code !== "string" || !(data instanceof Uint8Array))
        throw fault("holds a damaged array");
      const header = { descr: dtype.order + dtype.code, fortranOrder: fortranOrder === true, shape, start: 0 };
      const array = lazyArray(bytesInMemory(Buffer.from(data.buffer, data.byteOffset, data.length)), header, fault);
      if (array.end !== data.length) throw fault("holds a damaged array");
      arrays.push(array);
    }
  }
  return arrays;
}
