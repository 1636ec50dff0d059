// Finds the tables and the geometry that a case names.
import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { didYouMean } from "../../base/text.ts";
import { exists, statOf } from "../../storage/files.ts";
import { openGeometry } from "../geometry/geometry-file.ts";
import { BUNDLED_CASES } from "./bundled.ts";
import type { GeometryReader } from "./case-meshes.ts";

/** A file that comes with the bundled cases is named so, and is then found from a copy of its case too. */
const BUNDLED = "bundled:";

let looseFolder = ".";

/** Where the files of a case that has no file itself are looked for. One engine serves one workspace. */
export function setLooseFolder(folder: string): void {
  looseFolder = folder;
}

export const looseFolderPath = () => resolve(looseFolder);

/** `casePath` may also be the name of a bundled case, or no path at all. `what` is the kind of file, for a message. */
export function fileBeside(casePath: string, name: string, what: string): string {
  const isFile = statOf(casePath)?.isFile();
  const [own, bundled] = [name.replaceAll("\\", "/"), join(BUNDLED_CASES, basename(name.replace(BUNDLED, "")))];
  const path = name.startsWith(BUNDLED)
    ? bundled
    : isAbsolute(name)
      ? name
      : join(isFile ? dirname(casePath) : looseFolder, own);
  if (exists(path)) return path;
  // A workspace may hold a bundled case from before they named their files so.
  if (!isFile && name === basename(bundled) && exists(bundled)) return bundled;
  const others = statOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)).slice(0, 2000) : [];
  const hint = exists(bundled)
    ? ` The one that comes with Neural SPH is ${BUNDLED}${basename(bundled)}.`
    : didYouMean(basename(path), others);
  throw new InputError(
    casePath,
    `There is no ${what} at ${path}.${hint}`,
    "Put the file there, or give its full path.",
  );
}

export function geometryReader(casePath: string): GeometryReader {
  return (file) => openGeometry(fileBeside(casePath, file, "geometry file"));
}
