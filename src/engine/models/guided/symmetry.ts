// A mirrored flow obeys the same equations, so each training frame stands for several.
import { MOVING_WALL } from "../../space/particles.ts";
import type { FlowMetadata } from "../common/flow-metadata.ts";

/** Axis k of the view is `signs[k]` times axis `sources[k]` of the flow. */
export interface Symmetry {
  sources: number[];
  signs: number[];
}

function orderings(axes: number[]): number[][] {
  if (axes.length === 0) return [[]];
  return axes.flatMap((first) => orderings(axes.filter((axis) => axis !== first)).map((rest) => [first, ...rest]));
}

/**
 * The reflections and exchanges of axes that leave a constant force as it is, with the identity first. The others are
 * as true, but would spend the network on water that falls upwards. A flow that a moving wall or a varying force drives
 * has only the identity, for the same reason.
 */
export function symmetriesOf({ domain, force }: Pick<FlowMetadata, "domain" | "force">, types: Int32Array): Symmetry[] {
  const axes = domain.lower.map((_, axis) => axis);
  if (types.includes(MOVING_WALL) || (force && force.kind !== "constant"))
    return [{ sources: axes, signs: axes.map(() => 1) }];
  const g = force?.value ?? axes.map(() => 0);
  const signsOf = (bits: number) => axes.map((axis) => ((bits >> axis) & 1 ? -1 : 1));
  return orderings(axes)
    .flatMap((sources) => Array.from({ length: 2 ** domain.dim }, (_, bits) => ({ sources, signs: signsOf(bits) })))
    .filter(({ sources, signs }) => axes.every((axis) => signs[axis] * g[sources[axis]] === g[axis]));
}

/** Two vectors for the kernels: the bytes of each lane's source, and its sign. */
export function writeSymmetry({ sources, signs }: Symmetry, out: Float32Array): void {
  const bytes = new Uint8Array(out.buffer, out.byteOffset, 16);
  for (let k = 0; k < 4 * sources.length; k++) bytes[k] = 4 * sources[k >> 2] + (k & 3);
  out.set(signs, 4);
}
