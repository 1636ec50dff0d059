// How full the cells of the pressure solve are, and where that puts the surface.
import { pointAt } from "./geometry";
import { at } from "./lanes";
import { CENTRES, fieldAt, Mesh, slotBeside, slotOf } from "./mesh";

/** The surface lies where the fill is this. */
const SURFACE: f32 = 0.5;
/** A cell lies under the surface if it and its neighbours have more fill than this. */
export const DEEP: f32 = 0.7;
/** Beside a cut cell with less fill than this, the gap to the wall is real. */
const LEAST_POOLED: f32 = 0.25;
/** The surface is taken to be at least this share of the way from a centre to the next, which bounds the equations' weights. */
const LEAST_DEPTH: f32 = 0.1;
const LEAST_DEPTH_BY_DISTANCE: f32 = 0.02;

/** The particles of a cell over those that its open space would hold, and -1 in a closed cell. */
export function measureFill(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  fields: usize,
  fill: usize,
): void {
  for (let slot = begin * mesh.stride; slot < end * mesh.stride; slot++) {
    const capacity = load<f32>(pointAt(shares, slot), 12);
    store<f32>(at(fill, slot), capacity > 0 ? load<f32>(fieldAt(mesh, fields, CENTRES, slot), 4) / capacity : -1);
  }
}

/**
 * The solver's fluid may stand a spacing off a wall, which leaves a cell that the wall cuts less than half full. As air,
 * it would take the pressure off that wall. So such a cell is pooled with the one further from the wall, if that makes it fluid.
 */
export function wetCutCells(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  fields: usize,
  fill: usize,
): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      const own = load<f32>(at(fill, slot));
      if (own < LEAST_POOLED || own > SURFACE) continue;
      const capacity = load<f32>(pointAt(shares, slot), 12);
      for (let axis = 0; axis < mesh.dim; axis++) {
        const isOpenBefore = load<f32>(at(pointAt(shares, slot), axis)) > 0;
        if (isOpenBefore === load<f32>(at(pointAt(shares, slotBeside(mesh, x, y, z, axis, 1)), axis)) > 0) continue;
        const other = slotBeside(mesh, x, y, z, axis, isOpenBefore ? -1 : 1);
        const count = own * capacity + load<f32>(fieldAt(mesh, fields, CENTRES, other), 4);
        const pooled = count / (capacity + load<f32>(pointAt(shares, other), 12));
        if (pooled > SURFACE) store<f32>(at(fill, slot), pooled);
      }
    }
  }
}

// @inline
export function isFluid(fill: f32, full: bool): bool {
  return full ? fill >= 0 : fill > SURFACE;
}

/** In cells, how far a flat surface lies from a centre that has this share of its weight on the other side of it. */
// @inline
function distanceOf(across: f32): f32 {
  return 1 - Mathf.sqrt(2 * max<f32>(0, across));
}

/**
 * The share of the way from a centre in the fluid to one in the air at which p = 0. Linear weights make the fill a parabola
 * of the distance. Taken as a straight line, it moves the surface 0.67 to 2 times as far as the water does.
 */
// @inline
export function depthOf(wet: f32, dry: f32, isByDistance: bool): f32 {
  if (!isByDistance) return max(LEAST_DEPTH, (wet - SURFACE) / (wet - dry));
  const under = distanceOf(1 - wet);
  return max(LEAST_DEPTH_BY_DISTANCE, under / max<f32>(1e-6, under + distanceOf(dry)));
}

/** For each row, `deepSums` gets the particles of the cells under the surface, and those that their open space would hold. */
export function sumDeepCells(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  fill: usize,
  deepSums: usize,
): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    let count: f32 = 0;
    let room: f32 = 0;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      const own = load<f32>(at(fill, slot));
      let isDeep = own > DEEP;
      for (let side = 0; isDeep && side < 2 * mesh.dim; side++) {
        const other = slotBeside(mesh, x, y, z, side >> 1, side & 1 ? 1 : -1);
        const open = load<f32>(at(pointAt(shares, side & 1 ? other : slot), side >> 1));
        isDeep = !open || load<f32>(at(fill, other)) >= DEEP;
      }
      if (!isDeep) continue;
      const capacity = load<f32>(pointAt(shares, slot), 12);
      count += own * capacity;
      room += capacity;
    }
    store<f32>(at(deepSums, 2 * row), count);
    store<f32>(at(deepSums, 2 * row + 1), room);
  }
}
