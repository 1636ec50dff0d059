// Any file of frames may be gzipped. It is unpacked into the scratch folder, and read from there.
import { createReadStream, createWriteStream, rmSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { InputError, messageOf } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { diskSize } from "../../base/text.ts";
import { requireFile, writing } from "../../storage/files.ts";
import { bytesOnDisk } from "../binary/binary.ts";
import type { FrameSet, ReadContext, Reader } from "../particles/cloud.ts";

const MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);
const CHUNK_BYTES = 2 ** 20;

const isGzipped = (path: string) => bytesOnDisk(path, requireFile(path)).read(0, MAGIC.length).equals(MAGIC);

async function unpack(path: string, target: string, context: ReadContext): Promise<void> {
  const { bytes, ratio } = LIMITS.gzipped;
  const limit = Math.min(LIMITS.unpackedBytes, Math.max(bytes, ratio * requireFile(path)));
  async function* limited(chunks: AsyncIterable<Buffer>) {
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > limit)
        throw new InputError(
          path,
          `It unpacks to over ${diskSize(limit)}, which is the limit for a gzipped file of its size.`,
          "Check that it is the right file. If it is, unpack it yourself.",
        );
      await context.report();
      yield chunk;
    }
  }
  try {
    await pipeline(
      createReadStream(path),
      createGunzip({ chunkSize: CHUNK_BYTES }),
      limited,
      createWriteStream(target),
    );
  } catch (error) {
    const { code = "", syscall } = error as NodeJS.ErrnoException;
    if (String(code).startsWith("Z_"))
      throw new InputError(
        path,
        `This gzipped file is damaged or cut short (${messageOf(error)}).`,
        "Copy it again, or wait until the solver has closed it.",
      );
    if (!syscall) throw error;
    writing(target, () => {
      throw error;
    });
  }
}

/** A file of many frames is looked at several times, so it stays unpacked for as long as its job runs. */
const kept = new WeakMap<ReadContext, Map<string, string>>();

/** Goes by the content, because a browser may unpack a file and keep its name. Faults name the file that was given. */
export const unpacking = (read: Reader): Reader =>
  async function* (path, context) {
    if (!isGzipped(path)) return yield* read(path, context);
    const known = kept.get(context) ?? new Map<string, string>();
    kept.set(context, known);
    const target = known.get(path) ?? context.scratchPath();
    const renamed = (error: unknown) =>
      error instanceof InputError && error.path === target ? error.about(path) : error;
    const guarded =
      <A, T>(work: (given: A) => T) =>
      (given: A) => {
        try {
          return work(given);
        } catch (error) {
          throw renamed(error);
        }
      };
    const frameOf = (set: FrameSet) =>
      guarded((index: number) => {
        const cloud = set.frame(index);
        const { read, labels } = cloud.arrays;
        return { ...cloud, arrays: { ...cloud.arrays, read: guarded(read), labels: labels && guarded(labels) } };
      });
    try {
      if (!known.has(path)) await unpack(path, target, context);
      for await (const set of read(target, context)) {
        if (set.length > 1) known.set(path, target);
        yield { ...set, frame: frameOf(set) };
      }
    } catch (error) {
      throw renamed(error);
    } finally {
      if (known.get(path) !== target) rmSync(target, { force: true });
    }
  };
