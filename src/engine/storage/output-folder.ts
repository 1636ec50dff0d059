// Writes a result so that it is either whole or absent, and never over anything that it did not make itself.

import { lstatSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { commitFiles, discardUnfinished, removeLeftovers, requireCommits } from "./commit.ts";
import { jsonText, readJson } from "./documents.ts";
import { exists, writing } from "./files.ts";
import { lockFolder } from "./lock.ts";
import { FORMAT_VERSION, type Manifest } from "./manifest.ts";
import { removeIfEmpty, stagingName, writeAtomically } from "./staging.ts";

const earlierResult = z.object({ request: z.unknown(), files: z.array(z.string()) });

export function outputPath(out: string): string {
  if (typeof out === "string" && out !== "") return resolve(out);
  throw new InputError(undefined, "The output folder is missing.", "Give its path as out.");
}

export interface OutputPlan {
  path: string;
  manifestName: string;
  kind: string;
  /** Whatever decides the result. The same request may replace its own earlier result, which loses nothing. */
  request: object;
  /** Every file that may be written besides the manifest. */
  files: string[];
  overwrite: boolean;
}

export class OutputFolder implements Disposable {
  readonly path: string;
  private readonly staging: string;
  private readonly created: string | undefined;

  private readonly added: string[] = [];
  private readonly unlock: () => void = () => {};

  /** Refuses at once if the result could not be committed. */
  constructor(private readonly plan: OutputPlan) {
    this.path = outputPath(plan.path);
    this.staging = join(this.path, stagingName());
    this.created = writing(this.path, () => mkdirSync(this.path, { recursive: true }));
    try {
      this.unlock = lockFolder(
        this.path,
        `.writing-${plan.manifestName}`,
        "Another Neural SPH is writing to this folder",
        "Wait for it, or choose another folder.",
      );
      requireCommits(this.path);
      this.replaceable();
      writing(this.path, () => {
        removeLeftovers(this.path);
        mkdirSync(this.staging);
      });
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  /** Where to write one of the plan's files until `commit`. */
  stagedPath(name: string): string {
    return join(this.staging, name);
  }

  write(name: string, content: string | Uint8Array): void {
    writing(join(this.path, name), () => writeFileSync(this.stagedPath(name), content));
  }

  /** Writes a file that the plan could not list. Its name must say what it holds, because it replaces any of that name. */
  add(name: string, content: Uint8Array): void {
    this.write(name, content);
    this.added.push(name);
  }

  has(name: string): boolean {
    return this.added.includes(name);
  }

  /** Removes the earlier manifest, for a result that also has parts in other folders. */
  withdraw(): void {
    this.replaceable();
    writing(this.path, () => rmSync(join(this.path, this.plan.manifestName), { force: true }));
  }

  /** Moves the files into place, and last the manifest, whose presence marks them as complete. */
  commit<T extends object>(content: T, planned = this.plan.files): T & Manifest {
    const files = [...planned, ...this.added];
    const { manifestName } = this.plan;
    const manifest = this.manifestOf(content, files);
    this.write(manifestName, jsonText(manifest));
    const remove = [...new Set([...this.replaceable(), ...this.plan.files, ...this.added]), manifestName];
    commitFiles(this.path, this.staging, { remove, move: [...files, manifestName] });
    return manifest;
  }

  /** In place of `commit`, for a result that is of use while it grows. It replaces the manifest, and then each of `files`. */
  publish<T extends object>(content: T, files: Record<string, string>): T & Manifest {
    const manifest = this.manifestOf(content, Object.keys(files));
    for (const [name, text] of Object.entries({ [this.plan.manifestName]: jsonText(manifest), ...files }))
      writeAtomically(this.path, name, text);
    return manifest;
  }

  /** Whether the folder holds a result of another request, which this one is to replace. */
  holdsAnother(): boolean {
    const earlier = this.readEarlier();
    return earlier !== undefined && !isDeepStrictEqual(earlier.request, JSON.parse(JSON.stringify(this.plan.request)));
  }

  [Symbol.dispose](): void {
    discardUnfinished(this.staging);
    this.unlock();
    removeIfEmpty(this.path, this.created);
  }

  private manifestOf<T extends object>(content: T, files: string[]): T & Manifest {
    const { kind, request } = this.plan;
    return { formatVersion: FORMAT_VERSION, kind, version: VERSION, ...content, request, files };
  }

  /** The files of the earlier result that this one replaces. Throws if anything else is in the way. */
  private replaceable(): string[] {
    const { manifestName, files, overwrite } = this.plan;
    const earlier = this.readEarlier();
    // Only plain names, so that an edited manifest cannot have anything outside the folder removed.
    const owned = (earlier?.files ?? []).filter(
      (name) => name === basename(name) && lstatSync(join(this.path, name), { throwIfNoEntry: false })?.isFile(),
    );
    const remedy = "Choose another output folder, or use `overwrite`.";
    if (overwrite) return owned;
    if (this.holdsAnother()) {
      throw new InputError(this.path, "This folder holds a result made from other inputs or settings.", remedy);
    }
    const known = new Set(earlier ? [manifestName, ...owned] : []);
    const foreign = [manifestName, ...files].find((name) => !known.has(name) && exists(join(this.path, name)));
    if (foreign) throw new InputError(join(this.path, foreign), "This file is in the way.", remedy);
    return owned;
  }

  private readEarlier(): z.output<typeof earlierResult> | undefined {
    try {
      return earlierResult.parse(readJson(join(this.path, this.plan.manifestName), { limit: Infinity }));
    } catch {
      return undefined;
    }
  }
}
