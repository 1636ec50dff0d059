import type { z } from "zod";
import { describeFault, numberIn } from "../../api/contract.ts";

export interface Reading<T> {
  value?: T;
  fault?: string;
}

function read<S extends z.ZodType>(schema: S, input: unknown): Reading<z.output<S>> {
  const result = schema.safeParse(input);
  return result.success
    ? { value: result.data }
    : { fault: describeFault(result.error, input).replace(/^(The content|The value|\[\d+\])/, "This") };
}

/** A number with a decimal point or a decimal comma. `1,600` could be either 1.6 or 1600, and stays text. */
export function typedNumber(text: string): unknown {
  const number = /^\s*[+-]?[1-9]\d{0,2},\d{3}\s*$/.test(text) ? text : numberIn(text.replace(",", "."));
  return typeof number === "number" ? number : text;
}

/** Typed text as the setting that `schema` declares. Empty text is no value. */
export function readNumber<S extends z.ZodType>(schema: S, text: string): Reading<z.output<S>> {
  return read(schema, text.trim() === "" ? undefined : typedNumber(text));
}

/** Numbers separated by commas, semicolons or spaces. `0,03` is taken for a decimal comma, and refused. */
export function readList<S extends z.ZodType>(schema: S, text: string): Reading<z.output<S>> {
  const items = text
    .split(/\s*[;,]\s+|[;\s]+/)
    .filter(Boolean)
    .flatMap((item) => (/(^|,)0,\d+(,|$)/.test(item) ? [item] : item.split(",").filter(Boolean)));
  return read(schema, items.map(numberIn));
}
