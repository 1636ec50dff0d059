import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../base/errors.ts";
import { SPLITS } from "../base/splits.ts";
import { byNumbers } from "../base/text.ts";
import { WEIGHTS_FILE } from "../formats/checkpoint/haiku.ts";
import { METADATA_FILE, PARTS_FOLDER } from "../formats/dataset/dataset.ts";
import { mayHoldFrames } from "../import/series/listing.ts";
import { isZip } from "../import/sources.ts";
import { type FolderKind, kindOf } from "../info/kinds.ts";
import { RUN_FILES } from "../rollout/run.ts";
import { exists, statOf } from "../storage/files.ts";
import { folderAt } from "../storage/folder.ts";
import { STUDY_FILES } from "../study/manifest.ts";
import { SWEEP_FILES } from "../sweep/manifest.ts";
import { TUNING_FILES } from "../tuning/manifest.ts";

export interface BrowsedPath {
  path: string;
  kind: FolderKind | "frames" | "zip" | null;
}

export interface Listing extends BrowsedPath {
  parent: string | null;
  folders: (BrowsedPath & { name: string })[];
  /** Whether there are more than those listed. */
  cut: boolean;
}

const MOST_FOLDERS = 500;

/** Whether `path` is a solver's frames or an archive. The GNS code's frames have a metadata.json too, and JAX-SPH's a config.yaml. */
export function needsImport(path: string, depth?: number): boolean {
  if (path === "" || !statOf(path)) return false;
  const isFolder = statOf(path)?.isDirectory();
  const has = (...names: string[]) => names.some((name) => exists(join(isFolder ? path : dirname(path), name)));
  const isOurs =
    has(
      STUDY_FILES.manifest,
      STUDY_FILES.request,
      SWEEP_FILES.manifest,
      RUN_FILES.manifest,
      TUNING_FILES.manifest,
      TUNING_FILES.trials,
      PARTS_FOLDER,
      WEIGHTS_FILE,
      "best",
    ) ||
    (has(METADATA_FILE) && has(...SPLITS.map((split) => `${split}.h5`)));
  return (!isOurs || isZip(path)) && mayHoldFrames(path, depth);
}

function browsedAt(path: string): BrowsedPath | undefined {
  try {
    if (isZip(path)) return statOf(path) && { path, kind: "zip" };
    return statOf(path)?.isDirectory()
      ? { path, kind: needsImport(path, 0) ? "frames" : (kindOf(path) ?? null) }
      : undefined;
  } catch {
    return undefined;
  }
}

/** The folders and archives in a folder, for a host without a native dialog. Those that cannot be entered are left out. */
export function browse(where: string): Listing {
  if (statOf(where)?.isFile() && needsImport(where)) {
    return {
      path: resolve(where),
      kind: isZip(where) ? "zip" : "frames",
      parent: dirname(resolve(where)),
      folders: [],
      cut: false,
    };
  }
  const path = folderAt(where, []);
  let names: string[];
  try {
    names = readdirSync(path, { withFileTypes: true })
      .filter((entry) => (!entry.isFile() || /\.zip$/i.test(entry.name)) && !entry.name.startsWith("."))
      .map(({ name }) => name);
  } catch (error) {
    throw new InputError(path, `It cannot be listed (${messageOf(error)}).`, "Check its permissions.");
  }
  const folders = names
    .sort(byNumbers)
    .slice(0, MOST_FOLDERS)
    .flatMap((name) => {
      const place = browsedAt(join(path, name));
      return place ? [{ ...place, name }] : [];
    });
  return {
    path,
    kind: browsedAt(path)?.kind ?? null,
    parent: dirname(path) === path ? null : dirname(path),
    folders,
    cut: names.length > MOST_FOLDERS,
  };
}
