// From the paths that a user gives to the series that they hold.
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, messageOf } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { groupBy } from "../base/lists.ts";
import { byNumbers } from "../base/text.ts";
import { NoParticlesError, type ReadContext, type Reader } from "../formats/particles/cloud.ts";
import { extensionOf, IMPORTED_EXTENSIONS, INDEXES, READERS } from "../formats/readers.ts";
import { listedFrames, listedPieces } from "../formats/vtk/series-index.ts";
import { statOf } from "../storage/files.ts";
import { type Family, familyOf, patternOf } from "./names.ts";

/** A family that holds particles. Those of one `folder` may be the parts of one flow. */
export interface Series extends Family {
  folder: string;
  /** Whether each file is one frame. Otherwise each is one or more trajectories. */
  single: boolean;
  /** Whether the user named its files, and not their folder. */
  named: boolean;
}

const DEEPEST = 3;
/** These say little about what is in a file, so a folder's are looked at only if it has nothing else. */
const VAGUE = [".txt", ".dat"];
const PART_FOLDER = /^(fluids?|bound(ary|aries)?|walls?)$/i;
const FORMATS = `a format that is read (${IMPORTED_EXTENSIONS.toSorted().join(", ")})`;

export function readerOf(path: string): Reader {
  const reader = READERS.get(extensionOf(path));
  if (reader) return reader;
  const remedy = extensionOf(path) === ".bi4" ? "Convert it with DualSPHysics's PartVTK." : `Give files in ${FORMATS}.`;
  throw new InputError(path, "Files of this kind cannot be imported.", remedy);
}

export function refuseTooManyFrames(path: string | undefined, count: number): void {
  if (count > LIMITS.frames) {
    throw new InputError(
      path,
      `There are more than ${LIMITS.frames.toLocaleString("en")} frames, which is the limit.`,
      "Import a part of them.",
    );
  }
}

function list(folder: string): { files: string[]; folders: string[] } {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(
      ({ name }) => !/^(\.|~\$|__MACOSX$)/.test(name),
    );
    const isFolder = (entry: (typeof entries)[number]) =>
      entry.isSymbolicLink() ? Boolean(statOf(join(folder, entry.name))?.isDirectory()) : entry.isDirectory();
    const paths = (wanted: boolean) =>
      entries
        .filter((entry) => isFolder(entry) === wanted)
        .map(({ name }) => join(folder, name))
        .sort(byNumbers);
    const known = paths(false).filter((path) => READERS.has(extensionOf(path)) || INDEXES.includes(extensionOf(path)));
    const clear = known.filter((path) => !VAGUE.includes(extensionOf(path)));
    return { files: clear.length > 0 ? clear : known, folders: paths(true) };
  } catch (error) {
    throw new InputError(folder, `It cannot be listed (${messageOf(error)}).`, "Check its permissions.");
  }
}

/** Whether an import could find something there, judged by names alone. */
export function mayHoldFrames(path: string, depth = DEEPEST): boolean {
  if (!statOf(path)?.isDirectory())
    return READERS.has(extensionOf(path)) || [...INDEXES, ".zip"].includes(extensionOf(path));
  const { files, folders } = list(path);
  return (
    files.some((file) => !VAGUE.includes(extensionOf(file)) || files.length > 2) ||
    (depth > 0 && folders.some((folder) => mayHoldFrames(folder, depth - 1)))
  );
}

function indexFamilies(index: string): Family[] {
  const parts = [...groupBy(listedFrames(index), ({ part }) => part).values()];
  return parts.map((entries) => {
    const twin = entries.find(({ time }, k) => time === entries[k - 1]?.time);
    if (twin)
      throw new InputError(
        index,
        `It lists two files for one part at time ${twin.time}.`,
        "Remove one of them, or give each a part number.",
      );
    const name = parts.length > 1 ? `${basename(index)}: ${basename(entries[0].path)}` : basename(index);
    return { name, members: [{ files: entries.map(({ path }) => path), times: entries.map(({ time }) => time) }] };
  });
}

/** Files that another one lists are left to it, and of the same frames in several formats only one is taken. */
function familiesAmong(files: string[]): Family[] {
  const indexed = files.filter((path) => INDEXES.includes(extensionOf(path))).flatMap(indexFamilies);
  const pieces = files.filter((path) => /\.pvt[up]$/i.test(path)).flatMap(listedPieces);
  const taken = new Set([...pieces, ...indexed.flatMap(({ members }) => members[0].files)]);
  const patterns = new Set(indexed.map(({ members }) => patternOf(members[0].files[0])));
  const loose = files.filter(
    (path) => !INDEXES.includes(extensionOf(path)) && !taken.has(path) && !patterns.has(patternOf(path)),
  );
  for (const path of loose) readerOf(path);
  const preferred = (paths: string[]) => {
    const byFormat = groupBy(paths, extensionOf);
    return [...READERS.keys()]
      .map((extension) => byFormat.get(extension) ?? [])
      .reduce((best, other) => (other.length > best.length ? other : best));
  };
  return [...indexed, ...[...groupBy(loose, patternOf).values()].map((paths) => familyOf(preferred(paths)))];
}

export class Gathering {
  readonly series: Series[] = [];
  /** Why each file that was passed over holds no particles. */
  readonly skipped: NoParticlesError[] = [];
  private files = 0;

  constructor(private readonly context: ReadContext) {}

  async add(paths: string[]): Promise<void> {
    const missing = paths.find((path) => !statOf(path));
    if (missing !== undefined) throw new InputError(missing, "There is no such file or folder.", "Check the path.");
    const folders = new Set(paths.filter((path) => statOf(path)?.isDirectory()));
    const files = [...new Set(paths)].filter((path) => !folders.has(path));
    for (const [folder, own] of groupBy(files, dirname)) await this.addFiles(folder, own, true);
    for (const folder of folders) await this.addFolder(folder, 0);
    if (this.series.length > 0) return;
    throw (
      this.skipped[0] ??
      new InputError(
        paths[0],
        "There are no particle files here.",
        `Give files in ${FORMATS}, or the folder that holds them.`,
      )
    );
  }

  /** A folder without series of its own has a trajectory in each of its folders. */
  private async addFolder(folder: string, depth: number): Promise<void> {
    const { files, folders } = list(folder);
    const before = this.series.length;
    await this.addFiles(folder, files, false);
    if (this.series.length === before && depth < DEEPEST)
      for (const inner of folders) await this.addFolder(inner, depth + 1);
  }

  private async addFiles(folder: string, files: string[], named: boolean): Promise<void> {
    this.files += files.length;
    refuseTooManyFrames(folder, this.files);
    for (const family of familiesAmong(files)) {
      const all = family.members.flatMap((member) => member.files);
      try {
        let single = true;
        for await (const frameSet of readerOf(all[0])(all[0], this.context)) {
          single = frameSet.single && frameSet.name === "";
          break;
        }
        const members = single ? family.members : all.map((path) => ({ files: [path] }));
        // fluid/ and boundary/ beside each other hold the parts of one flow.
        const place = PART_FOLDER.test(basename(folder))
          ? { folder: dirname(folder), name: `${basename(folder)}/${family.name}` }
          : { folder, name: family.name };
        this.series.push({ ...place, members, single, named });
      } catch (error) {
        if (!(error instanceof NoParticlesError) || named || all.length > 1) throw error;
        this.skipped.push(error);
      }
      await this.context.report();
    }
  }
}
