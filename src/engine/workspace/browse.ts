import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, messageOf } from "../errors.ts";
import { statOf } from "../formats/files.ts";
import { folderAt } from "../formats/folder.ts";
import { type FolderKind, kindOf } from "../formats/kinds.ts";

export interface Place {
  path: string;
  kind: FolderKind | null;
}

export interface Listing extends Place {
  parent: string | null;
  folders: (Place & { name: string })[];
  /** Whether there are more than those listed. */
  cut: boolean;
}

const MOST_FOLDERS = 500;

function placeAt(path: string): Place | undefined {
  try {
    return statOf(path)?.isDirectory() ? { path, kind: kindOf(path) ?? null } : undefined;
  } catch {
    return undefined;
  }
}

/** The folders in a folder, for a host without a native dialog. Those that cannot be entered are left out. */
export function browse(where: string): Listing {
  const path = folderAt(where, []);
  let names: string[];
  try {
    names = readdirSync(path, { withFileTypes: true })
      .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
      .map(({ name }) => name);
  } catch (error) {
    throw new InputError(path, `It cannot be listed (${messageOf(error)}).`, "Check its permissions.");
  }
  const folders = names
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .slice(0, MOST_FOLDERS)
    .flatMap((name) => {
      const place = placeAt(join(path, name));
      return place ? [{ ...place, name }] : [];
    });
  return {
    path,
    kind: kindOf(path) ?? null,
    parent: dirname(path) === path ? null : dirname(path),
    folders,
    cut: names.length > MOST_FOLDERS,
  };
}
