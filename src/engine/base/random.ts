// Random numbers that only a text decides, so that any step of a job can be repeated without the ones before it.
import { createHash, getHashes } from "node:crypto";
import { shake256 } from "@noble/hashes/sha3.js";

/** Electron's Node is built on BoringSSL, which has no SHAKE. The library gives the same bytes, more slowly. */
const HAS_SHAKE = getHashes().includes("shake256");

function bytesFrom(seed: string, length: number): Buffer {
  return HAS_SHAKE
    ? createHash("shake256", { outputLength: length }).update(seed).digest()
    : Buffer.from(shake256(Buffer.from(seed), { dkLen: length }));
}

/** Seeded numbers that are uniform on (0, 1). */
export function uniforms(seed: string, length: number): Float64Array {
  const bytes = bytesFrom(seed, 4 * length);
  const values = new Float64Array(length);
  for (let k = 0; k < length; k++) values[k] = (bytes.readUInt32LE(4 * k) + 0.5) / 2 ** 32;
  return values;
}

/** Seeded normal numbers of mean 0 and deviation 1, by Box and Muller's method. */
export function normals(seed: string, length: number): Float64Array {
  const u = uniforms(seed, 2 * length);
  const values = new Float64Array(length);
  for (let k = 0; k < length; k++)
    values[k] = Math.sqrt(-2 * Math.log(u[2 * k])) * Math.cos(2 * Math.PI * u[2 * k + 1]);
  return values;
}

/** 0 to `length` - 1 in a random order. */
export function permutation(seed: string, length: number): Uint32Array {
  const order = new Uint32Array(length);
  uniforms(seed, length).forEach((u, k) => {
    const other = Math.floor(u * (k + 1));
    order[k] = order[other];
    order[other] = k;
  });
  return order;
}
