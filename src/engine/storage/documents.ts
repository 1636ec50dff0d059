// JSON and YAML, and the fields that people and Python write in them.
import { parseDocument } from "yaml";
import { z } from "zod";
import { InputError, messageOf } from "../base/errors.ts";
import { describeFault, numberIn } from "../base/parsing.ts";
import { readText, type TextOptions } from "./files.ts";

const DEEPEST = 64;

/** Whatever walks such a value would run out of stack. A value that contains itself is endlessly deep. */
function shallow(path: string, value: unknown): unknown {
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

export function readJson(path: string, options?: TextOptions): unknown {
  // Python's json module writes NaN and Infinity, which matter only if we need that field.
  const text = readText(path, options).replace(/"(?:[^"\\\n]|\\.)*"|(-?Infinity|NaN)/g, (all, bare) =>
    bare ? "null".padEnd(all.length) : all,
  );
  try {
    return shallow(path, JSON.parse(text));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` on line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const remedy = "Use double quotes and decimal points, with no comments or trailing commas.";
    throw new InputError(path, `This is not valid JSON${where}: ${messageOf(error).replace(/\s+/g, " ")}.`, remedy);
  }
}

/** Tags such as `!!python/object` are never acted on. */
export function readYaml(path: string, text = readText(path)): unknown {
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

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
