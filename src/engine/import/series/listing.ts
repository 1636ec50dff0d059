// The files of a folder that an import looks at.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../base/errors.ts";
import { byNumbers } from "../../base/text.ts";
import { isDump } from "../../formats/lammps/reader.ts";
import { extensionOf, INDEXES, READERS } from "../../formats/readers.ts";
import { statOf } from "../../storage/files.ts";

export const DEEPEST = 3;
/** These say little about what is in a file, so a folder's are looked at only if it has nothing else. */
const VAGUE = [".txt", ".dat"];

export const isIndex = (path: string) => INDEXES.includes(extensionOf(path));
export const isReadable = (path: string) => READERS.has(extensionOf(path)) || isIndex(path);

export interface Listing {
  files: string[];
  /** The files that are not looked at. Hidden ones are in neither list. */
  others: string[];
  folders: string[];
}

export function list(folder: string): Listing {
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
    const all = paths(false);
    const known = all.filter(isReadable);
    const isVague = (path: string) => VAGUE.includes(extensionOf(path));
    const files = known.every(isVague) ? known : known.filter((path) => !isVague(path) || isDump(path));
    const taken = new Set(files);
    return { files, others: all.filter((path) => !taken.has(path)), folders: paths(true) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(folder, `It cannot be listed (${messageOf(error)}).`, "Check its permissions.");
  }
}

/** The files in a folder and in those below it. */
export function listBelow(folder: string, depth: number): Omit<Listing, "folders"> {
  const { files, others, folders } = list(folder);
  const inner = depth > 0 ? folders.map((each) => listBelow(each, depth - 1)) : [];
  return {
    files: files.concat(inner.flatMap((each) => each.files)),
    others: others.concat(inner.flatMap((each) => each.others)),
  };
}

/** Whether an import could find something there, judged by names alone. */
export function mayHoldFrames(path: string, depth = DEEPEST): boolean {
  if (!statOf(path)?.isDirectory()) return isReadable(path) || extensionOf(path) === ".zip";
  const { files, folders } = list(path);
  return (
    files.some((file) => !VAGUE.includes(extensionOf(file)) || files.length > 2) ||
    (depth > 0 && folders.some((folder) => mayHoldFrames(folder, depth - 1)))
  );
}
