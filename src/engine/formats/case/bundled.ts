// Finds the text of a case: one that comes with the package, or a file.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { didYouMean } from "../../base/text.ts";
import { RESOURCES } from "../../storage/examples.ts";
import { exists, readText } from "../../storage/files.ts";

export const BUNDLED_CASES = join(RESOURCES, "cases");

/** The names of the cases that come with the package: the published ones, 2D first, and then our own. */
export function bundledCases(): string[] {
  const names = readdirSync(BUNDLED_CASES).flatMap((file) => (file.endsWith(".yaml") ? file.slice(0, -5) : []));
  const group = (name: string) => Number(/([23])d$/.exec(name)?.[1] ?? 4);
  return names.sort((a, b) => group(a) - group(b) || a.localeCompare(b));
}

/** The YAML of a bundled case by its name, or of a file. */
export function caseText(nameOrPath: string): string {
  const name = String(nameOrPath).toLowerCase();
  if (bundledCases().includes(name)) return readText(join(BUNDLED_CASES, `${name}.yaml`));
  if (typeof nameOrPath === "string" && exists(nameOrPath)) return readText(nameOrPath);
  throw new InputError(
    String(nameOrPath),
    `There is no such case or file.${didYouMean(name, bundledCases())}`,
    `Give a case file, or one of ${bundledCases().join(", ")}.`,
  );
}
