// Turns the numbers of a case, which may be formulas and carry units, into plain ones in SI. It runs in a browser.
import { z } from "zod";
import { isRecord, parseFields } from "../../base/fields.ts";
import { numberIn } from "../../base/parsing.ts";
import { bareLength, QUANTITIES, type QuantityKind, tidy } from "../../base/units.ts";
import { FormulaError, type Quantity, quantityIn, RESERVED_WORDS, type Vocabulary } from "../../space/formula.ts";
import { caseFault, REMEDY, unitsField } from "./schema.ts";

const MOST_PARAMETERS = 200;

/** The kind of the numbers under each key. */
const KINDS = new Map(
  Object.entries({
    length: "size origin margin dx from to centre radius points z at absorb level seed cut",
    volume: "volume",
    time: "dt frameTime duration spinUp",
    speed: "lid speed",
    acceleration: "gravity",
    density: "density",
    "kinematic viscosity": "viscosity",
    number: "artificialViscosity backgroundPressure frames trajectories chance count share scale turn",
  }).flatMap(([kind, keys]) => keys.split(" ").map((key) => [key, kind as QuantityKind])),
);

/** Runs `read`, and words a fault in the formula `text` of the field `name`. */
export function readingFormula<T>(path: string, name: string, wanted: string, text: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    throw caseFault(path, `${name} must be ${wanted}, but is ${JSON.stringify(text.slice(0, 60))}: ${error.message}.`);
  }
}

/** Each is worked out when it is first used, so they may stand in any order. */
function parametersOf(path: string, written: unknown, vocabulary: Vocabulary): Record<string, Quantity> {
  if (!isRecord(written) || Object.keys(written).length > MOST_PARAMETERS)
    throw caseFault(
      path,
      `parameters must be at most ${MOST_PARAMETERS} names with their numbers, such as { height: 161 }.`,
    );
  const parameters: Record<string, Quantity> = {};
  for (const [name, given] of Object.entries(written)) {
    if (!/^\p{L}[\p{L}\d_]*$/u.test(name) || RESERVED_WORDS.includes(name))
      throw caseFault(
        path,
        `parameters.${name} needs another name: one of letters, digits and _, and none of ${RESERVED_WORDS.join(", ")}.`,
      );
    const text = typeof given === "string" ? given : JSON.stringify(given);
    let [known, isAsked]: [Quantity | undefined, boolean] = [undefined, false];
    const get = () => {
      if (!known && isAsked) throw caseFault(path, `parameters.${name} depends on itself.`);
      isAsked = true;
      known ??= readingFormula(path, `parameters.${name}`, "a number", text, () =>
        quantityIn(text, { ...vocabulary, parameters }),
      );
      return known;
    };
    Object.defineProperty(parameters, name, { get, enumerable: true });
  }
  return { ...parameters };
}

/** What the formulas of these fields may use. */
export function vocabularyOf(path: string, { units, parameters }: Record<string, unknown>): Vocabulary {
  const vocabulary = units === undefined ? {} : parseFields(path, z.object({ units: unitsField }), { units }, REMEDY);
  return { ...vocabulary, ...(parameters !== undefined && { parameters: parametersOf(path, parameters, vocabulary) }) };
}

/** One number of this kind in SI. What is neither a number nor a text stays, for the schema to refuse. */
export function plainNumber(path: string, name: string, written: unknown, kind: QuantityKind, vocabulary: Vocabulary) {
  const value = numberIn(written);
  const scale = kind === "length" ? bareLength(vocabulary) : 1;
  if (typeof value === "number") return scale === 1 ? value : tidy(value * scale);
  if (typeof value !== "string" || (name.endsWith(".cut") && value === "middle")) return value;
  if (name.endsWith(".share") && /^[\d.]+\s*%$/.test(value)) return tidy(Number.parseFloat(value) / 100);
  const unit = kind === "length" ? vocabulary.units : Object.keys(QUANTITIES[kind][1])[0];
  const wanted = vocabulary.units && unit ? `a number, in ${unit} or with its own unit` : "a number";
  return readingFormula(path, name, wanted, value, () => tidy(quantityIn(value, vocabulary, kind).value));
}

export const WATER_DENSITY = 1000;

/** The fields of a case, with a dynamic viscosity divided by the density. */
function withKinematicViscosity(path: string, fields: Record<string, unknown>, vocabulary: Vocabulary) {
  const { viscosity, density = WATER_DENSITY } = fields;
  if (typeof viscosity !== "string") return fields;
  try {
    const { value, dimension } = quantityIn(viscosity, vocabulary);
    if (String(dimension) !== String(QUANTITIES["dynamic viscosity"][0])) return fields;
    return { ...fields, viscosity: tidy(value / Number(plainNumber(path, "density", density, "density", vocabulary))) };
  } catch (error) {
    // It is refused where it is read as any other number.
    if (error instanceof FormulaError) return fields;
    throw error;
  }
}

/** `node` with plain numbers in SI under each key that takes them. `name` is its place in the case, for messages. */
export function withPlainNumbers(
  path: string,
  node: unknown,
  vocabulary: Vocabulary,
  name = "",
  kind?: QuantityKind,
): unknown {
  const within = (inner: unknown, place: string, own?: QuantityKind) =>
    withPlainNumbers(path, inner, vocabulary, place, own);
  if (Array.isArray(node)) return node.map((item, k) => within(item, `${name}[${k}]`, kind));
  // A motion is made plain by itself, because its formulas keep their t.
  if (/(^|\.)motion$/.test(name)) return undefined;
  if (!isRecord(node) || name === "gauges" || name === "parameters")
    return kind ? plainNumber(path, name, node, kind, vocabulary) : node;
  return Object.fromEntries(
    Object.entries(name ? node : withKinematicViscosity(path, node, vocabulary)).map(([key, value]) => [
      key,
      within(value, name ? `${name}.${key}` : key, KINDS.get(key)),
    ]),
  );
}
