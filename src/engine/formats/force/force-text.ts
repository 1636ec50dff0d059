// An external force as a person types it: `none`, `0,-9.81`, `y>1 ? -1,0 : 1,0`, or `sin(2 pi y),0`.
import { InputError } from "../../base/errors.ts";
import { numberIn } from "../../base/parsing.ts";
import type { ExternalForce, SimpleForce } from "../../space/force.ts";
import { AXES, formula, splitAtCommas } from "../../space/formula.ts";

const SIMPLE_SYNTAX = '"none", a vector such as "0,-9.81", or a step such as "y>1 ? -1,0 : 1,0"';
export const FORCE_SYNTAX = `${SIMPLE_SYNTAX}, or a field such as "sin(2 pi y),0"`;

export function parseForceText(text: string, dim: number): ExternalForce | undefined {
  const components = splitAtCommas(text.toLowerCase());
  const isField =
    /[xyz]/i.test(text) && components.length === dim && components.every((component) => formula(component, dim));
  return isField ? { kind: "formula", components } : parseSimpleForce(text, dim, FORCE_SYNTAX);
}

/** `read` gives the number that a component or a threshold stands for. */
export function parseSimpleForce(
  text: string,
  dim: number,
  syntax = SIMPLE_SYNTAX,
  read: (part: string, kind: "acceleration" | "length") => unknown = numberIn,
): SimpleForce | undefined {
  const fault = () =>
    new InputError(
      undefined,
      `"${text}" is not an external force in ${dim}D.`,
      `Give ${syntax}, with ${dim} components.`,
    );
  const vector = (list: string, length = dim) => {
    const bare = list
      .trim()
      .replace(/^\[|\]$/g, "")
      .replace(/^\(([^()]*)\)$/, "$1");
    const values = splitAtCommas(bare).map((part) => read(part, length === 1 ? "length" : "acceleration"));
    if (values.length !== length || !values.every(Number.isFinite)) throw fault();
    return values as number[];
  };
  if (text.trim().toLowerCase() === "none") return undefined;
  const step = /^\s*([xyz])\s*>([^?]+)\?([^:]+):(.+)$/i.exec(text);
  if (!step) return { kind: "constant", value: vector(text) };
  const axis = AXES.indexOf(step[1].toLowerCase() as "x");
  if (axis >= dim) throw fault();
  return { kind: "step", axis, threshold: vector(step[2], 1)[0], below: vector(step[4]), above: vector(step[3]) };
}

export function formatForce(force: ExternalForce | undefined): string {
  if (!force) return "none";
  if (force.kind === "constant") return force.value.join(",");
  if (force.kind === "formula") return force.components.join(",");
  return `${AXES[force.axis]}>${force.threshold} ? ${force.above.join(",")} : ${force.below.join(",")}`;
}
