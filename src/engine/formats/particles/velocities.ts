// The velocities that a file gives its particles. Only a wall's are used, because a lid may carry a speed and stay in place.
import { InputError } from "../../base/errors.ts";
import { nameStated } from "./array-names.ts";
import type { Arrays } from "./cloud.ts";

/** The plain names of the components, as tables and solvers have them. */
const COMPONENTS = [
  ...["velocity", "vel", "v", "u"].flatMap((stem) =>
    ["012", "xyz"].map((axes) => [...axes].map((axis) => stem + axis)),
  ),
  ["u", "v", "w"],
];

/** Adds an array for each component of `read`, which gives [particles × components]. */
export function withVelocity(arrays: Arrays, components: number, read: (() => ArrayLike<number>) | undefined): Arrays {
  if (!read) return arrays;
  const names = Array.from({ length: components }, (_, axis) => `velocity:${axis}`);
  return {
    ...arrays,
    names: [...arrays.names, ...names],
    read(name) {
      const axis = names.indexOf(name);
      if (axis < 0) return arrays.read(name);
      const values = read();
      return new Float64Array(values.length / components).map((_, i) => values[i * components + axis]);
    },
    mayBeWhole: (name) => !names.includes(name) && arrays.mayBeWhole?.(name) !== false,
  };
}

/** Undefined for an array that cannot be read, which is no reason to refuse the positions. */
export function readIfSound(arrays: Arrays, name: string): ArrayLike<number> | undefined {
  try {
    return arrays.read(name);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** An array for each component, or none. */
export function velocitiesIn(arrays: Arrays): ArrayLike<number>[] {
  // Beside a small v, a capital V is a volume.
  const nameOf = (plain: string) => nameStated(plain, arrays.names) ?? [];
  const names = COMPONENTS.map((known) => known.flatMap(nameOf)).find(({ length }) => length > 1) ?? [];
  return names.map((name) => readIfSound(arrays, name)).filter((values) => values !== undefined);
}
