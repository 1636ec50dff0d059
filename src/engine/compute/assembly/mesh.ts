// The staggered grid of the pressure solve. Cell numbers wrap on every axis: an axis that is not periodic ends in one
// closed cell. The face between a cell and the one before it on an axis is stored with that cell.
import { pointAt } from "./geometry";
import { at, madd } from "./lanes";

/**
 * The layout of every array over cells. A row along x starts at index 1, and has spare slots at both ends, so that a
 * vector of cells can read its neighbours without a test. sph/pressure/mesh.ts builds it.
 */
@unmanaged
export class Cells {
  nx: i32;
  ny: i32;
  nz: i32;
  /** Slots from one row to the next, a multiple of 4. */
  stride: i32;
  /** Slots in all. */
  size: i32;
}

@unmanaged
export class Mesh extends Cells {
  dim: i32;
  /** Four vectors: the lower corner, the cells per unit length, and the least and the most coordinate in cells. */
  placing: usize;
}

/** Stands in place of an axis for values that lie at the centres of cells. */
export const CENTRES = 3;

// @inline
export function cellsAlong(cells: Cells, axis: i32): i32 {
  return load<i32>(at(changetype<usize>(cells), axis));
}

// @inline
export function slotOf(cells: Cells, x: i32, y: i32, z: i32): i32 {
  return (z * cells.ny + y) * cells.stride + x + 1;
}

/** The vector of a slot, in one of the fields that projection.ts lists. */
// @inline
export function fieldAt(mesh: Mesh, fields: usize, field: i32, slot: i32): usize {
  return pointAt(fields, field * mesh.size + slot);
}

// @inline
export function wrapped(index: i32, count: i32): i32 {
  return index < 0 ? index + count : index >= count ? index - count : index;
}

/** The slot of the cell that is `step` (1 or -1) further along `axis`. */
// @inline
export function slotBeside(cells: Cells, x: i32, y: i32, z: i32, axis: i32, step: i32): i32 {
  if (axis === 0) return slotOf(cells, wrapped(x + step, cells.nx), y, z);
  if (axis === 1) return slotOf(cells, x, wrapped(y + step, cells.ny), z);
  return slotOf(cells, x, y, wrapped(z + step, cells.nz));
}

/** One over the width of a cell. */
// @inline
export function perCell(mesh: Mesh, axis: i32): f32 {
  return load<f32>(at(mesh.placing, axis), 16);
}

/** The coordinates of a point, in cells. Those past a closed end are moved onto it. */
// @inline
export function inCells(mesh: Mesh, point: v128): v128 {
  const placing = mesh.placing;
  const place = f32x4.mul(f32x4.sub(point, v128.load(placing)), v128.load(placing, 16));
  return f32x4.pmin(v128.load(placing, 48), f32x4.pmax(v128.load(placing, 32), place));
}

/**
 * Linear weights of `place`, in cells, on the faces across `axis` or on the centres. Writes eight slots (int32) and
 * then their eight weights to `out`. In 2D the first four of each are all.
 */
export function linearWeights(mesh: Mesh, place: v128, axis: i32, out: usize): void {
  const one = f32x4.splat(1);
  const counts = i32x4(mesh.nx, mesh.ny, mesh.nz, 1);
  const lengths = f32x4.convert_i32x4_s(counts);
  const shifted = f32x4.sub(place, v128.andnot(f32x4.splat(0.5), i32x4.eq(i32x4(0, 1, 2, 4), i32x4.splat(axis))));
  const whole = f32x4.floor(shifted);
  const share = f32x4.sub(shifted, whole);
  const turned = f32x4.sub(whole, f32x4.mul(lengths, f32x4.floor(f32x4.div(whole, lengths))));
  // The limits keep even a point that is not finite on the grid.
  const low = i32x4.min_u(i32x4.trunc_sat_f32x4_s(turned), i32x4.sub(counts, i32x4.splat(1)));
  const next = i32x4.add(low, i32x4.splat(1));
  const steps = i32x4(1, mesh.stride, mesh.stride * mesh.ny, 0);
  const from = i32x4.mul(low, steps);
  const to = i32x4.mul(v128.andnot(next, i32x4.eq(next, counts)), steps);
  const rest = f32x4.sub(one, share);
  const slots = i32x4.add(
    i32x4.add(v128.shuffle<f32>(from, to, 0, 4, 0, 4), v128.shuffle<f32>(from, to, 1, 1, 5, 5)),
    i32x4.splat(1),
  );
  const weights = f32x4.mul(v128.shuffle<f32>(rest, share, 0, 4, 0, 4), v128.shuffle<f32>(rest, share, 1, 1, 5, 5));
  if (mesh.dim === 2) {
    v128.store(out, slots);
    v128.store(out, weights, 32);
    return;
  }
  v128.store(out, i32x4.add(slots, v128.shuffle<f32>(from, from, 2, 2, 2, 2)));
  v128.store(out, i32x4.add(slots, v128.shuffle<f32>(to, to, 2, 2, 2, 2)), 16);
  v128.store(out, f32x4.mul(weights, v128.shuffle<f32>(rest, rest, 2, 2, 2, 2)), 32);
  v128.store(out, f32x4.mul(weights, v128.shuffle<f32>(share, share, 2, 2, 2, 2)), 48);
}

/** Adds `value` to a field of one vector a slot, with the `weights` of `linearWeights`. */
// @inline
export function scatter(mesh: Mesh, weights: usize, value: v128, field: usize): void {
  for (let corner = weights, last = at(weights, 1 << mesh.dim); corner < last; corner += 4) {
    const target = at(field, 4 * load<i32>(corner));
    v128.store(target, madd(v128.load32_splat(corner, 32), value, v128.load(target)));
  }
}

// @inline
export function gather(mesh: Mesh, weights: usize, field: usize): v128 {
  let sum = f32x4.splat(0);
  for (let corner = weights, last = at(weights, 1 << mesh.dim); corner < last; corner += 4) {
    sum = madd(v128.load32_splat(corner, 32), v128.load(at(field, 4 * load<i32>(corner))), sum);
  }
  return sum;
}
