import { basename, dirname, join, resolve } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { completeCommits } from "./commit.ts";
import { throughExamples } from "./examples.ts";
import { exists, statOf } from "./files.ts";
import { readManifest } from "./manifest.ts";

/** The absolute folder that a user means: by its path, by one of the `markers` inside it, or by an example's name. */
export function folderAt(given: string, markers: string[]): string {
  if (typeof given !== "string" || given === "")
    throw new InputError(undefined, "A path is missing.", "Give the path of a folder.");
  const path = throughExamples(given);
  const stats = statOf(path);
  if (!stats) throw new InputError(path, "There is no such file or folder.", "Check the path.");
  if (stats.isDirectory() || markers.includes(basename(path))) {
    const folder = resolve(stats.isDirectory() ? path : dirname(path));
    completeCommits(folder);
    return folder;
  }
  const unpack = `Unpack it${/\.zip$/i.test(path) ? " or import it" : ""}, and give the folder.`;
  const remedy = /\.(zip|gz|tar)$/i.test(path) ? unpack : "Give the folder that holds it, or import it.";
  throw new InputError(path, "This is a file, and a folder is needed.", remedy);
}

/** The folder at `path`, as `folderAt` finds it. It must hold `marker` to be `what`. */
export function folderWith(path: string, marker: string, what: string): string {
  const folder = folderAt(path, [marker]);
  if (exists(join(folder, marker))) return folder;
  throw new InputError(
    path,
    `This is not ${what}: it has no ${marker}.`,
    "Check the path, and the order of the arguments.",
  );
}

/** The result whose folder, or whose manifest, is at `path`. */
export function openResult<S extends z.ZodObject>(path: string, manifest: string, what: string, schema: S) {
  const folder = folderWith(path, manifest, what);
  return { ...readManifest(join(folder, manifest), schema), path: folder };
}
