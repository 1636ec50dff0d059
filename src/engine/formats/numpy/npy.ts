// NumPy's .npy: one array, or records stored back to back.

import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import {
  type ByteSource,
  bytesInMemory,
  decodeNumbers,
  isNumberType,
  type NumberType,
  sizeOf,
} from "../binary/binary.ts";
import type { LazyArray } from "../particles/named-arrays.ts";

const MAGIC = "\x93NUMPY";

export interface NpyHeader {
  /** Such as `<f4`, and `|O` for pickled objects. */
  descr: string;
  fortranOrder: boolean;
  shape: number[];
  /** Where the values begin. */
  start: number;
}

/** Takes the rest of a sentence about the array, and the remedy if that is not to copy the file again. */
export type NpyFault = (problem: string, remedy?: string) => InputError;

export function npyFault(path: string, subject: string): NpyFault {
  return (problem, remedy = "Copy or download the file again.") =>
    new InputError(path, `${subject} ${problem}.`, remedy);
}

export function readNpyHeader(source: ByteSource, at: number, fault: NpyFault): NpyHeader {
  const bytes = source.read(at, 2048);
  if (bytes.length < 12) throw fault("is cut short");
  if (bytes.toString("latin1", 0, MAGIC.length) !== MAGIC) throw fault("is not in NumPy's format");
  const lengthBytes = bytes[6] === 1 ? 2 : 4;
  const end = 8 + lengthBytes + bytes.readUIntLE(8, lengthBytes);
  if (at + end > source.size) throw fault("is cut short");
  const header = bytes.toString("latin1", 8 + lengthBytes, end);
  const descr = /'descr':\s*(?:'([^']*)'|\[)/.exec(header);
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  const sizes = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  // A wrong length would shift every value. NumPy pads up to a newline, and some other writers do not pad at all.
  const endsWell = /}\s*\n$/.test(header) || (header.endsWith("}") && !/^ *\n/.test(bytes.toString("latin1", end)));
  if (!descr || order === undefined || sizes === undefined || (end <= bytes.length && !endsWell))
    throw fault("has a damaged header");
  return {
    descr: descr[1] ?? "record",
    fortranOrder: order === "True",
    shape: (sizes.match(/\d+/g) ?? []).map(Number),
    start: at + end,
  };
}

/** Reorders an array from column-major to row-major. */
function reorder(values: ArrayLike<number>, shape: number[]): Float64Array {
  return new Float64Array(values.length).map((_, index) => {
    let source = 0;
    for (let axis = shape.length - 1, rest = index; axis >= 0; axis--) {
      source = source * shape[axis] + (rest % shape[axis]);
      rest = Math.floor(rest / shape[axis]);
    }
    return values[source];
  });
}

/** `end` is where its values end. */
export function lazyArray(
  source: ByteSource,
  { descr, fortranOrder, shape, start }: NpyHeader,
  fault: NpyFault,
): LazyArray & { end: number } {
  const name = descr.slice(1).replace("b1", "u1");
  if (!/^[<>|=]/.test(descr) || !isNumberType(name))
    throw fault(`has the type ${descr}, which is not supported`, "Save it as float32, float64 or integers.");
  const type: NumberType = name;
  const rowLength = shape.slice(1).reduce((product, size) => product * size, 1);
  const length = (shape[0] ?? 1) * rowLength;
  const end = start + length * sizeOf(type);
  if (!(end <= source.size)) throw fault("is cut short");
  const read = (from: number, to: number) =>
    decodeNumbers(source.read(start + from * sizeOf(type), (to - from) * sizeOf(type)), type, descr[0] !== ">");
  if (!fortranOrder) return { shape, end, rows: (from, to) => read(from * rowLength, to * rowLength) };

  if (end - start > LIMITS.largeFileBytes)
    throw fault("is large and in Fortran order", "Save it through numpy.ascontiguousarray.");
  let whole: Float64Array | undefined;
  const rows = (from: number, to: number) => {
    whole ??= reorder(read(0, length), shape);
    return whole.subarray(from * rowLength, to * rowLength);
  };
  return { shape, end, rows };
}

export interface NpyArray {
  shape: number[];
  values: Float32Array;
}

/** Reads float32 and float64 records. One that holds pickled objects is refused like any other type. */
export function readNpyRecords(path: string, bytes: Buffer): NpyArray[] {
  const arrays: NpyArray[] = [];
  const source = bytesInMemory(bytes);
  for (let at = 0; at < bytes.length; ) {
    const fault = npyFault(path, `Array ${arrays.length + 1}`);
    const header = readNpyHeader(source, at, fault);
    if (!/^[<>]f[48]$/.test(header.descr))
      throw fault(`has the type ${header.descr}, which is not supported`, "Save the weights as float32 or float64.");
    const { shape, rows, end } = lazyArray(source, header, fault);
    arrays.push({ shape, values: new Float32Array(rows(0, shape[0] ?? 1)) });
    at = end;
  }
  return arrays;
}
