import type { Domain } from "./domain.ts";

export const FLUID = 0;
export const SOLID_WALL = 1;
export const MOVING_WALL = 2;
export const RIGID_BODY = 3;
export const PADDING = -1;
/** Types run from 0 to 8. */
export const TYPE_SLOTS = 9;

/** Enough to fill the kernel's support. Our solver and JAX-SPH put them outside a tank, and a dataset keeps the innermost. */
export const WALL_LAYERS = 3;

/** What stays the same over a trajectory. It holds no padding. */
export interface Particles {
  domain: Domain;
  /** The particle spacing. */
  dx: number;
  types: Int32Array;
  /** Of imported data: each particle's place in its scene's `particleBodies`. */
  bodies?: Int32Array;
}

/** A rollout copies the positions of walls from the data. */
export function isWall(type: number): boolean {
  return type === SOLID_WALL || type === MOVING_WALL;
}

export function hasMixedTypes(types: Int32Array): boolean {
  return types.some((type) => type !== types[0]);
}

/** The particles that a model moves. */
export function freeCount(types: Int32Array): number {
  let count = 0;
  for (let i = 0; i < types.length; i++) if (!isWall(types[i])) count++;
  return count;
}

/** Puts the walls of `frame` where they are in `prescribed`. */
export function resetWalls({ domain: { dim }, types }: Particles, frame: Float32Array, prescribed: Float32Array): void {
  for (let i = 0; i < types.length; i++) {
    if (isWall(types[i])) for (let k = i * dim; k < (i + 1) * dim; k++) frame[k] = prescribed[k];
  }
}

/** Whether any of the particles `ids` is elsewhere in the one frame than in the other. */
export function anyDiffers(ids: Int32Array, dim: number, a: Float32Array, b: Float32Array): boolean {
  for (let row = 0; row < ids.length; row++) {
    for (let k = ids[row] * dim, end = k + dim; k < end; k++) if (a[k] !== b[k]) return true;
  }
  return false;
}

export function isKnownType(type: number): boolean {
  return Number.isInteger(type) && type >= PADDING && type < TYPE_SLOTS;
}

export function indicesWhere(types: ArrayLike<number>, test: (type: number) => boolean): Int32Array {
  const indices: number[] = [];
  for (let i = 0; i < types.length; i++) if (test(types[i])) indices.push(i);
  return Int32Array.from(indices);
}

/** The rows of a frame that `indices` names, measured from `origin`. */
export function selectRows(
  frame: ArrayLike<number>,
  dim: number,
  indices: Int32Array,
  origin = [0, 0, 0],
): Float32Array {
  const rows = new Float32Array(indices.length * dim);
  for (let row = 0; row < indices.length; row++) {
    for (let axis = 0; axis < dim; axis++) rows[row * dim + axis] = frame[indices[row] * dim + axis] - origin[axis];
  }
  return rows;
}
