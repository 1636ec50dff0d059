import { ARCHITECTURES } from "./architectures.ts";
import type { ModelSpec } from "./model.ts";

/** The shape of every weight of a network, by its name. */
export function parameterShapes(spec: ModelSpec): Map<string, number[]> {
  return new Map(ARCHITECTURES[spec.architecture].shapes(spec));
}

export function parameterCount(spec: ModelSpec): number {
  return [...parameterShapes(spec).values()].reduce((sum, shape) => sum + shape.reduce((a, b) => a * b), 0);
}
