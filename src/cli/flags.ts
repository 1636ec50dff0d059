// Turns the engine's setting schemas into flags, and flags back into settings.
import { type Command, Option } from "commander";
import { z } from "zod";
import { InputError } from "../engine/errors.ts";
import { numberIn } from "../engine/formats/documents.ts";
import { describeFault } from "../engine/settings.ts";

const flagOf = (key: string) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function optionFor(key: string, field: z.core.JSONSchema.JSONSchema): Option {
  const flag = flagOf(key);
  if (field.type === "boolean") return new Option(flag, field.description);
  const placeholder = field.enum?.join("|") ?? { integer: "n", array: "list" }[String(field.type)] ?? "number";
  const help =
    field.default === undefined ? field.description : `${field.description} (default: ${String(field.default)})`;
  const parse = (text: string) =>
    field.type === "array" ? text.split(",").map(numberIn) : numberIn(text.toLowerCase());
  return new Option(`${flag} <${placeholder}>`, help).argParser(parse);
}

/** Adds a flag for each setting, and returns a function that reads them once the command line is parsed. */
export function addFlags<S extends z.ZodObject>(command: Command, schema: S): () => z.output<S> {
  const fields = z.toJSONSchema(schema).properties ?? {};
  for (const [key, field] of Object.entries(fields))
    if (typeof field === "object") command.addOption(optionFor(key, field));
  return () => {
    const given = Object.fromEntries(Object.entries(command.opts()).filter(([key]) => key in fields));
    const result = schema.safeParse(given);
    if (result.success) return result.data;
    throw new InputError(
      undefined,
      describeFault(result.error, given, flagOf),
      `See neural-sph ${command.name()} --help.`,
    );
  };
}
