// Makes a parameter of any number of the editor.
import { isMap } from "yaml";
import { RESERVED_WORDS, readCaseFields, short, vocabularyOf } from "../../../api/contract.ts";
import { edited, spelling } from "./case-text.ts";

/** A number of the editor, with the case's text for any other value of it. That is undefined where the editor would not take it. */
export interface PickedNumber {
  /** Such as "baffle Height". */
  label: string;
  value: number;
  unit?: string;
  textWith(value: number): string | undefined;
}

/** A case, and the name of its parameter that is the number. */
export interface Parametrised {
  text: string;
  name: string;
}

const NUMBER = /((?<![\p{L}\d_.])-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)/u;
const UNIT_WORDS: Record<string, string> = { "°": "degrees", "%": "percent", L: "litres", "L/m": "litres" };
/** A parameter says its unit where a bare number would leave that to be guessed. */
const WRITTEN_UNITS = ["s", "m/s²"];

function parametersIn(text: string) {
  return vocabularyOf("", readCaseFields("", text)).parameters ?? {};
}

/** Each parameter of a case with its value as it is written. A case that cannot be read has none. */
export function writtenParameters(text: string): [name: string, written: string][] {
  try {
    const written = readCaseFields("", text).parameters as Record<string, unknown>;
    return Object.keys(parametersIn(text)).map((name) => [name, String(written[name])]);
  } catch {
    return [];
  }
}

function unusedName(text: string, { label, unit = "" }: PickedNumber): string {
  const words = `${label} ${UNIT_WORDS[unit] ?? ""}`.toLowerCase().match(/\p{L}[\p{L}\d]*/gu) ?? [];
  const taken = [...RESERVED_WORDS, ...Object.keys(parametersIn(text))];
  let name = words.join("_");
  for (let number = 2; taken.includes(name); number++) name = `${words.join("_")}${number}`;
  return name;
}

function linear(name: string, slope: number, offset: number): string {
  const scaled = slope === 1 ? name : `${slope} * ${name}`;
  return offset === 0 ? scaled : `${scaled} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
}

/**
 * Each number of the editor moves some numbers of the text in proportion. So the texts for two other values show which
 * those are, and how far they move. Undefined if the number cannot be changed.
 */
export function parametrised(text: string, picked: PickedNumber): Parametrised | undefined {
  const { value, unit, textWith } = picked;
  const step = 10 ** Math.floor(Math.log10(Math.abs(value) || 1) - 1);
  for (const change of [step, -step]) {
    const [first, second] = [1, 2].map((times) => textWith(value + times * change)?.split(NUMBER));
    if (!first || first.length !== second?.length || String(first) === String(second)) continue;

    // Where a parameter was the number already, whatever else uses it follows too.
    const uses = (own: string, name: string) =>
      own.split(new RegExp(`(?<![\\p{L}\\d_])${name}(?![\\p{L}\\d_])`, "u")).length;
    const [known] =
      Object.entries(parametersIn(text)).find(
        ([name, own]) => !own.dimension && own.value === value && uses(first.join(""), name) < uses(text, name),
      ) ?? [];
    if (known) return { text, name: known };

    const name = unusedName(text, picked);
    const parts = first.map((part, k) => {
      if (part === second[k]) return part;
      const slope = Number(short((Number(second[k]) - Number(part)) / change, 7));
      const offset = Number((Number(part) - slope * (value + change)).toFixed(Math.max(0, 5 - Math.log10(step))));
      // A unit must follow a number.
      return /^ L\b/.test(first[k + 1]) ? `${name} * 1` : linear(name, slope, offset);
    });
    const hasUnit = WRITTEN_UNITS.includes(unit ?? "");
    const own = edited(parts.join(""), (fields, document) => {
      const key = spelling(fields, "parameters");
      const [old, written] = [fields.get(key), hasUnit ? `${value} ${unit}` : value];
      if (isMap(old)) old.set(name, written);
      else fields.set(key, document.createNode({ [name]: written }, { flow: true }));
    });
    return { text: own, name };
  }
  return undefined;
}
