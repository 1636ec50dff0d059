// NumPy's .npy, as records stored back to back.
import { InputError } from "../errors.ts";

export interface NpyArray {
  shape: number[];
  values: Float32Array;
}

const MAGIC = "\x93NUMPY";

/** From column-major to row-major order. */
function reorder(values: Float32Array, shape: number[]): Float32Array {
  return values.map((_, index) => {
    let source = 0;
    for (let axis = shape.length - 1, rest = index; axis >= 0; axis--) {
      source = source * shape[axis] + (rest % shape[axis]);
      rest = Math.floor(rest / shape[axis]);
    }
    return values[source];
  });
}

/** Reads float32 and float64 records. One that holds pickled objects is refused like any other type. */
export function readNpyRecords(path: string, bytes: Buffer): NpyArray[] {
  const arrays: NpyArray[] = [];
  const damaged = (problem: string) =>
    new InputError(path, `Array ${arrays.length + 1} ${problem}.`, "Copy or download the file again.");
  for (let at = 0; at < bytes.length; ) {
    if (at + 12 > bytes.length) throw damaged("is cut short");
    if (bytes.toString("latin1", at, at + MAGIC.length) !== MAGIC) throw damaged("is not in NumPy's format");
    const lengthBytes = bytes[at + 6] === 1 ? 2 : 4;
    const headerStart = at + 8 + lengthBytes;
    const start = headerStart + bytes.readUIntLE(at + 8, lengthBytes);
    if (start > bytes.length) throw damaged("is cut short");
    const header = bytes.toString("latin1", headerStart, Math.min(start, headerStart + 1024));
    const type = /'descr':\s*'([^']*)'/.exec(header)?.[1];
    const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
    const sizes = /'shape':\s*\(([\d\s,]*)\)/.exec(header)?.[1];
    if (type === undefined || order === undefined || sizes === undefined) throw damaged("has a damaged header");
    if (!/^[<>]f[48]$/.test(type)) {
      throw new InputError(
        path,
        `Array ${arrays.length + 1} has the type ${type}, which is not supported.`,
        "Save the weights as float32 or float64.",
      );
    }

    const shape = (sizes.match(/\d+/g) ?? []).map(Number);
    const itemBytes = Number(type[2]);
    const length = shape.reduce((product, size) => product * size, 1);
    at = start + length * itemBytes;
    if (!(at <= bytes.length)) throw damaged("is cut short");
    const view = new DataView(bytes.buffer, bytes.byteOffset + start, length * itemBytes);
    const little = type[0] === "<";
    const values = new Float32Array(length);
    for (let k = 0; k < length; k++)
      values[k] = itemBytes === 4 ? view.getFloat32(4 * k, little) : view.getFloat64(8 * k, little);
    arrays.push({ shape, values: order === "True" ? reorder(values, shape) : values });
  }
  return arrays;
}
