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

const ALLOWED = "arrays, numbers, lists and dictionaries";

/** The array that a node of a pickle stands for, unless it is a container or something else. */
export function arrayOf(node: unknown, fault: NpyFault): LazyArray | undefined {
  if (typeof node === "number") return { shape: [], rows: () => [node] };
  if (!(node instanceof Pickled) || Array.isArray(node.state.data)) return undefined;
  const { shape, dtype, fortranOrder, data } = node.state;
  const isShape = Array.isArray(shape) && shape.every((size) => Number.isInteger(size) && size >= 0);
  if (!isShape || !(dtype instanceof Dtype) || typeof dtype.code !== "string" || !(data instanceof Uint8Array))
    throw fault("holds a damaged array");
  const header = { descr: dtype.order + dtype.code, fortranOrder: fortranOrder === true, shape, start: 0 };
  const array = lazyArray(bytesInMemory(Buffer.from(data.buffer, data.byteOffset, data.length)), header, fault);
  if (array.end !== data.length) throw fault("holds a damaged array");
  return array;
}

/** The pickle as plain data, for `arraysIn`, `entriesOf` and `arrayOf`. */
export function unpickled(bytes: Buffer, refuse: (problem: string) => InputError): unknown {
  return readPickle(bytes, STAND_INS, ALLOWED, refuse);
}

/** The entries of a dictionary, which NumPy may have wrapped in an array. Anything else has none. */
export function entriesOf(node: unknown): Map<string, unknown> {
  const inner = node instanceof Pickled && Array.isArray(node.state.data) ? node.state.data[0] : node;
  return new Map(inner instanceof Map ? [...inner].filter(([key]) => typeof key === "string") : []);
}

/** The arrays and numbers in a pickle, in order, however lists, tuples, dictionaries and object arrays nest them. */
export function arraysIn(root: unknown, fault: NpyFault): LazyArray[] {
  const arrays: LazyArray[] = [];
  const containers = new Set<unknown>();
  const pending = [root];
  while (pending.length > 0) {
    const node = pending.pop();
    const items = node instanceof Pickled ? node.state.data : node instanceof Map ? [...node.values()] : node;
    const array = arrayOf(node, fault);
    if (array) arrays.push(array);
    else if (Array.isArray(items)) {
      // One list, listed again and again, would multiply the work without end.
      const container = node instanceof Map ? node : items;
      if (containers.has(container)) throw fault("holds one list several times over");
      containers.add(container);
      for (let k = items.length - 1; k >= 0; k--) pending.push(items[k]);
    }
  }
  return arrays;
}
