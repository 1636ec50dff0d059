// Form fields that take their label, default, range and help from a setting's schema.
import type { z } from "zod";
import { fieldOfSetting, wordSettings } from "../../api/contract.ts";
import { CheckField, TextField } from "./fields.tsx";
import { readNumber } from "./reading.ts";

type Schemas<K extends string> = Record<K, z.ZodType<number | undefined>>;

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

interface NumberOptions {
  /** What an empty field stands for, where that has been worked out from the data. */
  usual?: string | number;
  /** A line under the field: the setting's own help with `true`. That help is always its tooltip. */
  help?: string | true;
  unit?: string;
}

/** The numeric settings `keys` of `schemas`, as `typed` has them. An empty field has no value. */
export function numberSettings<K extends string>(
  schemas: Schemas<NoInfer<K>>,
  keys: readonly K[],
  typed: Partial<Record<NoInfer<K>, string>>,
  onChange: (key: NoInfer<K>, text: string) => void,
) {
  const readings = Object.fromEntries(keys.map((key) => [key, readNumber(schemas[key], typed[key] ?? "")]));
  const labels = new Map(keys.map((key) => [key as string, `“${fieldOfSetting(schemas[key]).title}”`]));
  return {
    values: Object.fromEntries(keys.map((key) => [key, readings[key].value])) as Partial<Record<K, number>>,
    mistyped: keys.filter((key) => readings[key].fault !== undefined),

    field(key: K, options: NumberOptions = {}) {
      const { title, help, usual = "" } = fieldOfSetting(schemas[key]);
      const tooltip = capitalised(wordSettings(help, labels));
      return (
        <TextField
          key={key}
          label={options.unit ? `${title} (${options.unit})` : title}
          value={typed[key] ?? ""}
          fault={readings[key].fault}
          placeholder={capitalised(String(options.usual ?? usual))}
          tooltip={tooltip}
          help={options.help === true ? tooltip : options.help}
          onChange={(text) => onChange(key, text)}
        />
      );
    },
  };
}

export function SwitchSetting({
  schema,
  value,
  onChange,
}: {
  schema: z.ZodType;
  value: boolean;
  onChange(value: boolean): void;
}) {
  const { title, help } = fieldOfSetting(schema);
  return <CheckField label={`${title}: ${help}`} value={value} onChange={onChange} />;
}
