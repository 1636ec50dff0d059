// The pressure's share of a step: the change that makes the particles' next moves free of divergence on the grid.
// Moves are lengths per frame, so the pressure here is p Δt²/ρ.
//
// `fields` holds a vector for each slot, for each of these in turn:
//   the faces across x, y and z   (Σ w u, Σ w) from the particles, and then (change, 1, u, the rise of the fill) where they touch the fluid
//   the centres                   (0, Σ w) from the particles, and then (p, fill, 1) where a cell is open
//   the walls' moves              Σ w facing u, and then Σ w facing
import { DEEP, depthOf, isFluid } from "./fill";
import { displacement, dot, pointAt } from "./geometry";
import { at, firstLanes, load4, madd } from "./lanes";
import { CENTRES, fieldAt, gather, inCells, linearWeights, Mesh, perCell, scatter, slotBeside, slotOf } from "./mesh";
import { solidAt } from "./moving-bodies";
import { Level, weightAt } from "./multigrid";

const WALL_MOVES = 4;
const WALL_WEIGHTS = 5;
/** Fluid that moves less than this many dx in a step is not shrunk, so that still water comes to rest. */
const STIRRED: f32 = 0.05;
/** From this move on, a cell's limit falls from `fullest` towards `fullestIfFast`, which it reaches at twice as much. */
const FAST: f32 = 0.15;
/** Under a calm surface, faces of the fluid have at least this much of a particle's weight. With less it is spray. */
const LEAST_WEIGHT: f32 = 0.2;
const WHOLLY_OPEN: f32 = 0.99;
/** A particle is calmed half as much once the grid's move is this share of its slip. */
const CALM_STREAM: f32 = 1 / <f32>3;

/** Row `i` of a flat array [count × dim]. */
// @inline
export function rowOf(frame: usize, dim: i32, i: i32): v128 {
  return v128.and(load4(frame, i * dim), firstLanes(dim));
}

/** Puts a frame into `points`, whose spare lane stays, and each particle's move since `before` into `moves`. */
export function takeFrames(
  begin: i32,
  end: i32,
  _scratch: usize,
  box: usize,
  dim: i32,
  frame: usize,
  before: usize,
  points: usize,
  moves: usize,
): void {
  for (let i = begin; i < end; i++) {
    const point = rowOf(frame, dim, i);
    v128.store(pointAt(moves, i), displacement(point, rowOf(before, dim, i), v128.load(box), v128.load(box, 16)));
    v128.store(pointAt(points, i), f32x4.replace_lane(point, 3, load<f32>(pointAt(points, i), 12)));
  }
}

/** Where a particle is weighed: `lead` times its last move ahead of it. */
// @inline
function placeOf(mesh: Mesh, points: usize, moves: usize, lead: f32, i: i32): v128 {
  return inCells(mesh, madd(v128.load(pointAt(moves, i)), f32x4.splat(lead), v128.load(pointAt(points, i))));
}

/** Scatters u = v + `kicks` and the count of the fluid, and the walls' moves if they have `facings`. An item is a field. */
export function scatterMoves(
  begin: i32,
  end: i32,
  scratch: usize,
  mesh: Mesh,
  points: usize,
  moves: usize,
  kicks: usize,
  lead: f32,
  count: i32,
  facings: usize,
  fields: usize,
): void {
  for (let field = begin; field < end; field++) {
    if (field >= mesh.dim && field < CENTRES) continue;
    const target = fieldAt(mesh, fields, field, 0);
    const ofWalls = field > CENTRES;
    memory.fill(target, 0, pointAt(0, mesh.size));
    for (let i = 0; i < count; i++) {
      if ((load<f32>(pointAt(points, i), 12) === 0) !== ofWalls) continue;
      let value = f32x4(0, 1, 0, 0);
      if (ofWalls) {
        value = v128.load(pointAt(facings, i));
        if (field === WALL_MOVES) value = f32x4.mul(value, v128.load(pointAt(moves, i)));
      } else if (field < CENTRES) {
        const u = load<f32>(at(pointAt(moves, i), field)) + load<f32>(at(kicks, i * mesh.dim + field));
        value = f32x4.replace_lane(value, 0, u);
      }
      const place = ofWalls ? inCells(mesh, v128.load(pointAt(points, i))) : placeOf(mesh, points, moves, lead, i);
      linearWeights(mesh, place, min(field, CENTRES), scratch);
      scatter(mesh, scratch, value, target);
    }
  }
}

/** A weighted mean, which is 0 without any weight. */
// @inline
function meanOf(sum: f32, weight: f32): f32 {
  return weight > 1e-9 ? sum / weight : 0;
}

// @inline
function wallMoveAt(mesh: Mesh, fields: usize, axis: i32, slot: i32): f32 {
  const moves = at(fieldAt(mesh, fields, WALL_MOVES, slot), axis);
  return meanOf(load<f32>(moves), load<f32>(at(fieldAt(mesh, fields, WALL_WEIGHTS, slot), axis)));
}

// @inline
function moveAt(mesh: Mesh, fields: usize, axis: i32, slot: i32): f32 {
  const sums = fieldAt(mesh, fields, axis, slot);
  return meanOf(load<f32>(sums), load<f32>(sums, 4));
}

/** Σ_faces open · (p - p_neighbour)/h² = -Σ_faces open · (u - u_wall)·n/h, for rows of cells. Lengths are in dx.
 * A cell whose fill is over `fullest` is also made to lose the share `swell` of that excess in this step, and one under the
 * surface whose fill is below 1 to make up the share `shrink` of that. Every cell under the surface contracts by the share
 * `squeeze`. `solid`, if given, has what moving bodies carry through the faces. */
export function buildEquations(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  fields: usize,
  fill: usize,
  full: bool,
  dx: f32,
  swell: f32,
  fullest: f32,
  fullestIfFast: f32,
  shrink: f32,
  squeeze: f32,
  isSurfaceByDistance: bool,
  solid: usize,
  level: Level,
): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      const own = load<f32>(at(fill, slot));
      let vent: f32 = 0;
      let outflow: f32 = 0;
      let speed: f32 = 0;
      let expansion = swell * max<f32>(0, own - fullest) * load<f32>(pointAt(shares, slot), 12);
      let ifFast = swell * max<f32>(0, min(own, fullest) - fullestIfFast) * load<f32>(pointAt(shares, slot), 12);
      let contraction = own > DEEP ? shrink * max<f32>(0, 1 - own) * load<f32>(pointAt(shares, slot), 12) : <f32>0;
      let squeezed = own > DEEP ? squeeze * load<f32>(pointAt(shares, slot), 12) : <f32>0;
      for (let axis = 0; axis < mesh.dim; axis++) {
        store<f32>(weightAt(level, axis, slot), 0);
        if (!isFluid(own, full)) continue;
        const perWidth = perCell(mesh, axis) * dx;
        expansion *= perWidth;
        ifFast *= perWidth;
        contraction *= perWidth;
        squeezed *= perWidth;
        const wall = wallMoveAt(mesh, fields, axis, slot);
        for (let step = -1; step <= 1; step += 2) {
          const other = slotBeside(mesh, x, y, z, axis, step);
          const face = step > 0 ? other : slot;
          const open = load<f32>(at(pointAt(shares, face), axis));
          if (solid) outflow += (<f32>step * perWidth * load<f32>(at(solidAt(solid, face, 2), axis))) / dx;
          if (!open || other === slot) continue;
          outflow += (<f32>step * open * perWidth * (moveAt(mesh, fields, axis, face) - wall)) / dx;
          speed = max(speed, abs(moveAt(mesh, fields, axis, face) - wall) / dx);
          const beside = load<f32>(at(fill, other));
          if (beside < DEEP) contraction = squeezed = 0;
          if (!isFluid(beside, full)) vent += (open * perWidth * perWidth) / depthOf(own, beside, isSurfaceByDistance);
          else if (step < 0) store<f32>(weightAt(level, axis, slot), open * perWidth * perWidth);
        }
      }
      expansion += ifFast * min<f32>(1, max<f32>(0, speed / FAST - 1));
      contraction *= min<f32>(1, max<f32>(0, speed / STIRRED - 1));
      outflow += squeezed;
      store<f32>(at(level.vent, slot), vent);
      store<f32>(at(level.source, slot), expansion > 0 ? expansion - outflow : -contraction - outflow);
    }
  }
}

/**
 * A wall pushes and never pulls, because air gets in between. So a negative pressure beside one becomes 0, except in
 * liquid that is `sealed` (uint8), whose pressure has no fixed level.
 */
export function releaseFromWalls(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  sealed: usize,
  pressure: usize,
): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      if (load<f32>(at(pressure, slot)) >= 0 || load<u8>(sealed + slot)) continue;
      for (let axis = 0; axis < mesh.dim; axis++) {
        const after = slotBeside(mesh, x, y, z, axis, 1);
        const open = min(load<f32>(at(pointAt(shares, slot), axis)), load<f32>(at(pointAt(shares, after), axis)));
        if (open < WHOLLY_OPEN) store<f32>(at(pressure, slot), 0);
      }
    }
  }
}

/** An open face of the fluid changes by -∇p, and a closed one to the wall's move. Other faces have no weight. */
export function changeFaces(
  begin: i32,
  end: i32,
  _scratch: usize,
  mesh: Mesh,
  shares: usize,
  fields: usize,
  fill: usize,
  full: bool,
  dx: f32,
  isSurfaceByDistance: bool,
  solid: usize,
  pressure: usize,
): void {
  for (let row = begin; row < end; row++) {
    const y = row % mesh.ny;
    const z = row / mesh.ny;
    for (let x = 0; x < mesh.nx; x++) {
      const slot = slotOf(mesh, x, y, z);
      const own = load<f32>(at(fill, slot));
      const wet = isFluid(own, full);
      const p: f32 = wet ? load<f32>(at(pressure, slot)) : 0;
      for (let axis = 0; axis < mesh.dim; axis++) {
        const other = slotBeside(mesh, x, y, z, axis, -1);
        const before = load<f32>(at(fill, other));
        const wetBefore = isFluid(before, full);
        let change: f32 = 0;
        const weight: f32 = wet || wetBefore ? 1 : 0;
        if (weight && load<f32>(at(pointAt(shares, slot), axis))) {
          const depth: f32 =
            wet === wetBefore ? 1 : depthOf(wet ? own : before, wet ? before : own, isSurfaceByDistance);
          const fall = (wetBefore ? load<f32>(at(pressure, other)) : 0) - p;
          change = (fall * perCell(mesh, axis) * dx * dx) / depth;
        } else if (weight) {
          const wall = solid
            ? load<f32>(at(solidAt(solid, slot, 1), axis))
            : wallMoveAt(mesh, fields, axis, wet ? slot : other);
          change = wall - moveAt(mesh, fields, axis, slot);
        }
        const move = weight * moveAt(mesh, fields, axis, slot);
        const rise: f32 = own < 0 || before < 0 ? 0 : weight * (own - before);
        v128.store(fieldAt(mesh, fields, axis, slot), f32x4(change, weight, move, rise));
      }
      v128.store(fieldAt(mesh, fields, CENTRES, slot), own < 0 ? f32x4.splat(0) : f32x4(p * dx * dx, own, 1, 0));
    }
  }
}

/** That lane of three vectors, and 0. */
// @inline
function laneOfEach(x: v128, y: v128, z: v128, lane: i32): v128 {
  const zero = f32x4.splat(0);
  const first = lane < 2 ? v128.shuffle<f32>(x, y, 0, 4, 1, 5) : v128.shuffle<f32>(x, y, 2, 6, 3, 7);
  const second = lane < 2 ? v128.shuffle<f32>(z, zero, 0, 4, 1, 5) : v128.shuffle<f32>(z, zero, 2, 6, 3, 7);
  return lane & 1 ? v128.shuffle<f32>(first, second, 2, 3, 6, 7) : v128.shuffle<f32>(first, second, 0, 1, 4, 5);
}

/**
 * For the fluid: `accelerations` gets the faces' change plus `kicks`, and `samples` gets (p, fill). Walls get zeros.
 * `surroundings`, if given, gets two vectors for each: its slip, which is the faces' u less its own, and the rise of the fill over a cell.
 * A particle loses the share `calm` of its slip where that is most of the motion. In a wave it is a hundredth, and stays.
 */
export function gatherChanges(
  begin: i32,
  end: i32,
  scratch: usize,
  mesh: Mesh,
  points: usize,
  moves: usize,
  kicks: usize,
  lead: f32,
  calm: f32,
  fields: usize,
  accelerations: usize,
  samples: usize,
  surroundings: usize,
): void {
  for (let i = begin; i < end; i++) {
    const out = pointAt(accelerations, i);
    v128.store(out, f32x4.splat(0));
    store<i64>(at(samples, 2 * i), 0);
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const place = placeOf(mesh, points, moves, lead, i);
    linearWeights(mesh, place, 0, scratch);
    const x = gather(mesh, scratch, fieldAt(mesh, fields, 0, 0));
    linearWeights(mesh, place, 1, scratch);
    const y = gather(mesh, scratch, fieldAt(mesh, fields, 1, 0));
    let z = f32x4.splat(0);
    if (mesh.dim === 3) {
      linearWeights(mesh, place, 2, scratch);
      z = gather(mesh, scratch, fieldAt(mesh, fields, 2, 0));
    }
    const weights = laneOfEach(x, y, z, 1);
    const divisors = f32x4.pmax(f32x4.splat(LEAST_WEIGHT), weights);
    const kick = rowOf(kicks, mesh.dim, i);
    const move = v128.load(pointAt(moves, i));
    const slip = f32x4.div(f32x4.sub(laneOfEach(x, y, z, 2), f32x4.mul(weights, f32x4.add(move, kick))), divisors);
    let acceleration = f32x4.add(f32x4.div(laneOfEach(x, y, z, 0), divisors), kick);
    if (calm) {
      const stream = f32x4.add(f32x4.add(move, acceleration), slip);
      const slipping = CALM_STREAM * CALM_STREAM * dot(slip, slip);
      if (slipping)
        acceleration = madd(slip, f32x4.splat((calm * slipping) / (slipping + dot(stream, stream))), acceleration);
    }
    v128.store(out, acceleration);
    if (surroundings) {
      v128.store(pointAt(surroundings, 2 * i), slip);
      v128.store(pointAt(surroundings, 2 * i + 1), f32x4.div(laneOfEach(x, y, z, 3), divisors));
    }
    linearWeights(mesh, place, CENTRES, scratch);
    const sums = gather(mesh, scratch, fieldAt(mesh, fields, CENTRES, 0));
    v128.store64_lane(
      at(samples, 2 * i),
      f32x4.div(sums, f32x4.splat(max(LEAST_WEIGHT, f32x4.extract_lane(sums, 2)))),
      0,
    );
  }
}
