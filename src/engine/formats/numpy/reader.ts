// NumPy's .npy and .npz, with the pickled layouts of PySPH and of the GNS code, whose trajectories are pairs of
// positions and types.
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { byNumbers, diskSize } from "../../base/text.ts";
import { requireFile } from "../../storage/files.ts";
import { type ByteSource, bytesInMemory, bytesOnDisk } from "../binary/binary.ts";
import { isWanted, nameStated } from "../particles/array-names.ts";
import { type FrameSet, NoParticlesError, type ReadContext, type Reader, singleFrame } from "../particles/cloud.ts";
import { frameSetOf, type LazyArray } from "../particles/named-arrays.ts";
import { pysphCloud } from "../particles/pysph.ts";
import { Zip, type ZipEntry } from "../zip/zip.ts";
import { lazyArray, npyFault, readNpyHeader } from "./npy.ts";
import { arrayOf, arraysIn, entriesOf, unpickled } from "./object-arrays.ts";

/** A larger entry of an archive is unpacked to disk, and read from there a frame at a time. */
const MOST_HELD_BYTES = 64 * 2 ** 20;

const faultOf = (path: string, name: string) => npyFault(path, name ? `The array ${name}` : "The array");

function readArray(path: string, name: string, source: ByteSource): LazyArray | { pickle: unknown } {
  const fault = faultOf(path, name);
  const header = readNpyHeader(source, 0, fault);
  if (header.descr !== "|O") {
    const array = lazyArray(source, header, fault);
    if (array.end < source.size) throw fault("is followed by more data than its header says");
    return array;
  }
  const refuse = (problem: string) => new InputError(path, problem, "Save the positions as a plain array of numbers.");
  if (source.size > LIMITS.pickleBytes)
    throw refuse(`A pickled array in it is over the limit of ${diskSize(LIMITS.pickleBytes)}.`);
  return { pickle: unpickled(source.read(header.start, source.size - header.start), refuse) };
}

/** Each array of frames begins a trajectory, and the one after it has the types. A material property may follow. */
function* gnsFrameSets(path: string, name: string, pickle: unknown, context: ReadContext): Generator<FrameSet> {
  const arrays = arraysIn(pickle, faultOf(path, name));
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
    const own = starts.length > 1 ? `${name} ${k}`.trim() : name;
    yield frameSetOf(
      path,
      { name: own, names: Object.keys(named), open: (key) => named[key], signature: "GNS" },
      context,
    );
  }
}

export const readNpy: Reader = async function* (path, context) {
  const array = readArray(path, "", bytesOnDisk(path, requireFile(path)));
  if ("pickle" in array) yield* gnsFrameSets(path, "", array.pickle, context);
  else yield frameSetOf(path, { name: "", names: ["The array"], open: () => array }, context);
};

async function sourceOf(zip: Zip, entry: ZipEntry, context: ReadContext): Promise<ByteSource> {
  if (entry.size <= MOST_HELD_BYTES) return bytesInMemory(await zip.read(entry));
  const unpacked = context.scratchPath();
  await zip.unpack(entry, unpacked, context.report);
  return bytesOnDisk(unpacked, entry.size);
}

/** Its first version keeps each body's arrays in `arrays`, and its second in `particles`, one level down. */
async function pysphFrame(zip: Zip, entries: Map<string, ZipEntry>, context: ReadContext): Promise<FrameSet> {
  const { path } = zip;
  const dictionary = async (name: string) => {
    const entry = entries.get(name);
    const array = entry && readArray(path, name, await sourceOf(zip, entry, context));
    return entriesOf(array && "pickle" in array ? array.pickle : undefined);
  };
  const bodies = [
    ...(await dictionary("arrays")),
    ...[...(await dictionary("particles"))].map(([name, body]) => [name, entriesOf(body).get("arrays")] as const),
  ].map(([name, node]) => {
    const properties = entriesOf(node);
    const open = (property: string) => {
      const fault = faultOf(path, `${name}/${property}`);
      const array = arrayOf(properties.get(property), fault);
      if (!array) throw fault("is not an array of numbers");
      return array;
    };
    return { name, names: [...properties.keys()], open };
  });
  const time = arrayOf((await dictionary("solver_data")).get("t"), faultOf(path, "t"))?.rows(0, 1)[0];
  return singleFrame(pysphCloud(path, bodies, time, context));
}

export const readNpz: Reader = async function* (path, context) {
  using zip = await Zip.open(path);
  const entries = new Map(
    zip.entries.map((entry) => [entry.name.replace(/\.npy$/, ""), entry] as const).sort(([a], [b]) => byNumbers(a, b)),
  );
  if (entries.has("solver_data")) return yield await pysphFrame(zip, entries, context);
  const names = [...entries.keys()];
  const hasNames = names.some(isWanted);
  const stated = Object.values(context.chosen).map((name) => name && nameStated(name, names));
  const arrays = new Map<string, () => LazyArray>();
  let [pickled, spare] = [false, MOST_HELD_BYTES];
  for (const [name, entry] of entries) {
    if (hasNames && !isWanted(name) && !/^[yz]$/i.test(name) && !stated.includes(name)) {
      // Any other array may turn out to hold the ids. It is kept if there is room, and looked at only then.
      if (entry.size > spare) continue;
      spare -= entry.size;
      const source = await sourceOf(zip, entry, context);
      const fault = faultOf(path, name);
      arrays.set(name, () => lazyArray(source, readNpyHeader(source, 0, fault), fault));
      continue;
    }
    const array = readArray(path, name, await sourceOf(zip, entry, context));
    pickled ||= "pickle" in array;
    if ("pickle" in array) yield* gnsFrameSets(path, name, array.pickle, context);
    // Without known names only a lone array can be meant, so a few are enough for the message.
    else if (arrays.set(name, () => array).size > 12 && !hasNames) break;
  }
  const open = (name: string) => (arrays.get(name) as () => LazyArray)();
  if (!pickled) yield frameSetOf(path, { name: "", names: [...arrays.keys()], open }, context);
};
