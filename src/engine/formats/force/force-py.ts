// Recognises LagrangeBench's force.py without running it: imports, docstrings, named constants, and one
// `force_fn` that returns a constant vector or a `where` on one coordinate. Anything else is refused.
import { InputError } from "../../base/errors.ts";
import type { SimpleForce } from "../../space/force.ts";
import { readText } from "../../storage/files.ts";
import { FORCE_SYNTAX } from "./force-text.ts";

type Value =
  | { kind: "number"; value: number }
  | { kind: "position" }
  | { kind: "coordinate"; axis: number }
  | { kind: "test"; axis: number; threshold: number; holdsAbove: boolean }
  | SimpleForce;

class Unrecognised extends Error {}

const STRINGS_AND_COMMENTS = /[rR]?("""[\s\S]*?"""|'''[\s\S]*?''')|#.*/g;
const TOKEN = /\d+\.?\d*(?:e[+-]?\d+)?|\.\d+(?:e[+-]?\d+)?|[a-z_][\w.]*|[<>]=?|\S/gi;
const NUMPY_CALL = /^(?:jnp|np|numpy|jax\.numpy)\.(array|asarray|where)$/;
const LONGEST_STATEMENT = 1000;

/** One statement per entry, with its indentation kept. */
function statementsOf(source: string): string[] {
  const statements = [""];
  let depth = 0;
  for (const character of source.replace(STRINGS_AND_COMMENTS, "").replaceAll("\\\n", " ")) {
    if ("([".includes(character)) depth++;
    if (")]".includes(character)) depth--;
    if (character === "\n" && depth === 0) statements.push("");
    else statements[statements.length - 1] += character === "\n" ? " " : character;
  }
  return statements.filter((statement) => statement.trim() !== "");
}

function scaled(value: Value, factor: number): Value {
  // Adding 0 turns -0 into 0.
  const times = (vector: number[]) => vector.map((x) => x * factor + 0);
  if (value.kind === "number") return { ...value, value: value.value * factor + 0 };
  if (value.kind === "constant") return { ...value, value: times(value.value) };
  if (value.kind === "step") return { ...value, below: times(value.below), above: times(value.above) };
  throw new Unrecognised();
}

function numberOf(value: Value): number {
  if (value.kind !== "number" || !Number.isFinite(value.value)) throw new Unrecognised();
  return value.value;
}

class Expression {
  private readonly tokens: string[];

  constructor(
    text: string,
    private readonly names: Map<string, Value>,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  whole(): Value {
    const value = this.comparison();
    if (this.tokens.length > 0) throw new Unrecognised();
    return value;
  }

  private accept(token: string): boolean {
    return this.tokens[0] === token && this.tokens.shift() !== undefined;
  }

  private comparison(): Value {
    const left = this.product();
    if (!/^[<>]/.test(this.tokens[0] ?? "")) return left;
    const sign = this.tokens.shift() ?? "";
    const threshold = numberOf(this.product());
    if (left.kind !== "coordinate") throw new Unrecognised();
    // A step puts the threshold itself below, so `<` and `>=` need the float64 just under it.
    const nudge = sign === "<" || sign === ">=" ? Math.max(Math.abs(threshold) * Number.EPSILON, Number.MIN_VALUE) : 0;
    return { kind: "test", axis: left.axis, threshold: threshold - nudge, holdsAbove: sign.startsWith(">") };
  }

  private product(): Value {
    let value = this.atom();
    while (this.accept("*")) {
      const right = this.atom();
      value = value.kind === "number" ? scaled(right, value.value) : scaled(value, numberOf(right));
    }
    return value;
  }

  private atom(): Value {
    if (this.accept("-")) return scaled(this.atom(), -1);
    if (this.accept("+")) return this.atom();
    if (this.accept("[")) return { kind: "constant", value: this.list("]").map(numberOf) };
    if (this.accept("(")) {
      const items = this.list(")");
      return items.length === 1 ? items[0] : { kind: "constant", value: items.map(numberOf) };
    }
    const token = this.tokens.shift() ?? "";
    if (/^\.?\d/.test(token)) return { kind: "number", value: Number(token) };
    const call = NUMPY_CALL.exec(token)?.[1];
    if (call && this.accept("(")) return this.call(call, this.list(")"));
    const named = this.names.get(token);
    if (!named) throw new Unrecognised();
    if (named.kind !== "position" || !this.accept("[")) return named;
    const index = this.list("]");
    if (index.length !== 1) throw new Unrecognised();
    return { kind: "coordinate", axis: numberOf(index[0]) };
  }

  private list(closer: string): Value[] {
    const items: Value[] = [];
    while (!this.accept(closer)) {
      items.push(this.comparison());
      if (!this.accept(",") && this.tokens[0] !== closer) throw new Unrecognised();
    }
    return items;
  }

  private call(name: string, values: Value[]): Value {
    const [first, yes, no] = values;
    if (name !== "where" && values.length === 1 && first.kind === "constant") return first;
    if (name !== "where" || values.length !== 3 || first.kind !== "test") throw new Unrecognised();
    if (yes.kind !== "constant" || no.kind !== "constant") throw new Unrecognised();
    const [above, below] = first.holdsAbove ? [yes.value, no.value] : [no.value, yes.value];
    return { kind: "step", axis: first.axis, threshold: first.threshold, below, above };
  }
}

function fits(force: Value, dim: number): force is SimpleForce {
  if (force.kind === "constant") return force.value.length === dim;
  return (
    force.kind === "step" &&
    force.below.length === dim &&
    force.above.length === dim &&
    [0, 1, 2].slice(0, dim).includes(force.axis)
  );
}

/** LagrangeBench passes the position alone, so each further parameter has its default, or no value that we know. */
function bindDefaults(parameters: string, names: Map<string, Value>): void {
  const outer = new Map(names);
  for (const parameter of parameters.split(/,(?![^[]*\])/)) {
    const [, name = "", fallback = ""] = /^[\s*]*(\w+)[^=]*(?:=(.*))?$/.exec(parameter) ?? [];
    try {
      names.set(name, new Expression(fallback, outer).whole());
    } catch (error) {
      if (!(error instanceof Unrecognised)) throw error;
      names.delete(name);
    }
  }
}

export function readForcePy(path: string, dim: number): SimpleForce {
  const refuse = (problem: string) =>
    new InputError(
      path,
      `${problem} This file is never run.`,
      `State the force with \`externalForce\`: ${FORCE_SYNTAX}.`,
    );
  const names = new Map<string, Value>();
  let result: Value | undefined;
  let inFunction = false;
  for (const statement of statementsOf(readText(path))) {
    const text = statement.trim();
    try {
      if (text.length > LONGEST_STATEMENT || text.includes(";") || result || (inFunction && !/^\s/.test(statement)))
        throw new Unrecognised();
      if (/^(import|from)\s/.test(text)) continue;
      const header = /^def\s+force_fn\s*\(\s*(\w+)\s*(?::[^,()=]+)?(?:,([^()]*))?\)\s*(?:->[^:]+)?:(.*)$/.exec(text);
      if (header && !inFunction) {
        names.set(header[1], { kind: "position" });
        bindDefaults(header[2] ?? "", names);
        inFunction = true;
        if (header[3].trim() === "") continue;
      }
      const [, name, expression] = /^(?:(\w+)\s*=|return\b)(.+)$/.exec(header ? header[3].trim() : text) ?? [];
      if (!expression || !(name || inFunction)) throw new Unrecognised();
      const value = new Expression(expression, names).whole();
      if (name) names.set(name, value);
      else result = value;
    } catch (error) {
      if (!(error instanceof Unrecognised)) throw error;
      throw refuse(
        `\`${text.replace(/\s+/g, " ").slice(0, 80)}\` is not part of a constant force, or of a step on one coordinate.`,
      );
    }
  }
  if (!result || !fits(result, dim)) throw refuse(`It has no force_fn that returns a force with ${dim} components.`);
  return result;
}

/**
 * The text of a force.py in the published form, which LagrangeBench runs and `readForcePy` recognises. It holds only
 * numbers.
 */
export function forcePy(force: SimpleForce): string {
  const array = (vector: number[]) =>
    `jnp.array([${vector.map((x) => (/[.e]/.test(String(x)) ? x : `${x}.0`)).join(", ")}])`;
  const value =
    force.kind === "constant"
      ? array(force.value)
      : `jnp.where(r[${force.axis}] > ${force.threshold}, ${array(force.above)}, ${array(force.below)})`;
  return `"""The external force, as an acceleration."""\n\nimport jax.numpy as jnp\n\n\ndef force_fn(r):\n    return ${value}\n`;
}
