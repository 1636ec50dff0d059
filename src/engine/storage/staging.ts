// Files that appear in one step, and the temporary names that they have until then.

import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { jsonText } from "./documents.ts";
import { exists, isRunning, writing } from "./files.ts";

const STAGING = /^\.partial-(\d+)-[0-9a-f]{8}$/;

export function stagingName(): string {
  return `.partial-${process.pid}-${randomBytes(4).toString("hex")}`;
}

/** Replaces `name` in `folder` in one step. With `flush` a power cut cannot leave it empty either. */
export function writeAtomically(
  folder: string,
  name: string,
  content: string | Uint8Array,
  { flush = false } = {},
): void {
  const temporary = join(folder, stagingName());
  writing(join(folder, name), () => {
    try {
      mkdirSync(folder, { recursive: true });
      writeFileSync(temporary, content, { flush });
      renameSync(temporary, join(folder, name));
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

export function writeJsonAtomically(folder: string, name: string, value: unknown): void {
  writeAtomically(folder, name, jsonText(value));
}

/** Removes what processes that have died were in the middle of writing. */
export function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = STAGING.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** Undoes a `mkdirSync` of `folder` that returned `created`, as far as the folders are still empty. */
export function removeIfEmpty(folder: string, created: string | undefined): void {
  if (created === undefined) return;
  for (let path = folder; path.length >= resolve(created).length; path = dirname(path)) {
    if (!exists(path) || readdirSync(path).length > 0) return;
    rmdirSync(path);
  }
}
