// Arrays of numbers as files store them.
import { closeSync, openSync, readSync } from "node:fs";
import { InputError, messageOf } from "../../base/errors.ts";

const ARRAYS = {
  f4: Float32Array,
  f8: Float64Array,
  i1: Int8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: BigInt64Array,
  u1: Uint8Array,
  u2: Uint16Array,
  u4: Uint32Array,
  u8: BigUint64Array,
};

/** A number's type as NumPy names it: float, integer or unsigned, and the bytes. */
export type NumberType = keyof typeof ARRAYS;

export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(ARRAYS, name);
}

export function sizeOf(type: NumberType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

/** `bytes` must hold a whole number of values. The result shares nothing with it. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): ArrayLike<number> {
  const { buffer } = new Uint8Array(bytes);
  const size = sizeOf(type);
  if (!littleEndian && size > 1) Buffer.from(buffer)[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  const values = new ARRAYS[type](buffer);
  return values instanceof BigInt64Array || values instanceof BigUint64Array
    ? Float64Array.from(values as ArrayLike<bigint>, Number)
    : values;
}

/** Bytes that need not all be in memory. */
export interface ByteSource {
  size: number;
  /** Fewer at the end. */
  read(offset: number, length: number): Buffer;
}

export function bytesInMemory(bytes: Buffer): ByteSource {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

export function bytesOnDisk(path: string, size: number): ByteSource {
  return {
    size,
    read(offset, length) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - offset)));
      let file: number | undefined;
      try {
        file = openSync(path, "r");
        if (readSync(file, bytes, 0, bytes.length, offset) < bytes.length) throw new Error("it has become shorter");
        return bytes;
      } catch (error) {
        throw new InputError(
          path,
          `It cannot be read (${messageOf(error)}).`,
          "Check its permissions, and that nothing is writing it.",
        );
      } finally {
        if (file !== undefined) closeSync(file);
      }
    },
  };
}

export function bytesOf(values: Float32Array | Int32Array | Uint32Array | Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
