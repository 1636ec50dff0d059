// Takes the moving bodies out of the open space, in each step. A body is solid with particles, and each stands for a cube of
// side dx, so this costs in proportion to the bodies and not to the tank.
//
// `solid` holds three vectors for each slot:
//   the covered share of the faces across x, y and z, and the centre's count of particles
//   the bodies' move on those faces
//   the share of each that they have closed, times that move
import { pointAt } from "./geometry";
import { at } from "./lanes";
import { CENTRES, cellsAlong, inCells, linearWeights, Mesh, perCell, slotBeside, slotOf, wrapped } from "./mesh";

/** A face that a body leaves less open than this is closed, because particles cover it only roughly. */
const LEAST_OPEN: f32 = 0.15;
/** A cell that has an open face keeps at least this share of its room. */
const LEAST_ROOM: f32 = 0.08;

// @inline
export function solidAt(solid: usize, slot: i32, part: i32): usize {
  return pointAt(solid, 3 * slot + part);
}

/** `ids` (int32) are the bodies' `count` particles. `scratch` needs 32 numbers. */
export function coverCells(
  mesh: Mesh,
  points: usize,
  moves: usize,
  ids: usize,
  count: i32,
  dx: f32,
  solid: usize,
  scratch: usize,
): void {
  memory.fill(solid, 0, pointAt(0, 3 * mesh.size));
  const lows = at(scratch, 16);
  const shares = at(scratch, 20);
  for (let k = 0; k < count; k++) {
    const i = load<i32>(at(ids, k));
    const place = inCells(mesh, v128.load(pointAt(points, i)));
    linearWeights(mesh, place, CENTRES, scratch);
    for (let corner = 0; corner < 1 << mesh.dim; corner++) {
      const target = solidAt(solid, load<i32>(at(scratch, corner)), 0);
      store<f32>(target, load<f32>(target, 12) + load<f32>(at(scratch, corner), 32), 12);
    }

    // Along each axis: the cell in which the cube begins, its length there and in the next, and its weight on the nearest face.
    v128.store(scratch, place);
    for (let axis = 0; axis < 3; axis++) {
      const side: f32 = axis < mesh.dim ? dx * perCell(mesh, axis) : 1;
      const from: f32 = axis < mesh.dim ? load<f32>(at(scratch, axis)) - side / 2 : 0;
      const first = min(side, Mathf.floor(from) + 1 - from);
      store<i32>(at(lows, axis), <i32>Mathf.floor(from));
      store<f32>(at(shares, 2 * axis), first);
      store<f32>(at(shares, 2 * axis + 1), side - first);
    }
    for (let axis = 0; axis < mesh.dim; axis++) {
      const own = load<f32>(at(scratch, axis));
      const face = <i32>Mathf.floor(own + 0.5);
      const weight: f32 = 1 - abs(own - <f32>face) / (dx * perCell(mesh, axis));
      for (let corner = 0; weight > 0 && corner < 1 << mesh.dim; corner++) {
        if ((corner >> axis) & 1) continue;
        let share = weight;
        for (let other = 0; other < 3; other++) {
          const step = (corner >> other) & 1;
          const cell = other === axis ? face : load<i32>(at(lows, other)) + step;
          store<i32>(
            at(scratch, 4 + other),
            min<u32>(wrapped(cell, cellsAlong(mesh, other)), cellsAlong(mesh, other) - 1),
          );
          if (other !== axis) share *= load<f32>(at(shares, 2 * other + step));
        }
        const slot = slotOf(mesh, load<i32>(scratch, 16), load<i32>(scratch, 20), load<i32>(scratch, 24));
        const target = at(solidAt(solid, slot, 0), axis);
        store<f32>(target, load<f32>(target) + share);
        store<f32>(target, load<f32>(target, 16) + share * load<f32>(at(pointAt(moves, i), axis)), 16);
      }
    }
  }
}

/** Writes `stillShares` less the bodies to the faces of `shares`, and finishes `solid`. */
export function closeFaces(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  stillShares: usize,
  solid: usize,
  shares: usize,
): void {
  for (let slot = begin * mesh.stride; slot < end * mesh.stride; slot++) {
    const still = v128.load(pointAt(stillShares, slot));
    const covered = v128.load(solidAt(solid, slot, 0));
    const isCovered = f32x4.gt(covered, f32x4.splat(1e-3));
    if (!v128.any_true(isCovered)) {
      v128.store(pointAt(shares, slot), still);
      continue;
    }
    const left = f32x4.sub(still, covered);
    const open = v128.bitselect(v128.and(left, f32x4.gt(left, f32x4.splat(LEAST_OPEN))), still, isCovered);
    const move = v128.and(f32x4.div(v128.load(solidAt(solid, slot, 1)), covered), isCovered);
    const room = max(f32x4.extract_lane(left, 3), LEAST_ROOM * f32x4.extract_lane(still, 3));
    v128.store(pointAt(shares, slot), f32x4.replace_lane(open, 3, room));
    v128.store(solidAt(solid, slot, 1), move);
    v128.store(solidAt(solid, slot, 2), f32x4.mul(f32x4.sub(still, open), move));
  }
}

/** Closes each cell in a body that has no open face left. */
export function closeCells(begin: i32, end: i32, _scratch: usize, mesh: Mesh, solid: usize, shares: usize): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      if (!load<f32>(solidAt(solid, slot, 0), 12)) continue;
      let open: f32 = 0;
      for (let axis = 0; axis < mesh.dim; axis++)
        open +=
          load<f32>(at(pointAt(shares, slot), axis)) +
          load<f32>(at(pointAt(shares, slotBeside(mesh, x, y, z, axis, 1)), axis));
      if (!open) store<f32>(pointAt(shares, slot), 0, 12);
    }
  }
}
