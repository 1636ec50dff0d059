// Files that appear in one step, and the temporary names that they have until then.

import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, rmdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../base/errors.ts";
import { discardUnfinished } from "./commit.ts";
import { jsonText } from "./documents.ts";
import { exists, writing } from "./files.ts";
import { hostMark } from "./owner.ts";
import { rename } from "./retry-rename.ts";

export function stagingName(): string {
  return `.partial-${process.pid}-${randomBytes(4).toString("hex")}-${hostMark()}`;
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
      try {
        rename(temporary, join(folder, name));
      } catch (error) {
        const spare = `${name}.new`;
        writeFileSync(join(folder, spare), content, { flush });
        throw new InputError(
          join(folder, name),
          `It cannot be replaced (${messageOf(error).split(",")[0]}), so its new content is kept in ${spare}.`,
          "Close any program that has it open, and rename that file to take its place.",
        );
      }
    } finally {
      discardUnfinished(temporary);
    }
  });
}

export function writeJsonAtomically(folder: string, name: string, value: unknown): void {
  writeAtomically(folder, name, jsonText(value));
}

/** Undoes a `mkdirSync` of `folder` that returned `created`, as far as the folders are still empty. */
export function removeIfEmpty(folder: string, created: string | undefined): void {
  if (created === undefined) return;
  for (let path = folder; path.length >= resolve(created).length; path = dirname(path)) {
    if (!exists(path) || readdirSync(path).length > 0) return;
    rmdirSync(path);
  }
}
