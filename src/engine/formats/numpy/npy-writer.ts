// One float32 array in version 1 of NumPy's format.
import type { NpyArray } from "./npy.ts";

const START = "\x93NUMPY\x01\x00";
const ALIGNMENT = 64;

export function npyBytes({ shape, values }: NpyArray): Buffer {
  const fields = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(" ")}), }`;
  const first = START.length + 2;
  const head = Buffer.alloc(ALIGNMENT * Math.ceil((first + fields.length + 1) / ALIGNMENT), " ");
  head.write(START, "latin1");
  head.writeUInt16LE(head.length - first, START.length);
  head.write(fields, first);
  head.write("\n", head.length - 1);
  return Buffer.concat([head, new Uint8Array(values.slice().buffer)]);
}
