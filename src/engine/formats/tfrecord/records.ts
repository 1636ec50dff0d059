// TensorFlow's TFRecord container, and as much of protocol buffers as its examples need.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { diskSize } from "../../base/text.ts";
import { requireFile } from "../../storage/files.ts";
import { bytesOnDisk } from "../binary/binary.ts";

const CASTAGNOLI = new Int32Array(256).map((_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0x82f63b78 : 0);
  return value;
});

/** CRC-32C, rotated and shifted as the container stores it. */
function checksum(bytes: Uint8Array): number {
  let value = -1;
  for (let k = 0; k < bytes.length; k++) value = (value >>> 8) ^ CASTAGNOLI[(value ^ bytes[k]) & 255];
  return (((~value >>> 15) | (~value << 17)) + 0xa282ead8) >>> 0;
}

export const damagedRecords = (path: string, problem: string) =>
  new InputError(
    path,
    `This file is damaged, cut short, or not a TFRecord: ${problem}.`,
    "Download it again, and unpack it if it is compressed.",
  );

/** Each record is its length in 8 bytes, a checksum of that, its data, and a checksum of those. */
export function* recordsOf(path: string): Generator<Buffer> {
  const source = bytesOnDisk(path, requireFile(path));
  if (source.size === 0) throw damagedRecords(path, "it is empty");
  for (let at = 0, index = 0; at < source.size; index++) {
    const checked = (length: number) => {
      const bytes = at + length + 4 <= source.size ? source.read(at, length + 4) : undefined;
      if (!bytes || checksum(bytes.subarray(0, length)) !== bytes.readUInt32LE(length))
        throw damagedRecords(path, `record ${index} ${bytes ? "fails its checksum" : "ends early"}`);
      at += length + 4;
      return bytes.subarray(0, length);
    };
    const length = Number(checked(8).readBigUInt64LE());
    if (length > LIMITS.pickleBytes)
      throw new InputError(
        path,
        `Record ${index} is over the limit of ${diskSize(LIMITS.pickleBytes)}.`,
        "Split that trajectory.",
      );
    yield checked(length);
  }
}

const [VARINT, DELIMITED] = [0, 2];
const FIXED_BYTES: Record<number, number> = { 1: 8, 5: 4 };

/** The messages or strings that are reached from `message` through the fields with these numbers. */
export function fieldsAlong(path: string, message: Buffer, ...[wanted, ...further]: number[]): Buffer[] {
  let at = 0;
  const varint = () => {
    for (let value = 0, scale = 1; at < message.length; scale *= 128) {
      value += (message[at] & 127) * scale;
      if (message[at++] < 128) return value;
    }
    throw damagedRecords(path, "a number ends early");
  };
  const found: Buffer[] = [];
  while (at < message.length) {
    const key = varint();
    const kind = key % 8;
    if (kind === VARINT) varint();
    const length = kind === VARINT ? 0 : kind === DELIMITED ? varint() : FIXED_BYTES[kind];
    if (!(at + length <= message.length)) throw damagedRecords(path, "a record is not an example");
    if (kind === DELIMITED && Math.floor(key / 8) === wanted) found.push(message.subarray(at, at + length));
    at += length;
  }
  return further.length > 0 ? found.flatMap((inner) => fieldsAlong(path, inner, ...further)) : found;
}
