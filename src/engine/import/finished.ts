// A dataset or a model that is already whole, such as the zips that LagrangeBench publishes. It is only copied.

import { copyFileSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { SPLITS } from "../base/splits.ts";
import { CONFIG_FILE } from "../formats/checkpoint/checkpoint.ts";
import { TREE_FILE, WEIGHTS_FILE } from "../formats/checkpoint/haiku.ts";
import { METADATA_FILE } from "../formats/dataset/dataset.ts";
import { MODEL_FILES } from "../formats/model/folder.ts";
import { SAVED_SETTING_FILE } from "../formats/model/saved-setting.ts";
import { Zip } from "../formats/zip/zip.ts";
import { readBytes, statOf, writing } from "../storage/files.ts";
import { rename } from "../storage/retry-rename.ts";
import { isZip, type Sources } from "./sources.ts";
import type { ImportSettings } from "./survey.ts";

/** The file that makes a folder what it is comes last. */
export const FILES_OF = {
  dataset: [...SPLITS.map((split) => `${split}.h5`), "force.py", METADATA_FILE],
  model: [SAVED_SETTING_FILE, MODEL_FILES.weights, MODEL_FILES.manifest, TREE_FILE, WEIGHTS_FILE, CONFIG_FILE],
};

export interface Finished {
  kind: keyof typeof FILES_OF;
  /** Where each of its files is, by its name. */
  files: Map<string, string>;
  /** The folder inside the archive. */
  inside: string;
}

function findAmong(path: string, names: string[]): Finished | undefined {
  const all = new Set(names);
  const has = (folder: string, file: string) => all.has(posix.join(folder, file));
  const found = [...new Set(names.map(posix.dirname))].flatMap((inside): Finished[] => {
    const isDataset = has(inside, METADATA_FILE) && SPLITS.some((split) => has(inside, `${split}.h5`));
    const isModel =
      has(inside, MODEL_FILES.weights) || (has(inside, WEIGHTS_FILE) && !has(inside, `best/${WEIGHTS_FILE}`));
    if (!isDataset && !isModel) return [];
    const kind = isDataset ? "dataset" : "model";
    const placesOf = (file: string) =>
      [inside, ...(file === CONFIG_FILE ? [posix.dirname(inside)] : [])]
        .filter((folder) => has(folder, file))
        .slice(0, 1);
    return [
      {
        kind,
        inside,
        files: new Map(
          FILES_OF[kind].flatMap((file) => placesOf(file).map((folder) => [file, posix.join(folder, file)] as const)),
        ),
      },
    ];
  });
  if (found.length < 2) return found[0];
  throw new InputError(
    path,
    `It holds ${found.length} datasets or models: ${found
      .slice(0, 6)
      .map(({ inside }) => inside)
      .join(", ")}.`,
    "Unpack it, and open the one that you want.",
  );
}

/** LagrangeBench's conversions of the GNS data have no dx, and keep that code's type numbers, so they are read afresh. */
const lacksSpacing = (metadata: Buffer) => metadata.includes('"bounds"') && !/"\s*dx\s*"/i.test(metadata.toString());

/** Recognises a finished dataset or model, by the names of its files. */
export async function findFinished(paths: string[]): Promise<Finished | undefined> {
  const [path] = paths;
  if (paths.length > 1 || !statOf(path)) return undefined;
  if (isZip(path)) {
    using zip = await Zip.open(path);
    const found = findAmong(
      path,
      zip.entries.map(({ name }) => name),
    );
    const entry = zip.entries.find(
      ({ name, size }) => name === found?.files.get(METADATA_FILE) && size <= LIMITS.smallFileBytes,
    );
    return entry && lacksSpacing(await zip.read(entry)) ? undefined : found;
  }
  const namesIn = (folder: string) =>
    statOf(join(path, folder))?.isDirectory()
      ? readdirSync(join(path, folder)).map((name) => posix.join(folder, name))
      : [];
  const found = findAmong(path, [...namesIn("."), ...namesIn("best")]);
  const metadata = found?.files.get(METADATA_FILE);
  return metadata && lacksSpacing(readBytes(join(path, metadata))) ? undefined : found;
}

/** Copies it to the scratch folder, has `verify` look at it there, and then moves its files to where `stage` says. */
export async function copyFinished<T>(
  path: string,
  { files, inside }: Finished,
  sources: Sources,
  verify: (folder: string) => Promise<T>,
  stage: (name: string) => string,
): Promise<T> {
  using zip = isZip(path) ? await Zip.open(path) : undefined;
  const nameOf = (entry: string) => [...files].find(([, place]) => place === entry)?.[0];
  const folder = zip ? await sources.unpack(zip, nameOf, join(path, inside)) : path;
  const result = await verify(folder);
  for (const [name, place] of files) {
    writing(stage(name), () =>
      zip ? rename(join(folder, name), stage(name)) : copyFileSync(join(folder, place), stage(name)),
    );
  }
  return result;
}

/** A setting that describes the flow asks for the frames to be looked at afresh. */
export function finishedUnless(
  finished: Finished | undefined,
  { externalForce: _, ...settings }: ImportSettings,
): Finished | undefined {
  return finished?.kind === "dataset" && Object.values(settings).some((value) => value !== undefined)
    ? undefined
    : finished;
}
