import { z } from "zod";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { parseSettings } from "../parsing.ts";
import { relaxationFrom, relaxationSettings } from "../settings.ts";
import { boundingBox, type Domain, displacements, domainWithin, firstNonFinite, shift } from "../space/domain.ts";
import { ClumpError } from "../space/neighbours.ts";
import { FLUID, indicesWhere, isKnownType, PADDING, selectRows } from "../space/particles.ts";
import type { Method } from "./relaxation.ts";
import { Relaxer } from "./relaxer.ts";

/** One frame of any simulator. Arrays of positions are flat: x₀, y₀, (z₀,) x₁, … */
export interface RelaxOptions<T extends ArrayLike<number> = Float32Array> {
  /** With the walls where they belong. */
  positions: T;
  /** The frame before. Only the viscous term needs it. */
  previous?: ArrayLike<number>;
  /** 0 is fluid, -1 is padding, and any other type acts as a wall. Default: all fluid. */
  types?: ArrayLike<number>;
  dim: 2 | 3;
  /** The particle spacing at rest. */
  dx: number;
  /** [lower, upper] for each axis. Needed when any axis is periodic. */
  bounds?: readonly (readonly number[])[];
  /** For all axes, or for each. Default: false. */
  periodic?: boolean | readonly boolean[];
  alpha: number;
  /** Default: 1. */
  loops?: number;
  /** Default: 0. */
  beta?: number;
  /** Default: the paper's. The others look for a free surface in `previous`. */
  method?: Method;
}

const relaxSettings = relaxationSettings.required({ alpha: true }).extend({
  dim: z.literal([2, 3]),
  dx: z.number().positive(),
  bounds: z.array(z.array(z.number()).length(2)).optional(),
  periodic: z.union([z.boolean(), z.array(z.boolean())]).default(false),
});

function refuse(problem: string, remedy: string): never {
  throw new InputError(undefined, problem, remedy);
}

function checkFrame(name: string, frame: ArrayLike<number> | undefined, dim: number, length = frame?.length): void {
  if (typeof frame?.length !== "number" || frame.length !== length || frame.length % dim !== 0) {
    refuse(`${name} has ${frame?.length ?? "no"} values.`, `Give a flat array with ${dim} values for each particle.`);
  }
  const bad = firstNonFinite(frame);
  if (bad >= 0) refuse(`${name}[${bad}] is ${frame[bad]}.`, "Give a flat array of finite numbers.");
}

function domainOf({ dim, bounds, periodic }: z.output<typeof relaxSettings>, positions: ArrayLike<number>): Domain {
  const flags = typeof periodic === "boolean" ? new Array<boolean>(dim).fill(periodic) : periodic;
  if (flags.length !== dim) refuse(`periodic has ${flags.length} values.`, `Give one for each of the ${dim} axes.`);
  if (!bounds) {
    if (flags.includes(true)) refuse("A periodic domain needs bounds.", "Give [lower, upper] for each axis.");
    return boundingBox(dim, positions);
  }
  if (bounds.length !== dim || bounds.some(([lower, upper]) => lower >= upper)) {
    refuse(
      `bounds is ${JSON.stringify(bounds)}.`,
      `Give [lower, upper] for each of the ${dim} axes, with lower below upper.`,
    );
  }
  return domainWithin(bounds, flags);
}

/**
 * The paper's relaxation of one frame. Returns new positions, in which only fluid has moved: a Float32Array
 * for a Float32Array, and a Float64Array for anything else.
 */
export function relax(options: RelaxOptions<Float32Array>): Float32Array;
export function relax(options: RelaxOptions<Float64Array | readonly number[]>): Float64Array;
export function relax(options: RelaxOptions<ArrayLike<number>>): Float32Array | Float64Array {
  const { positions, previous = positions, types: givenTypes, ...rest } = options;
  const settings = parseSettings(relaxSettings, rest);
  const { dim, dx } = settings;
  const relaxation = relaxationFrom(settings);
  if (positions?.length > LIMITS.particles * dim)
    refuse(`There are more than ${LIMITS.particles} particles.`, "Relax the domain in parts.");
  checkFrame("positions", positions, dim);
  checkFrame("previous", previous, dim, positions.length);
  if (relaxation.beta > 0 && !options.previous)
    refuse("beta needs the velocities.", "Give the frame before as previous.");
  const allTypes = givenTypes ? Array.from(givenTypes, Number) : new Array<number>(positions.length / dim).fill(FLUID);
  if (allTypes.length * dim !== positions.length || !allTypes.every(isKnownType)) {
    refuse("types does not match the positions.", "Give one whole number from -1 to 8 for each particle.");
  }

  const result = positions instanceof Float32Array ? positions.slice() : Float64Array.from(positions);
  const real = indicesWhere(allTypes, (type) => type !== PADDING);
  if (real.length === 0) return result;
  const domain = domainOf(
    settings,
    real.length < allTypes.length ? result.filter((_, k) => allTypes[Math.floor(k / dim)] !== PADDING) : positions,
  );

  // The kernels work in float32, so they get coordinates from the domain's corner, and hand back only the moves.
  const local = {
    ...domain,
    lower: domain.lower.map(() => 0),
    upper: domain.upper.map((x, axis) => x - domain.lower[axis]),
  };
  const [start, before] = [positions, previous].map((frame) => selectRows(frame, dim, real, domain.lower));
  const relaxed = start.slice();
  using relaxer = new Relaxer({ domain: local, dx, types: real.map((i) => allTypes[i]) }, relaxation);
  try {
    relaxer.relax(relaxed, before);
  } catch (error) {
    if (error instanceof ClumpError)
      refuse(`At dx = ${dx}, ${error.message}.`, "Check that dx is the spacing of these particles.");
    throw error;
  }
  if (firstNonFinite(relaxed) >= 0) refuse("The relaxation diverged.", "Use a smaller alpha.");

  const moves = displacements(local, relaxed, start);
  const allMoves = new Float64Array(result.length);
  for (let k = 0; k < moves.length; k++) allMoves[real[Math.floor(k / dim)] * dim + (k % dim)] = moves[k];
  shift(domain, positions, allMoves, result);
  for (let k = 0; k < result.length; k++)
    if (allTypes[Math.floor(k / dim)] !== FLUID || relaxation.loops === 0) result[k] = positions[k];
  return result;
}
