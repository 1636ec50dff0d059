// NumPy's .npy and .npz, and the layout of the GNS code, whose trajectories are pickled (positions, types) pairs.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { byNumbers, diskSize } from "../../base/text.ts";
import { requireFile } from "../../storage/files.ts";
import { type ByteSource, bytesInMemory, bytesOnDisk } from "../binary/binary.ts";
import { type FrameSet, isWanted, NoParticlesError, type ReadContext, type Reader } from "../particles/cloud.ts";
import { frameSetOf, type LazyArray } from "../particles/named-arrays.ts";
import { Zip, type ZipEntry } from "../zip/zip.ts";
import { lazyArray, npyFault, readNpyHeader } from "./npy.ts";
import { pickledArrays } from "./object-arrays.ts";

/** A larger entry of an archive is unpacked to disk, and read from there a frame at a time. */
const MOST_HELD_BYTES = 64 * 2 ** 20;

/** The array, or a list of those in a pickle. */
function readArray(path: string, name: string, source: ByteSource): LazyArray | LazyArray[] {
  const fault = npyFault(path, name ? `The array ${name}` : "The array");
  const header = readNpyHeader(source, 0, fault);
  if (header.descr !== "|O") {
    const array = lazyArray(source, header, fault);
    if (array.end < source.size) throw fault("is followed by more data than its header says");
    return array;
  }
  const refuse = (problem: string) => new InputError(path, problem, "Save the positions as a plain array of numbers.");
  if (source.size > LIMITS.pickleBytes)
    throw refuse(`A pickled array in it is over the limit of ${diskSize(LIMITS.pickleBytes)}.`);
  return pickledArrays(source.read(header.start, source.size - header.start), fault, refuse);
}

/** Each array of frames begins a trajectory, and the one after it has the types. A material property may follow. */
function* gnsFrameSets(path: string, name: string, arrays: LazyArray[]): Generator<FrameSet> {
  const starts = arrays.flatMap(({ shape }, index) => (shape.length === 3 ? [index] : []));
  if (starts.length === 0)
    throw new NoParticlesError(
      path,
      "Its pickled objects hold no array of [frames, particles, axes].",
      "Save each trajectory as (positions, types).",
    );
  for (const [k, start] of starts.entries()) {
    const named: Record<string, LazyArray> = { position: arrays[start] };
    if (start + 1 < (starts[k + 1] ?? arrays.length)) named.particle_type = arrays[start + 1];
    yield frameSetOf(path, {
      name: starts.length > 1 ? `${name} ${k}`.trim() : name,
      names: Object.keys(named),
      open: (key) => named[key],
      scheme: "gns",
    });
  }
}

export const readNpy: Reader = async function* (path) {
  const array = readArray(path, "", bytesOnDisk(path, requireFile(path)));
  if (Array.isArray(array)) yield* gnsFrameSets(path, "", array);
  else yield frameSetOf(path, { name: "", names: ["The array"], open: () => array });
};

async function sourceOf(zip: Zip, entry: ZipEntry, context: ReadContext): Promise<ByteSource> {
  if (entry.size <= MOST_HELD_BYTES) return bytesInMemory(await zip.read(entry));
  const unpacked = context.scratchPath();
  await zip.unpack(entry, unpacked, context.report);
  return bytesOnDisk(unpacked, entry.size);
}

export const readNpz: Reader = async function* (path, context) {
  using zip = await Zip.open(path);
  const entries = zip.entries
    .map((entry) => ({ entry, name: entry.name.replace(/\.npy$/, "") }))
    .sort((a, b) => byNumbers(a.name, b.name));
  const hasNames = entries.some(({ name }) => isWanted(name));
  const arrays = new Map<string, LazyArray>();
  let pickled = false;
  for (const { entry, name } of entries) {
    if (hasNames && !isWanted(name)) continue;
    const array = readArray(path, name, await sourceOf(zip, entry, context));
    pickled ||= Array.isArray(array);
    if (Array.isArray(array)) yield* gnsFrameSets(path, name, array);
    // Without known names only a lone array can be meant, so a few are enough for the message.
    else if (arrays.set(name, array).size > 12) break;
  }
  if (!pickled)
    yield frameSetOf(path, { name: "", names: [...arrays.keys()], open: (name) => arrays.get(name) as LazyArray });
};
