// A case's parameters: which there are, what their values mean, and its text with other values.

import { isDeepStrictEqual } from "node:util";
import { type Document, isAlias, isMap, isScalar, parseDocument, type YAMLMap } from "yaml";
import { InputError } from "../base/errors.ts";
import { isRecord } from "../base/fields.ts";
import { numberIn } from "../base/parsing.ts";
import { didYouMean } from "../base/text.ts";
import { bareLength, type Dimension, QUANTITIES, shownUnit, tidy } from "../base/units.ts";
import { caseKey } from "../formats/case/keys.ts";
import { readingFormula, vocabularyOf } from "../formats/case/numbers.ts";
import { ownFamily } from "../prediction/plan.ts";
import { boxAround } from "../scene/shapes.ts";
import { quantityIn } from "../space/formula.ts";
import type { Varied } from "./manifest.ts";

type Fields = Record<string, unknown>;

function editedCase(
  text: string,
  key: string,
  edit: (document: Document, fields: YAMLMap, own: unknown) => void,
): string {
  const document: Document = parseDocument(text);
  const fields = document.contents as YAMLMap;
  edit(document, fields, fields.items.find((item) => caseKey(String(item.key)) === key)?.key ?? key);
  return document.toString({ lineWidth: 0 });
}

/** The rest of the text stays, comments included. */
export function withParameters(text: string, values: Record<string, string>): string {
  return editedCase(text, "parameters", (document, fields, key) => {
    const found = fields.get(key);
    const parameters = isAlias(found) ? found.resolve(document) : found;
    if (!isMap(parameters)) return;
    for (const [name, value] of Object.entries(values)) {
      const old = parameters.get(name, true);
      parameters.set(
        name,
        Object.assign(document.createNode(numberIn(value)), { anchor: isScalar(old) ? old.anchor : undefined }),
      );
    }
  });
}

export function withGauges(text: string, gauges: string[]): string {
  return editedCase(text, "gauges", (document, fields, key) => fields.set(key, document.createNode(gauges)));
}

export const parametersOf = (path: string, fields: Fields) => Object.keys(vocabularyOf(path, fields).parameters ?? {});

export function refuseUnknownParameters(path: string, fields: Fields, names: string[]): void {
  const known = parametersOf(path, fields);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      path,
      `The case has no parameter called ${unknown.slice(0, 60)}.${didYouMean(unknown, known)}`,
      known.length > 0
        ? `Choose from ${known.join(", ")}, or add it under parameters.`
        : "Name the number in the case, as in parameters: { height: 150 }, and write that name in its place.",
    );
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice) throw new InputError(undefined, `${twice} is varied twice.`, "Give all its values in one place.");
}

function siUnitOf(dimension: Dimension): string {
  const [, units = {}] = Object.values(QUANTITIES).find(([own]) => isDeepStrictEqual(own, dimension)) ?? [];
  return Object.keys(units)[0] ?? "";
}

/** A length moves no coordinate by more than this many times its own change. What does is a factor of a length. */
const STEEPEST = 4;

/** A bare number has the one unit that it can be given without any change to the case's tank, its shapes or its time. */
function unitOfBare(path: string, fields: Fields, name: string, value: number): string {
  const numbersWith = (written: unknown) => {
    try {
      const own = { ...fields, parameters: { ...(fields.parameters as Fields), [name]: written } };
      const { size, fluid = [], obstacles, duration = 0 } = ownFamily(path, own).usual;
      const boxes = [...fluid, ...obstacles].map((shape) => boxAround(shape, size));
      return [duration, ...size, ...boxes.flatMap(({ from, to }) => [...from, ...to])];
    } catch {
      return undefined;
    }
  };
  const [vocabulary, bare] = [vocabularyOf(path, fields), numbersWith(value)];
  if (!vocabulary.units || !bare) return "";
  const [unit = "", another] = [vocabulary.units, "s", "m/s", "m/s²", "kg/m³", "m²/s", "m³", "Hz"].filter((own) =>
    isDeepStrictEqual(numbersWith(`${value} ${own}`), bare),
  );
  const change = Math.abs(value) / 100;
  const isFactor = numbersWith(value - change)?.some(
    (x, k) => Math.abs(x - bare[k]) > STEEPEST * change * bareLength(vocabulary),
  );
  return another || (unit === vocabulary.units && isFactor) ? "" : unit;
}

/** The number for each text, and how to show those. One with a unit is in SI, and a bare one stays as it is. */
export function readValues(
  path: string,
  fields: Fields,
  name: string,
  texts: string[],
): { varied: Varied; numbers: number[] } {
  const vocabulary = vocabularyOf(path, fields);
  const quantities = texts.map((text) =>
    readingFormula(path, `The value of ${name}`, "a number", text, () => quantityIn(text, vocabulary)),
  );
  const numbers = quantities.map(({ value }) => tidy(value));
  const [{ dimension }] = quantities;
  const odd = quantities.findIndex((other) => !isDeepStrictEqual(other.dimension, dimension));
  if (odd >= 0)
    throw new InputError(
      path,
      `The values ${texts[0]} and ${texts[odd]} of ${name} are not of one kind.`,
      "Give each of them a unit, or none.",
    );
  if (dimension) {
    const { name: unit, factor } = shownUnit(vocabulary, siUnitOf(dimension));
    return { varied: { name, unit, factor }, numbers };
  }

  const own = vocabulary.parameters?.[name];
  const written = String(isRecord(fields.parameters) && fields.parameters[name]);
  const scale = own?.dimension && siUnitOf(own.dimension) === "m" ? bareLength(vocabulary) : 1;
  if (
    own?.dimension &&
    /^[\d.+-]+\s*\p{L}\S*$/u.test(written) &&
    tidy(Number.parseFloat(written) * scale) !== tidy(own.value)
  )
    throw new InputError(
      path,
      `${name} is ${written} in the case, and a bare value such as ${texts[0]} would not be in that unit.`,
      "Give each value its unit.",
    );
  const unit = own?.dimension
    ? shownUnit(vocabulary, siUnitOf(own.dimension)).name
    : unitOfBare(path, fields, name, own?.value ?? 0);
  return { varied: { name, unit, factor: 1 }, numbers };
}
