// The formats that frames can be imported from.
import { extname } from "node:path";
import { readCsv } from "./csv/reader.ts";
import { readHdf5 } from "./hdf5/reader.ts";
import { readNpy, readNpz } from "./numpy/reader.ts";
import type { Reader } from "./particles/cloud.ts";
import { readLegacyVtk } from "./vtk/legacy-reader.ts";
import { readParallelVtk, readVtkXml } from "./vtk/xml-reader.ts";

/** The reader for each extension. Where a solver has written the same frames in several formats, the first is read. */
export const READERS: ReadonlyMap<string, Reader> = new Map([
  [".h5", readHdf5],
  [".hdf5", readHdf5],
  [".npz", readNpz],
  [".npy", readNpy],
  [".pvtu", readParallelVtk],
  [".pvtp", readParallelVtk],
  [".vtu", readVtkXml],
  [".vtp", readVtkXml],
  [".vtk", readLegacyVtk],
  [".csv", readCsv],
  [".tsv", readCsv],
  [".txt", readCsv],
  [".dat", readCsv],
]);

/** The extensions of the files that list frames. */
export const INDEXES = [".pvd", ".series"];

/** Every extension that an import takes. */
export const IMPORTED_EXTENSIONS = [...READERS.keys(), ...INDEXES, ".zip"];

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}
