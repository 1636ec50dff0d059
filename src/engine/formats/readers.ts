// The formats that frames can be imported from.

import { basename, extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { readCsv } from "./csv/reader.ts";
import { unpacking } from "./gzip/gzip.ts";
import { readHdf5 } from "./hdf5/reader.ts";
import { isNamedAsDump, withoutGzip } from "./lammps/names.ts";
import { isDump, readDump } from "./lammps/reader.ts";
import { readNpy, readNpz } from "./numpy/reader.ts";
import type { Reader } from "./particles/cloud.ts";
import { readPly } from "./ply/reader.ts";
import { readTfRecord } from "./tfrecord/reader.ts";
import { readLegacyVtk } from "./vtk/legacy-reader.ts";
import { readParallelVtk, readVtkXml } from "./vtk/xml-reader.ts";

const readText: Reader = (path, context) => (isDump(path) ? readDump : readCsv)(path, context);

/** The reader for each extension. Where a solver has written the same frames in several formats, the first is read. */
export const READERS: ReadonlyMap<string, Reader> = new Map([
  [".h5", readHdf5],
  [".hdf5", readHdf5],
  [".vtkhdf", readHdf5],
  [".hdf", readHdf5],
  [".h5part", readHdf5],
  [".tfrecord", readTfRecord],
  [".npz", readNpz],
  [".npy", readNpy],
  [".pvtu", readParallelVtk],
  [".pvtp", readParallelVtk],
  [".vtu", readVtkXml],
  [".vtp", readVtkXml],
  [".vtk", readLegacyVtk],
  [".ply", readPly],
  [".lammpstrj", readDump],
  [".dump", readDump],
  [".csv", readCsv],
  [".tsv", readCsv],
  [".txt", readText],
  [".dat", readText],
]);

/** The extensions of the files that list frames. */
export const INDEXES = [".pvd", ".series"];

/** Every extension that an import takes. */
export const IMPORTED_EXTENSIONS = [...READERS.keys(), ...INDEXES, ".zip"];

/** That of a gzipped file is the one before its .gz. */
export function extensionOf(given: string): string {
  const path = withoutGzip(given);
  const extension = extname(path).toLowerCase();
  if (path !== given && [...INDEXES, ".zip"].includes(extension)) return ".gz";
  return !IMPORTED_EXTENSIONS.includes(extension) && isNamedAsDump(path) ? ".dump" : extension;
}

/** The file's name, without the extension if it ends in it. */
export function stemOf(path: string): string {
  const [name, extension] = [basename(withoutGzip(path)), extensionOf(path)];
  return name.toLowerCase().endsWith(extension) ? name.slice(0, name.length - extension.length) : name;
}

export const IMPORTED_FORMATS = `a format that is read (${IMPORTED_EXTENSIONS.toSorted().join(", ")}, also gzipped)`;

export function readerOf(path: string): Reader {
  const reader = READERS.get(extensionOf(path));
  if (reader) return unpacking(reader);
  const remedy =
    extensionOf(path) === ".bi4" ? "Convert it with DualSPHysics's PartVTK." : `Give files in ${IMPORTED_FORMATS}.`;
  throw new InputError(path, "Files of this kind cannot be imported.", remedy);
}
