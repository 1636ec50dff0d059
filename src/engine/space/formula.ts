// Arithmetic as people write it: `70 sin(2 pi x / length) + 5 mm`. It is parsed, and never evaluated as code. It runs in a browser.
import { didYouMean } from "../base/text.ts";
import { bareLength, type Dimension, type HasUnits, QUANTITIES, type QuantityKind } from "../base/units.ts";

export const AXES = ["x", "y", "z"] as const;

/** Its message is a clause that says what is wrong with the text. */
export class FormulaError extends Error {}

/** A number in SI, or without a dimension a bare one, which takes the unit of the place where it is used. */
export interface Quantity {
  value: number;
  dimension?: Dimension;
}

/** What the words of a formula mean. */
export interface Vocabulary extends HasUnits {
  parameters?: Record<string, Quantity>;
}

interface Term {
  at(point: number[]): number;
  dimension?: Dimension;
}

const LONGEST = 1000;
const { abs, cos, cosh, exp, max, min, sin, sinh, sqrt, tan, tanh } = Math;
const FUNCTIONS = new Map(Object.entries({ sin, cos, tan, exp, sinh, cosh, tanh, sqrt, abs, min, max }));
export const RESERVED_WORDS = [...FUNCTIONS.keys(), ...AXES, "t", "pi"];

/** Every spelling of every unit, the longest first. */
const UNITS = Object.values(QUANTITIES)
  .flatMap(([dimension, sizes]) =>
    Object.entries<number>(sizes).flatMap(([name, value]) =>
      ["²³", "23", ["^2", "^3"]].map(([square, cube]) => {
        return { name: name.replace("²", square).replace("³", cube), value, dimension };
      }),
    ),
  )
  .sort((a, b) => b.name.length - a.name.length);
const LENGTH = QUANTITIES.length[0];

const isSame = (a: Dimension = [0, 0, 0], b: Dimension = [0, 0, 0]) => a.every((power, k) => power === b[k]);
const constant = ({ value, dimension }: Quantity): Term => ({ at: () => value, dimension });

function kindText(dimension?: Dimension): string {
  const [kind = "quantity of another kind"] =
    Object.entries(QUANTITIES).find(([, [own]]) => isSame(own, dimension)) ?? [];
  return `${kind.startsWith("a") ? "an" : "a"} ${kind}`;
}

/** The dimension of a times b to a power. What cancels out is bare again. */
function product(a: Dimension = [0, 0, 0], b: Dimension = [0, 0, 0], power = 1): Dimension | undefined {
  const powers = a.map((own, k) => own + power * b[k]);
  return powers.some(Boolean) ? powers : undefined;
}

/** A term as one of this dimension, in SI. */
function inSI(term: Term, dimension: Dimension | undefined, vocabulary: Vocabulary): Term {
  if (term.dimension && !isSame(term.dimension, dimension))
    throw new FormulaError(`it has ${kindText(term.dimension)} where ${kindText(dimension)} belongs`);
  const scale = !term.dimension && isSame(dimension, LENGTH) ? bareLength(vocabulary) : 1;
  return { at: scale === 1 ? term.at : (point) => scale * term.at(point), dimension };
}

/** Recursive descent. `prefersUnits` decides a word after a number that is both a unit and a parameter. */
class Parser {
  /** Such a word, if there was one. */
  doubleWord: string | undefined;
  private rest: string;

  constructor(
    text: string,
    private readonly vocabulary: Vocabulary,
    private readonly variables: Map<string, Term>,
    private readonly prefersUnits: boolean,
  ) {
    this.rest = text.replaceAll("−", "-").trim();
  }

  whole(): Term {
    if (this.rest.length > LONGEST) throw new FormulaError(`it is longer than ${LONGEST} characters`);
    const term = this.sum();
    if (/^,\d/.test(this.rest)) throw new FormulaError("a number takes a decimal point, and no commas");
    if (this.rest) throw this.unexpected();
    return term;
  }

  private take(pattern: RegExp): string | undefined {
    const [token] = pattern.exec(this.rest) ?? [];
    if (token) this.rest = this.rest.slice(token.length).trimStart();
    return token;
  }

  private unexpected(): FormulaError {
    return new FormulaError(this.rest ? `"${this.rest.slice(0, 20)}" cannot stand there` : "it ends too early");
  }

  /** Terms that are added or compared have one dimension, which the bare ones take. */
  private alike(terms: Term[]): Term[] {
    const dimension = terms.find((term) => term.dimension)?.dimension;
    return terms.map((term) => inSI(term, dimension, this.vocabulary));
  }

  private sum(): Term {
    let sum = this.product();
    for (let sign = this.take(/^[+-]/); sign; sign = this.take(/^[+-]/)) {
      const [[a, b], factor] = [this.alike([sum, this.product()]), sign === "-" ? -1 : 1];
      sum = { at: (point) => a.at(point) + factor * b.at(point), dimension: a.dimension };
    }
    return sum;
  }

  /** A factor needs no sign before it, unless it is a number: `1 000` is a slip. */
  private product(): Term {
    this.take(/^\*/);
    let [result, last] = [this.power(), "*"];
    for (;;) {
      const sign = this.take(/^[*/]/);
      if (!sign && !/^[\p{L}_(]/u.test(this.rest)) return result;
      if (!sign && last === "/")
        throw new FormulaError("a product after / needs brackets, or a * before its next factor");
      last = sign ?? "*";
      const [a, b] = [result, this.power()];
      result = {
        at: last === "/" ? (point) => a.at(point) / b.at(point) : (point) => a.at(point) * b.at(point),
        dimension: product(a.dimension, b.dimension, last === "/" ? -1 : 1),
      };
    }
  }

  private power(): Term {
    const sign = this.take(/^[+-]/);
    const base = sign ? this.power() : this.atom();
    if (sign) return sign === "-" ? { ...base, at: (point) => -base.at(point) } : base;
    if (!this.take(/^(\^|\*\*)/)) return base;
    const exponent = inSI(this.power(), undefined, this.vocabulary);
    const dimension = base.dimension && product(undefined, base.dimension, exponent.at([0, 0, 0]));
    return { at: (point) => base.at(point) ** exponent.at(point), dimension };
  }

  private atom(): Term {
    const digits = this.take(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i);
    if (digits) return this.numberWithUnit(Number(digits));
    if (this.rest.startsWith("(")) return this.bracketed(1)[0];
    const { parameters = {} } = this.vocabulary;
    const [word] = /^[\p{L}_][\p{L}\d_]*/u.exec(this.rest) ?? [];
    if (!word) throw this.unexpected();
    // Such as xy and 2pix, which are products.
    const [name] = Object.hasOwn(parameters, word)
      ? [word]
      : (/^(pi|[xyz])(?=(pi|sin|cos|[xyz])+$)/i.exec(word) ?? [word]);
    this.rest = this.rest.slice(name.length).trimStart();
    if (Object.hasOwn(parameters, name)) return constant(parameters[name]);
    const plain = name.toLowerCase();
    const known = plain === "pi" ? constant({ value: Math.PI }) : this.variables.get(plain);
    if (known) return known;
    const apply = FUNCTIONS.get(plain);
    if (apply) return this.call(plain, apply);
    const near = didYouMean(name, Object.keys(parameters)).replace(/ Did (.*)\?/, " (did $1?)");
    throw new FormulaError(`there is no parameter or unit called ${name}${near}`);
  }

  private numberWithUnit(value: number): Term {
    const { rest, vocabulary } = this;
    const unit = UNITS.find(
      ({ name }) => rest.startsWith(name) && !/^([\p{L}\d_]|\s*\()/u.test(rest.slice(name.length)),
    );
    const [word = ""] = /^\p{L}+/u.exec(unit?.name ?? "") ?? [];
    const isParameter = Object.hasOwn(vocabulary.parameters ?? {}, word);
    if (isParameter) this.doubleWord = word;
    if (!unit || (isParameter && !this.prefersUnits)) return constant({ value });
    if (!vocabulary.units) throw new FormulaError(`${unit.name} is a unit, and the case has no field units`);
    this.rest = rest.slice(unit.name.length).trimStart();
    return constant({ value: value * unit.value, dimension: unit.dimension });
  }

  private bracketed(most: number): Term[] {
    if (!this.take(/^\(/)) throw this.unexpected();
    const terms = [this.sum()];
    while (terms.length < most && this.take(/^,/)) terms.push(this.sum());
    if (!this.take(/^\)/)) throw this.unexpected();
    return terms;
  }

  private call(name: string, apply: (...values: number[]) => number): Term {
    const compares = name === "min" || name === "max";
    const terms = this.alike(this.bracketed(compares ? Infinity : 1));
    const keepsUnit = compares || name === "abs" || name === "sqrt";
    const { dimension } = keepsUnit ? terms[0] : inSI(terms[0], undefined, this.vocabulary);
    return {
      at: (point) => apply(...terms.map((term) => term.at(point))),
      dimension: name === "sqrt" ? product(undefined, dimension, 0.5) : dimension,
    };
  }
}

/** The one reading of `text` that is of this kind. `0.5 L` is half a length L, and `40 L` a volume if that is wanted. */
function termOf(
  text: string,
  kind: QuantityKind | undefined,
  vocabulary: Vocabulary,
  variables: Map<string, Term>,
): Term {
  const parsers = [false, true].map((prefersUnits) => new Parser(text, vocabulary, variables, prefersUnits));
  const readings: Term[] = [];
  let fault: unknown;
  for (const parser of parsers) {
    try {
      const term = parser.whole();
      readings.push(kind ? inSI(term, QUANTITIES[kind][0], vocabulary) : term);
    } catch (error) {
      fault ??= error;
    }
    if (!parser.doubleWord) break;
  }
  if (readings.length === 0) throw fault;
  // A parameter may be of any kind, so there the other parameter wins.
  if (readings.length === 1 || !kind) return readings[0];
  throw new FormulaError(
    `${parsers[0].doubleWord} is both a unit and a parameter, so it needs a * before it, or another name`,
  );
}

/** A formula without coordinates. With a `kind` its value is in SI. @throws FormulaError */
export function quantityIn(text: string, vocabulary: Vocabulary, kind?: QuantityKind): Quantity {
  const { at, dimension } = termOf(text, kind, vocabulary, new Map());
  const value = at([]);
  if (!Number.isFinite(value)) throw new FormulaError(`it comes to ${value}`);
  return { value, dimension };
}

/** A formula of the coordinates `axes`. They count as bare lengths, unless it sets them beside lengths with units. @throws FormulaError */
export function fieldIn(text: string, axes: readonly string[], vocabulary: Vocabulary, kind: QuantityKind): Term["at"] {
  const reading = (dimension?: Dimension) => {
    const unit = dimension ? 1 : bareLength(vocabulary);
    const variables = axes.map((name, axis): [string, Term] => [
      name,
      { at: (point) => point[axis] / unit, dimension },
    ]);
    return termOf(text, kind, vocabulary, new Map(variables)).at;
  };
  try {
    return reading();
  } catch (error) {
    if (!vocabulary.units) throw error;
    return reading(LENGTH);
  }
}

/** A formula of the time t. That counts as a bare number, unless the formula sets it beside quantities with units. @throws FormulaError */
export function functionOfTime(text: string, vocabulary: Vocabulary, kind: QuantityKind): (time: number) => number {
  const reading = (dimension?: Dimension) => {
    const { at } = termOf(text, kind, vocabulary, new Map([["t", { at: ([time]) => time, dimension }]]));
    return (time: number) => at([time]);
  };
  try {
    return reading();
  } catch (error) {
    if (!vocabulary.units) throw error;
    return reading(QUANTITIES.time[0]);
  }
}

/** A formula of position without units or parameters, if the text is one. */
export function formula(text: string, dim: number): Term["at"] | undefined {
  try {
    return fieldIn(text, AXES.slice(0, dim), {}, "number");
  } catch {
    return undefined;
  }
}

/** The parts between the commas that no bracket encloses. */
export function splitAtCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const letter of text) {
    depth += Number(letter === "(") - Number(letter === ")");
    if (letter === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += letter;
  }
  return parts.map((part) => part.trim());
}
