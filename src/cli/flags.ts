// Turns the engine's setting schemas into flags, and flags back into settings.
import { type Command, Option } from "commander";
import type { z } from "zod";
import { InputError } from "../engine/errors.ts";
import { describeFault, fieldsOf, flagOf, numberIn, type SettingField } from "../engine/parsing.ts";

function optionFor(key: string, field: SettingField): Option {
  const flag = flagOf(key);
  if (field.type === "boolean") return new Option(flag, field.help);
  const placeholder =
    field.choices?.join("|") ?? { integer: "n", array: "list", string: "text" }[field.type] ?? "number";
  const help = field.default === undefined ? field.help : `${field.help} (default: ${String(field.default)})`;
  const read = (text: string) => (field.isText ? text : numberIn(text.toLowerCase()));
  const parse = (text: string) => (field.type === "array" ? text.split(",").map(read) : read(text));
  return new Option(`${flag} <${placeholder}>`, help).argParser(parse);
}

/** Adds a flag for each setting, and returns a function that reads them once the command line is parsed. */
export function addFlags<S extends z.ZodObject>(command: Command, schema: S): () => z.output<S> {
  const fields = fieldsOf(schema);
  for (const [key, field] of Object.entries<SettingField>(fields)) {
    command.addOption(optionFor(key, field));
    // A switch without a default of its own may be on already.
    if (field.type === "boolean" && field.default === undefined) {
      command.option(flagOf(key).replace("--", "--no-"), `the opposite of ${flagOf(key)}`);
    }
  }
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
