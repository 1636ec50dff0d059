import { extname } from "node:path";
import type { Reader } from "./cloud.ts";
import { readCsv } from "./csv.ts";
import { readHdf5 } from "./hdf5.ts";
import { readNpy, readNpz } from "./numpy.ts";
import { readLegacyVtk } from "./vtk-legacy.ts";
import { readParallelVtk, readVtkXml } from "./vtk-xml.ts";

/** By extension. Where a solver has written the same frames in several formats, the first of these is read. */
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

/** Of the files that list frames. */
export const INDEXES = [".pvd", ".series"];

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}
