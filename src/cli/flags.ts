// Turns the engine's setting schemas into flags, and flags back into settings.
import { type Command, Option } from "commander";
import type { z } from "zod";
import { InputError } from "../engine/base/errors.ts";
import { wordSettings } from "../engine/base/mentions.ts";
import { describeFault, numberIn } from "../engine/base/parsing.ts";
import { fieldOfSetting, type SettingField } from "../engine/base/settings.ts";

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The flag of each setting that any verb has, by its key. */
const FLAGS = new Map<string, string>();

/** Lets messages name a setting by its flag. */
export function knowFlags(keys: string[]): void {
  for (const key of keys) FLAGS.set(key, flagOf(key));
}

/** A message of the engine, with flags for the settings that it mentions, and a link for each page of the manual. */
export function withFlags(text: string): string {
  return wordSettings(text, FLAGS).replace(
    /(?<=\s)docs\/[a-z-]+\.md/g,
    (page) => new URL(`../../${page}`, import.meta.url).href,
  );
}

function optionFor(key: string, field: SettingField): Option {
  const flag = flagOf(key);
  const hasUsual = field.usual !== undefined && field.usual !== "false";
  const help = withFlags(hasUsual ? `${field.help} (default: ${field.usual})` : field.help);
  if (field.type === "boolean") return new Option(flag, help);
  const placeholder =
    field.choices?.join("|") ?? { integer: "n", array: "list", string: "text" }[field.type] ?? "number";
  const read = (text: string) => (field.isText ? text : numberIn(text.toLowerCase()));
  const parse = (text: string) => (field.type === "array" ? text.split(",").map(read) : read(text));
  return new Option(`${flag} <${placeholder}>`, help).argParser(parse);
}

/** Adds a flag for each setting, and returns a function that reads them once the command line is parsed. */
export function addFlags<S extends z.ZodObject>(command: Command, schema: S): () => z.output<S> {
  for (const [key, setting] of Object.entries(schema.shape)) {
    const field = fieldOfSetting(setting);
    command.addOption(optionFor(key, field));
    // A switch without a default of its own may be on already.
    if (field.type === "boolean" && field.usual !== "false") {
      command.option(flagOf(key).replace("--", "--no-"), `the opposite of ${flagOf(key)}`);
    }
  }
  return () => {
    const given = Object.fromEntries(Object.entries(command.opts()).filter(([key]) => key in schema.shape));
    const result = schema.safeParse(given);
    if (result.success) return result.data;
    throw new InputError(
      undefined,
      describeFault(result.error, given, flagOf),
      `See neural-sph ${command.name()} --help.`,
    );
  };
}
