// Each setting is declared once, in its job's settings.ts. Its flag, its form field and its validation all come from there.
import { z } from "zod";

/**
 * `title` is its label in a form, and `help` a phrase that says what it does. `usual` says what holds when it is left out
 * and the schema has no default, because that depends on the data.
 */
export function setting<S extends z.ZodType>(schema: S, title: string, help: string, usual?: string): S {
  return schema.meta({ title, description: help, usual });
}

export const count = z.int().min(1);

export const overwrite = setting(
  z.boolean().default(false),
  "Allow replacing",
  "replace a different result in the output folder",
);

/** A setting as a flag or a form field shows it. */
export interface SettingField {
  type: string;
  title: string;
  help: string;
  /** The default, or the words for what holds without one. */
  usual?: string;
  choices?: (string | number)[];
  /** Whether it, or each item of its list, is free text. */
  isText: boolean;
}

/** A form asks at every keystroke. */
const described = new WeakMap<z.ZodType, z.core.JSONSchema.JSONSchema>();

export function fieldOfSetting(schema: z.ZodType): SettingField {
  const field = described.get(schema) ?? z.toJSONSchema(schema);
  described.set(schema, field);
  return {
    type: String(field.type),
    title: field.title ?? "",
    help: field.description ?? "",
    usual: field.default === undefined ? (field.usual as string | undefined) : String(field.default),
    choices: field.enum as SettingField["choices"],
    isText: [field, field.items as typeof field | undefined].some((part) => part?.type === "string" && !part.enum),
  };
}
