// An external force as a person types it: `none`, `0,-9.81`, or `y>1 ? -1,0 : 1,0`.
import { InputError } from "../errors.ts";
import type { ExternalForce } from "../models/force.ts";
import { numberIn } from "../settings.ts";

const AXES = "xyz";

export const FORCE_SYNTAX = '"none", a vector such as "0,-9.81", or a step such as "y>1 ? -1,0 : 1,0"';

export function parseForceText(text: string, dim: number): ExternalForce | undefined {
  const fault = () =>
    new InputError(
      undefined,
      `"${text}" is not an external force in ${dim}D.`,
      `Give ${FORCE_SYNTAX}, with ${dim} components.`,
    );
  const vector = (list: string, length = dim) => {
    const values = list
      .trim()
      .replace(/^[[(]|[\])]$/g, "")
      .split(",")
      .map(numberIn);
    if (values.length !== length || !values.every(Number.isFinite)) throw fault();
    return values as number[];
  };
  if (text.trim().toLowerCase() === "none") return undefined;
  const step = /^\s*([xyz])\s*>([^?]+)\?([^:]+):(.+)$/i.exec(text);
  if (!step) return { kind: "constant", value: vector(text) };
  const axis = AXES.indexOf(step[1].toLowerCase());
  if (axis >= dim) throw fault();
  return { kind: "step", axis, threshold: vector(step[2], 1)[0], below: vector(step[4]), above: vector(step[3]) };
}

export function formatForce(force: ExternalForce | undefined): string {
  if (!force) return "none";
  if (force.kind === "constant") return force.value.join(",");
  return `${AXES[force.axis]}>${force.threshold} ? ${force.above.join(",")} : ${force.below.join(",")}`;
}
