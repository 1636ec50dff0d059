// Named arrays, as HDF5 and NumPy hold them, taken as particles.

import { InputError } from "../../base/errors.ts";
import { nameFor, namesAmong, namesFor, timeName } from "./array-names.ts";
import { checkCount, type FrameSet, NoParticlesError, type ReadContext } from "./cloud.ts";
import { withVelocity } from "./velocities.ts";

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
  signature?: string;
}

const LAYOUT = "Save positions as [particles, axes] or [frames, particles, axes], with 2 or 3 axes.";
const isVectors = ({ shape }: LazyArray) => [2, 3].includes(shape.length) && [2, 3].includes(shape[shape.length - 1]);

/** An array for each axis, as one array of vectors. */
function interleaved(axes: LazyArray[]): LazyArray {
  return {
    shape: [...axes[0].shape, axes.length],
    rows(from, to) {
      const values = axes.map((axis) => axis.rows(from, to));
      return new Float64Array(values[0].length * axes.length).map(
        (_, k) => values[k % axes.length][Math.floor(k / axes.length)],
      );
    },
  };
}

function positionsAmong(path: string, { name, names, open }: NamedArrays): { positions: LazyArray; used: string[] } {
  const axes = namesAmong(["x", "y", "z"], names);
  const isColumns = axes.length > 1 && new Set(axes.map((axis) => String(open(axis).shape))).size === 1;
  const vectors = namesFor("positions", names).find(
    (field) => isVectors(open(field)) && !(isColumns && axes.includes(field)),
  );
  if (vectors !== undefined) return { positions: open(vectors), used: [vectors] };
  if (isColumns && isVectors(interleaved(axes.map(open))))
    return { positions: interleaved(axes.map(open)), used: axes };
  const field = nameFor("positions", names) ?? (names.length === 1 ? names[0] : undefined);
  if (field === undefined) {
    throw new NoParticlesError(
      path,
      `None of its arrays (${names.slice(0, 12).join(", ").slice(0, 200)}) is called position or r.`,
      "Give the positions one of those names.",
    );
  }
  if (isVectors(open(field))) return { positions: open(field), used: [field] };
  throw new NoParticlesError(path, `${shapeOf(name, field, open(field))}.`, LAYOUT);
}

/** An array that cannot be opened has none. */
function hasShape(open: () => LazyArray, shape: number[]): boolean {
  try {
    return String(open().shape) === String(shape);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const shapeOf = (group: string, name: string, { shape }: LazyArray) =>
  `${group ? `${group}/` : ""}${name} has the shape [${shape.join(", ")}]`;

/** Positions are [particles, axes] or [frames, particles, axes]. Other arrays may be given once, or for each frame. */
export function frameSetOf(path: string, arrays: NamedArrays, context: ReadContext): FrameSet {
  const { name, names, open, signature } = arrays;
  const { positions, used } = positionsAmong(path, arrays);
  const single = positions.shape.length === 2;
  const [length, count, components] = single ? [1, ...positions.shape] : positions.shape;
  if (length === 0) throw new InputError(path, `${shapeOf(name, used[0], positions)}, with no frames.`, LAYOUT);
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
        `${shapeOf(name, array, open(array))}, but there are ${count} particles.`,
        "Give one value for each particle.",
      );
    const values = rows(0, shape[0] ?? 1);
    return once.set(array, size === count ? values : new Float64Array(count).fill(values[0])).get(array) ?? [];
  };
  const others = names.filter((other) => !used.includes(other));
  const clock = timeName(others, context);
  const clockShape = clock === undefined ? undefined : open(clock).shape;
  const times =
    clock !== undefined && clockShape && clockShape.length < 2 && (clockShape[0] ?? 1) === length
      ? open(clock).rows(0, length)
      : undefined;
  const velocity = namesFor("velocity", others).find((other) => hasShape(() => open(other), positions.shape));
  const rowsOf = (array: LazyArray, index: number) => (single ? array.rows(0, count) : array.rows(index, index + 1));
  return {
    name,
    length,
    frame: (index) => ({
      positions: rowsOf(positions, index),
      components: components === 2 ? 2 : 3,
      arrays: withVelocity(
        { names: others, read: (array) => perParticle(array, index) },
        components,
        velocity ? () => rowsOf(open(velocity), index) : undefined,
      ),
      fields: others,
      time: times?.[index],
      signature,
    }),
  };
}
