// Keeps free particles from crossing walls. Each wall particle is a ball, and the balls of a wall overlap. Over a
// frame both it and the free particle move in straight lines.
import { displacement, dot, pointAt, wrap } from "./geometry";
import { cellHolding, Grid, runsAround, runsWithin } from "./grid";
import { at, firstLanes, madd } from "./lanes";
import { quinticW } from "./quintic";

/** A particle that is stopped stays this share of the radius clear, so that rounding cannot count as a new contact. */
const CLEARANCE: f32 = 0.01;

/** `walls` holds the wall particles where the frame begins. */
@unmanaged
class Guard {
  walls: Grid;
  wallPoints: usize;
  wallMoves: usize;
}

// @inline
function scaled(vector: v128, factor: f32): v128 {
  return f32x4.mul(vector, f32x4.splat(factor));
}

// @inline
function gapTo(guard: Guard, point: v128, wall: i32): v128 {
  const box = guard.walls.box;
  return displacement(point, v128.load(pointAt(guard.wallPoints, wall)), v128.load(box), v128.load(box, 16));
}

/**
 * The share of `move` at which it first enters a ball, or 2 if it never does. From inside a ball, any move towards
 * its centre does. That wall's number goes to `hit` (int32).
 */
function firstContact(guard: Guard, runs: usize, runsEnd: usize, from: v128, move: v128, radius: f32, hit: usize): f32 {
  let first: f32 = 2;
  for (let run = runs; run < runsEnd; run += 8) {
    for (let slot = load<i32>(run), to = load<i32>(run, 4); slot < to; slot++) {
      const wall = load<i32>(at(guard.walls.ids, slot));
      const gap = gapTo(guard, from, wall);
      const relative = f32x4.sub(move, v128.load(pointAt(guard.wallMoves, wall)));
      const approach = -dot(gap, relative);
      if (approach <= 0) continue;
      const squares = dot(relative, relative);
      const discriminant = approach * approach - squares * (dot(gap, gap) - radius * radius);
      if (discriminant <= 0) continue;
      const share = max<f32>(0, (approach - Mathf.sqrt(discriminant)) / squares);
      if (share > 1 || share >= first) continue;
      first = share;
      store<i32>(hit, wall);
    }
  }
  return first;
}

/** The unit normal of the walls at the given share of `move`, smoothed over their particles. */
function normalAt(guard: Guard, runs: usize, runsEnd: usize, from: v128, move: v128, share: f32, dx: f32): v128 {
  let sum = f32x4.splat(0);
  for (let run = runs; run < runsEnd; run += 8) {
    for (let slot = load<i32>(run), to = load<i32>(run, 4); slot < to; slot++) {
      const wall = load<i32>(at(guard.walls.ids, slot));
      const relative = f32x4.sub(move, v128.load(pointAt(guard.wallMoves, wall)));
      const gap = scaled(madd(relative, f32x4.splat(share), gapTo(guard, from, wall)), 1 / dx);
      sum = madd(quinticW(f32x4.splat(Mathf.sqrt(dot(gap, gap)))), gap, sum);
    }
  }
  return scaled(sum, 1 / max<f32>(1e-9, Mathf.sqrt(dot(sum, sum))));
}

/**
 * Shortens each move from `previous` to `points` that would enter a wall, and sets its `stopped` (int32). It keeps its
 * part along the wall if that way is clear. `cell` is the least width of the grid's cells, and `sweep` the longest move of a wall.
 * No wall is within `clear` of a cell whose `nearWalls` (uint8) is 0. `lifts` gets the part of a changed move that leads away from the wall.
 */
export function stopAtWalls(
  begin: i32,
  end: i32,
  scratch: usize,
  guard: Guard,
  previous: usize,
  points: usize,
  dx: f32,
  radius: f32,
  cell: f32,
  sweep: f32,
  nearWalls: usize,
  clear: f32,
  stopped: usize,
  lifts: usize,
): void {
  const box = guard.walls.box;
  const runs = scratch + 16;
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12)) continue;
    const from = v128.load(pointAt(previous, i));
    const move = v128.and(
      displacement(v128.load(pointAt(points, i)), from, v128.load(box), v128.load(box, 16)),
      firstLanes(3),
    );
    const length = Mathf.sqrt(dot(move, move));
    if (!Number.isFinite(length)) continue;
    if (
      length + (1 + 2 * CLEARANCE) * radius < clear &&
      !load<u8>(nearWalls + cellHolding(guard.walls, pointAt(previous, i)))
    )
      continue;
    // Nearly every other move is clear, which the few walls around its path are enough to show.
    const to = f32x4.add(from, move);
    const margin = f32x4.splat(sweep + (1 + CLEARANCE) * radius);
    const low = f32x4.sub(f32x4.pmin(from, to), margin);
    const nearEnd = runsWithin(guard.walls, low, f32x4.add(f32x4.pmax(from, to), margin), runs);
    if (firstContact(guard, runs, nearEnd, from, move, radius, scratch) > 1) continue;

    const reach = <i32>min<f32>(1e6, Mathf.ceil((length + 2 * sweep + 2 * radius) / cell));
    const runsEnd = runsAround(guard.walls, from, reach, runs);
    const share = firstContact(guard, runs, runsEnd, from, move, radius, scratch);
    if (share > 1) continue;

    const wall = load<i32>(scratch);
    const wallMove = v128.load(pointAt(guard.wallMoves, wall));
    const normal = normalAt(guard, runs, runsEnd, from, move, share, dx);
    const height = dot(f32x4.add(gapTo(guard, from, wall), f32x4.sub(move, wallMove)), normal);
    let allowed = madd(normal, f32x4.splat(max<f32>(0, (1 + CLEARANCE) * radius - height)), move);
    if (firstContact(guard, runs, runsEnd, from, allowed, radius, scratch) <= 1) {
      // In a corner it goes no further than the contact, and from there with the wall, unless that meets another.
      const relative = f32x4.sub(move, wallMove);
      const short = max<f32>(0, share - (CLEARANCE * radius) / Mathf.sqrt(dot(relative, relative)));
      allowed = madd(relative, f32x4.splat(short), wallMove);
      if (firstContact(guard, runs, runsEnd, from, allowed, radius, scratch) <= 1) allowed = scaled(move, short);
    }
    v128.store(pointAt(points, i), f32x4.replace_lane(wrap(f32x4.add(from, allowed), box), 3, 1));
    v128.store(pointAt(lifts, i), scaled(normal, max<f32>(0, dot(f32x4.sub(allowed, wallMove), normal))));
    store<i32>(at(stopped, i), 1);
  }
}
