// JSON files.
import { InputError, messageOf } from "../base/errors.ts";
import { shallow } from "../base/fields.ts";
import { readText, type TextOptions } from "./files.ts";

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

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
