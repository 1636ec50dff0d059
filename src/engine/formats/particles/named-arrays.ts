// Named arrays, as HDF5 and NumPy hold them, taken as particles.
import { InputError } from "../../base/errors.ts";
import { checkCount, type FrameSet, knownArrays, NoParticlesError, nameFor, type Scheme } from "./cloud.ts";

/** An array whose values are decoded on request. */
export interface LazyArray {
  shape: number[];
  /** A slice of the first dimension, flat and in row-major order. An array without dimensions has one row. */
  rows(from: number, to: number): ArrayLike<number>;
}

export interface NamedArrays {
  /** The name of the trajectory, if the file has several. */
  name: string;
  names: string[];
  open(name: string): LazyArray;
  /** The numbering of the types, in place of the one that the names suggest. */
  scheme?: Scheme;
}

const isVectors = ({ shape }: LazyArray) => [2, 3].includes(shape.length) && [2, 3].includes(shape[shape.length - 1]);

/** Positions are [particles, axes] or [frames, particles, axes]. Ids and types may be given once, or for each frame. */
export function frameSetOf(path: string, { name, names, open, scheme }: NamedArrays): FrameSet {
  const where = (array: string) => `${name ? `${name}/` : ""}${array} has the shape [${open(array).shape.join(", ")}]`;
  const LAYOUT = "Save positions as [particles, axes] or [frames, particles, axes], with 2 or 3 axes.";
  const field = nameFor("positions", names) ?? (names.length === 1 ? names[0] : undefined);
  if (field === undefined) {
    throw new NoParticlesError(
      path,
      `None of its arrays (${names.slice(0, 12).join(", ").slice(0, 200)}) is called position or r.`,
      "Give the positions one of those names.",
    );
  }
  const positions = open(field);
  if (!isVectors(positions)) throw new NoParticlesError(path, `${where(field)}.`, LAYOUT);
  const single = positions.shape.length === 2;
  const [length, count, components] = single ? [1, ...positions.shape] : positions.shape;
  if (length === 0) throw new InputError(path, `${where(field)}, with no frames.`, LAYOUT);
  checkCount(path, count);

  const once = new Map<string, ArrayLike<number>>();
  const perParticle = (array: string, index: number): ArrayLike<number> => {
    const known = once.get(array);
    if (known) return known;
    const { shape, rows } = open(array);
    const size = shape.reduce((product, each) => product * each, 1);
    if (!single && shape.length > 1 && shape[0] === length && size === length * count) return rows(index, index + 1);
    if (size !== count && size !== 1)
      throw new InputError(
        path,
        `${where(array)}, but there are ${count} particles.`,
        "Give one value for each particle.",
      );
    const values = rows(0, shape[0] ?? 1);
    return once.set(array, size === count ? values : new Float64Array(count).fill(values[0])).get(array) ?? [];
  };
  const clock = nameFor(
    "time",
    names.filter((other) => other !== "T"),
  );
  const clockShape = clock === undefined ? undefined : open(clock).shape;
  const times =
    clock !== undefined && clockShape && clockShape.length < 2 && (clockShape[0] ?? 1) === length
      ? open(clock).rows(0, length)
      : undefined;
  return {
    name,
    length,
    single,
    frame(index) {
      const { ids, labels } = knownArrays(
        names.filter((other) => other !== field),
        (array) => perParticle(array, index),
      );
      return {
        positions: single ? positions.rows(0, count) : positions.rows(index, index + 1),
        components: components === 2 ? 2 : 3,
        ids,
        labels: labels && { ...labels, scheme: scheme ?? labels.scheme },
        time: times?.[index],
      };
    },
  };
}
