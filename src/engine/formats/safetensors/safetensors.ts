// The safetensors format: the length of a JSON header in 8 bytes, that header, then the arrays. Ours are float32.

import { createHash } from "node:crypto";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { readBytes } from "../../storage/files.ts";
import { bytesOf } from "../binary/binary.ts";

export interface Tensors {
  arrays: Map<string, { shape: number[]; values: Float32Array }>;
  metadata: Record<string, string>;
}

const METADATA = "__metadata__";
const MOST_HEADER_BYTES = 16 * 2 ** 20;

const whole = z.int().min(0);
const entry = z.object({ dtype: z.string(), shape: z.array(whole), data_offsets: z.tuple([whole, whole]) });
const headerSchema = z.object({ [METADATA]: z.record(z.string(), z.string()).nullish() }).catchall(entry);

/** It ignores the order of arrays and fields, which another program's copy of the file may change. */
function checksum({ arrays, metadata }: Tensors): string {
  const hash = createHash("sha256");
  for (const name of [...arrays.keys()].sort()) hash.update(name).update(arrays.get(name)?.values ?? "");
  for (const key of Object.keys(metadata).sort()) hash.update(key).update(metadata[key]);
  return hash.digest("hex");
}

export function safetensorsBytes(tensors: Tensors): Buffer {
  let size = 0;
  const entries = [...tensors.arrays].map(([name, { shape, values }]) => {
    size += values.byteLength;
    return [name, { dtype: "F32", shape, data_offsets: [size - values.byteLength, size] }];
  });
  const fields = { [METADATA]: { ...tensors.metadata, sha256: checksum(tensors) }, ...Object.fromEntries(entries) };
  const text = Buffer.from(JSON.stringify(fields));
  const header = Buffer.alloc(8 + 8 * Math.ceil(text.length / 8), " ");
  header.writeBigUInt64LE(BigInt(header.length - 8));
  text.copy(header, 8);
  const data = [...tensors.arrays.values()].map(({ values }) => bytesOf(values));
  return Buffer.concat([header, ...data]);
}

export function readSafetensors(path: string, limit: number): Tensors {
  const refuse = (problem: string, remedy = "Copy or download it again.") => new InputError(path, problem, remedy);
  const bytes = readBytes(path, limit);
  const length = bytes.length >= 8 ? Number(bytes.readBigUInt64LE()) : Infinity;
  let header: z.output<typeof headerSchema>;
  try {
    header = headerSchema.parse(JSON.parse(bytes.toString("utf8", 8, length <= MOST_HEADER_BYTES ? 8 + length : 8)));
  } catch {
    throw refuse("This file is damaged, cut short, or not safetensors: its header cannot be read.");
  }
  const { [METADATA]: fields, ...entries } = header;
  const data = bytes.subarray(8 + length);
  const arrays: Tensors["arrays"] = new Map();
  let end = 0;
  const inOrder = Object.entries(entries).sort(
    ([, a], [, b]) => a.data_offsets[0] - b.data_offsets[0] || a.data_offsets[1] - b.data_offsets[1],
  );
  for (const [
    name,
    {
      dtype,
      shape,
      data_offsets: [from, to],
    },
  ] of inOrder) {
    if (dtype !== "F32") throw refuse(`${name} is stored as ${dtype}.`, "Save the weights as float32.");
    const count = shape.reduce((product, size) => product * size, 1);
    if (from !== end || to - from !== 4 * count || to > data.length)
      throw refuse(`This file is damaged or cut short at ${name}.`);
    const values = new Float32Array(count);
    data.copy(new Uint8Array(values.buffer), 0, from, to);
    arrays.set(name, { shape, values });
    end = to;
  }
  const { sha256, ...metadata } = fields ?? {};
  if (sha256 !== undefined && sha256 !== checksum({ arrays, metadata })) {
    throw refuse(
      "This file is damaged: its contents do not match its checksum.",
      "Copy it again. If you changed it on purpose, save it without its sha256 metadata.",
    );
  }
  return { arrays, metadata };
}
