import { randomBytes } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { kindOf } from "../info/kinds.ts";
import { exists, statOf, writing } from "../storage/files.ts";
import { FORMAT_VERSION, readManifest } from "../storage/manifest.ts";
import { moveFolder, rename } from "../storage/retry-rename.ts";
import { writeJsonAtomically } from "../storage/staging.ts";

const ENTRY_FILE = "entry.json";
/** It leaves room for a number within the 120 characters of a name. */
const LONGEST_STEM = 110;

interface Named {
  name: string;
  created: string;
  source?: string;
}

/** A name that is safe as a folder's on every system, and that no other folder has. */
function uniqueFolderName(name: string): string {
  const slug = name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 40)
    .replace(/^-|-$/g, "");
  return `${slug || "item"}-${randomBytes(3).toString("hex")}`;
}

let lastCreated = 0;

/** Strictly increasing, because lists are sorted by it. */
export function timestamp(): string {
  lastCreated = Math.max(lastCreated + 1, Date.now());
  return new Date(lastCreated).toISOString();
}

/** One kind of thing in a workspace. Each is a folder, whose name is its id. */
export class ItemStore<E extends Named> {
  constructor(
    private readonly path: string,
    private readonly schema: z.ZodType<E>,
  ) {}

  /** Includes folders that were put here by hand or by the command line, and so have no entry. */
  ids(): string[] {
    return exists(this.path) ? readdirSync(this.path).filter((id) => this.has(id)) : [];
  }

  has(id: string): boolean {
    if (id !== basename(id) || /^(\.|$)/.test(id)) return false;
    try {
      return exists(join(this.path, id, ENTRY_FILE)) || kindOf(join(this.path, id)) !== undefined;
    } catch {
      return false;
    }
  }

  folder(id: string): string {
    if (!this.has(id)) throw new InputError(undefined, `"${id}" is no longer in the workspace.`, "Open it again.");
    return join(this.path, id);
  }

  read(id: string): E {
    const path = join(this.folder(id), ENTRY_FILE);
    if (!exists(path)) return this.schema.parse({ name: id, created: statOf(this.folder(id))?.mtime.toISOString() });
    const entry = readManifest(path, this.schema);
    return entry.source?.startsWith("./") ? { ...entry, source: resolve(dirname(this.path), entry.source) } : entry;
  }

  /** Every entry that can be read, oldest first. */
  entries(): (E & { id: string })[] {
    const readable = this.ids().flatMap((id) => {
      try {
        return [{ ...this.read(id), id }];
      } catch {
        return [];
      }
    });
    return readable.sort((a, b) => a.created.localeCompare(b.created));
  }

  /** The first of `names` that no item has, or the last with a number after it. */
  unusedName(...names: string[]): string {
    const taken = new Set(this.entries().map(({ name }) => name));
    const stems = names.map((name) => name.slice(0, LONGEST_STEM));
    let name = stems.find((stem) => !taken.has(stem));
    for (let copy = 2; name === undefined || taken.has(name); copy++) name = `${stems[stems.length - 1]} (${copy})`;
    return name;
  }

  /** Where the thing's own files are. */
  contents(id: string): string {
    return this.read(id).source ?? this.folder(id);
  }

  /** Adds an item and gives its id. A folder in `files` moves into the workspace and becomes the item's own. */
  create(entry: Omit<E, "created">, files?: string): string {
    const id = uniqueFolderName(entry.name);
    const folder = join(this.path, id);
    if (files) writing(folder, () => moveFolder(files, folder));
    this.write(folder, { ...entry, created: timestamp() });
    return id;
  }

  update(id: string, change: Partial<E>): void {
    this.write(this.folder(id), { ...this.read(id), ...change });
  }

  /** Removes the folder in the workspace. A `source` is never touched. */
  remove(id: string): void {
    const folder = this.folder(id);
    const hidden = join(this.path, `.deleted-${id}`);
    writing(folder, () => {
      rename(folder, hidden);
      rmSync(hidden, { recursive: true, force: true });
    });
  }

  /** A source inside the workspace, such as a study's run, is stored from its top, so that the workspace can be moved. */
  private write(folder: string, entry: Pick<Named, "source">): void {
    const top = resolve(dirname(this.path)) + sep;
    const source = entry.source?.startsWith(top)
      ? `./${entry.source.slice(top.length).replaceAll(sep, "/")}`
      : entry.source;
    writeJsonAtomically(folder, ENTRY_FILE, { formatVersion: FORMAT_VERSION, version: VERSION, ...entry, source });
  }
}
