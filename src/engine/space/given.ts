// Checks the particles and frames that a program hands to the library.
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { boundingBox, type Domain, domainWithin, firstNonFinite } from "./domain.ts";
import { ClumpError } from "./neighbours.ts";
import { FLUID, indicesWhere, isKnownType, PADDING, type Particles, selectRows } from "./particles.ts";

/** The particles of any simulator. Their frames are flat arrays: x₀, y₀, (z₀,) x₁, … */
export interface ParticleOptions {
  /** 0 is fluid, -1 is padding, and any other type acts as a wall. Default: all fluid. */
  types?: ArrayLike<number>;
  dim: 2 | 3;
  /** The particle spacing at rest. */
  dx: number;
  /** [lower, upper] for each axis. Needed when any axis is periodic. */
  bounds?: readonly (readonly number[])[];
  /** One flag for all axes, or one for each. Default: false. */
  periodic?: boolean | readonly boolean[];
}

export const spaceSettings = z.object({
  dim: z.literal([2, 3]),
  dx: z.number().positive(),
  bounds: z.array(z.array(z.number()).length(2)).optional(),
  periodic: z.union([z.boolean(), z.array(z.boolean())]).default(false),
});
type Space = z.output<typeof spaceSettings>;

function refuse(problem: string, remedy: string): never {
  throw new InputError(undefined, problem, remedy);
}

export function checkFrame(
  name: string,
  frame: ArrayLike<number> | undefined,
  dim: number,
  length = frame?.length,
): void {
  if ((frame?.length ?? 0) > LIMITS.particles * dim)
    refuse(`There are more than ${LIMITS.particles} particles.`, "Take the domain in parts.");
  if (typeof frame?.length !== "number" || frame.length !== length || frame.length % dim !== 0) {
    refuse(`${name} has ${frame?.length ?? "no"} values.`, `Give a flat array with ${dim} values for each particle.`);
  }
  const bad = firstNonFinite(frame);
  if (bad >= 0) refuse(`${name}[${bad}] is ${frame[bad]}.`, "Give a flat array of finite numbers.");
}

export function checkTypes(given: ArrayLike<number> | undefined, count: number): number[] {
  const types = given ? Array.from(given, Number) : new Array<number>(count).fill(FLUID);
  if (types.length !== count || !types.every(isKnownType))
    refuse("types does not match the positions.", "Give one whole number from -1 to 8 for each particle.");
  return types;
}

function domainOf({ dim, bounds, periodic }: Space, positions: ArrayLike<number>): Domain {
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

/** A program's particles as the kernels take them: without padding, and in float32 from the domain's corner. */
export interface GivenParticles {
  /** The type of every row, padding included. */
  allTypes: number[];
  /** The rows that are not padding. */
  rows: Int32Array;
  /** The domain in the program's coordinates. */
  domain: Domain;
  particles: Particles;
  localFrame(frame: ArrayLike<number>): Float32Array;
}

/** `frame` has been checked, and gives the domain if `space` has no bounds. Gives nothing if there is only padding. */
export function givenParticles(
  space: Space,
  types: ArrayLike<number> | undefined,
  frame: ArrayLike<number>,
): GivenParticles | undefined {
  const { dim, dx } = space;
  const allTypes = checkTypes(types, frame.length / dim);
  const rows = indicesWhere(allTypes, (type) => type !== PADDING);
  if (rows.length === 0) return undefined;
  const isReal = (_: number, k: number) => allTypes[Math.floor(k / dim)] !== PADDING;
  const domain = domainOf(space, rows.length < allTypes.length ? Float64Array.from(frame).filter(isReal) : frame);
  const local = {
    ...domain,
    lower: domain.lower.map(() => 0),
    upper: domain.upper.map((x, axis) => x - domain.lower[axis]),
  };
  return {
    allTypes,
    rows,
    domain,
    particles: { domain: local, dx, types: rows.map((i) => allTypes[i]) },
    localFrame: (other) => selectRows(other, dim, rows, domain.lower),
  };
}

/** In a program's own frames, too many neighbours mean a wrong `dx` rather than a blow-up. */
export function blamingSpacing<T>(dx: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ClumpError)) throw error;
    return refuse(`At dx = ${dx}, ${error.message}.`, "Check that dx is the spacing of these particles.");
  }
}
