import { type Domain, extent } from "./domain.ts";
import { formula } from "./formula.ts";

/** The forces that the solver can apply, and whose smoothing has a closed form. */
export type SimpleForce =
  | { kind: "constant"; value: number[] }
  /** `above` where the coordinate on `axis` exceeds `threshold`, and `below` elsewhere. */
  | { kind: "step"; axis: number; threshold: number; below: number[]; above: number[] };

/** An external acceleration g(x), in the data's units of length and time. A formula has a `formula` for each axis. */
export type ExternalForce = SimpleForce | { kind: "formula"; components: string[] };

/** The error function to 1e-15, from the series that has only positive terms. */
export function erf(x: number): number {
  if (Math.abs(x) > 6) return Math.sign(x);
  let sum = 0;
  for (let term = x, n = 3; Math.abs(term) > 1e-17 * Math.abs(sum); term *= (2 * x * x) / n, n += 2) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** How much of a Gaussian around `x` lies in the `below` region. A periodic axis steps again at its ends. */
function shareBelow(x: number, axis: number, threshold: number, domain: Domain, sigma: number): number {
  const beyond = (edge: number) => (1 + erf((x - edge) / (Math.SQRT2 * sigma))) / 2;
  if (!domain.periodic[axis]) return 1 - beyond(threshold);
  const lower = domain.lower[axis];
  const edge = Math.min(Math.max(threshold, lower), domain.upper[axis]);
  const image = (turns: number) =>
    beyond(lower + turns * extent(domain, axis)) - beyond(edge + turns * extent(domain, axis));
  return image(-1) + image(0) + image(1);
}

/** g at each particle. A step is convolved with a Gaussian of deviation `sigma`, unless that is 0. */
export function forceField(force: ExternalForce, domain: Domain, frame: Float32Array, sigma = 0): Float64Array {
  const { dim } = domain;
  const field = new Float64Array(frame.length);
  const components = force.kind === "formula" ? force.components.map((text) => formula(text, dim)) : [];
  for (let start = 0; start < frame.length; start += dim) {
    if (force.kind === "formula") {
      const point = Array.from(frame.subarray(start, start + dim));
      for (let axis = 0; axis < dim; axis++) field[start + axis] = components[axis]?.(point) ?? 0;
      continue;
    }
    if (force.kind === "constant") {
      for (let axis = 0; axis < dim; axis++) field[start + axis] = force.value[axis];
      continue;
    }
    const x = frame[start + force.axis];
    const share = sigma > 0 ? shareBelow(x, force.axis, force.threshold, domain, sigma) : Number(x <= force.threshold);
    for (let axis = 0; axis < dim; axis++)
      field[start + axis] = share * force.below[axis] + (1 - share) * force.above[axis];
  }
  return field;
}
