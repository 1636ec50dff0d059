// YAML, and the fields that people and Python write in it and in JSON. It runs in a browser.
import { parseDocument } from "yaml";
import { z } from "zod";
import { InputError, messageOf } from "./errors.ts";
import { describeFault, numberIn } from "./parsing.ts";

const DEEPEST = 64;

/** Whatever walks such a value would run out of stack. A value that contains itself is endlessly deep. */
export function shallow(path: string, value: unknown): unknown {
  let level: unknown[] = typeof value === "object" ? [value] : [];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > DEEPEST)
      throw new InputError(
        path,
        `A value in it contains itself, or is nested more than ${DEEPEST} deep.`,
        "Write that value out plainly.",
      );
    const inner = new Set<unknown>();
    for (const node of level)
      for (const child of Object.values(node ?? {})) if (typeof child === "object") inner.add(child);
    level = [...inner];
  }
  return value;
}

/** Tags such as `!!python/object` are never acted on. */
export function parseYaml(path: string, text: string): unknown {
  try {
    const document = parseDocument(text, { merge: true });
    if (document.errors.length > 0) throw document.errors[0];
    return shallow(path, document.toJS());
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      path,
      `This is not valid YAML: ${messageOf(error).split("\n")[0].replace(/:$/, "")}.`,
      "Correct it, or restore the original file.",
    );
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Finds a field whatever its letter case or surrounding spaces. Null counts as absent. */
export function fieldOf(record: unknown, name: string): unknown {
  if (!isRecord(record)) return undefined;
  const key = Object.hasOwn(record, name)
    ? name
    : Object.keys(record).find((other) => other.trim().toLowerCase() === name);
  return key === undefined ? undefined : (record[key] ?? undefined);
}

export function numeric<S extends z.ZodType<number>>(schema: S) {
  return z.preprocess(numberIn, schema);
}

/** The spellings of YAML 1.1, which is what Python reads and writes. */
export const flag = z.preprocess((value) => {
  const word = String(value).trim().toLowerCase();
  if (["true", "yes", "on", "1"].includes(word)) return true;
  return ["false", "no", "off", "0"].includes(word) ? false : value;
}, z.boolean());

export function parseFields<S extends z.ZodType>(
  path: string,
  schema: S,
  fields: unknown,
  remedy: string,
): z.output<S> {
  const result = schema.safeParse(fields);
  if (result.success) return result.data;
  throw new InputError(path, describeFault(result.error, fields), remedy);
}
