// Finds fluid that passes through a wall of particles, whatever its shape and however it moves.
//
// Near a wall, a point's offset from the kernel-weighted centre of the wall particles around it points away
// from that wall. A particle has passed through when this offset reverses while it travels past that centre, as seen from the wall.
// Across a narrow channel the offset reverses too, but there it shrinks along the new way, or it belongs to another wall.
// Along one it reverses from end to end as it does through a thick wall, but there the particle stays clear of every wall particle.
import { displacement, dot, pointAt } from "./geometry";
import { cellHolding, Grid, offsetsFrom, runsAround } from "./grid";
import { at, firstLanes, madd, total } from "./lanes";
import { quinticW } from "./quintic";

/**
 * Distances from a wall, in dx. Past CLEAR a particle is out of the wall's own layer; below FAINT its offset has no
 * direction.
 */
const CLEAR: f32 = 0.5;
const FAINT: f32 = 0.3;
/** No path through a wall stays this far from all its particles: in a square lattice, 0.71 is the most. */
const OPEN: f32 = 0.9;
/** The cosine below which an offset has reversed, and not merely turned a corner. */
const REVERSED: f32 = -0.3;
/** How far ahead the offset is taken again, in dx, to see whether it grows. */
const PROBE: f32 = 0.2;
/** Two centres that lie further apart than this, in dx, are those of two walls. */
const OTHER_WALL: f32 = 1;
/** A path is sampled at least this often, in dx, so that a fast particle cannot jump the wall unseen. */
const STRIDE: f32 = 0.75;
const MOST_SAMPLES = 256;
/** A path of so many samples is no longer than the kernel's reach, and so than a cell of the walls' grid. */
const SAMPLES_IN_REACH = 4;

/**
 * The offset in dx, which is 0 when no wall is in reach. Its spare lane is the distance to the nearest wall particle, whose
 * slot then takes the place of `point` (int32), or -1 does.
 */
function offsetFromWalls(walls: Grid, point: usize, dx: f32, runs: usize): v128 {
  const runsEnd = runsAround(walls, v128.load(point), 1, runs);
  let weights = f32x4.splat(0);
  let sumX = weights;
  let sumY = weights;
  let sumZ = weights;
  let nearest = f32x4.splat(f32.MAX_VALUE);
  let slots = i32x4.splat(-1);
  for (let run = runs; run < runsEnd; run += 8) {
    const to = load<i32>(run, 4);
    for (let slot = load<i32>(run); slot < to; slot += 4) {
      const inRun = firstLanes(to - slot);
      const x = v128.and(offsetsFrom(walls.box, walls.xs, 0, point, slot), inRun);
      const y = v128.and(offsetsFrom(walls.box, walls.ys, 1, point, slot), inRun);
      const z = v128.and(offsetsFrom(walls.box, walls.zs, 2, point, slot), inRun);
      const q = f32x4.div(f32x4.sqrt(madd(x, x, madd(y, y, f32x4.mul(z, z)))), f32x4.splat(dx));
      const isNearer = v128.and(f32x4.lt(q, nearest), inRun);
      nearest = v128.bitselect(q, nearest, isNearer);
      slots = v128.bitselect(i32x4.splat(slot), slots, isNearer);
      // Cubed, so that at a junction the nearer wall decides.
      const kernel = v128.and(quinticW(q), inRun);
      const w = f32x4.mul(kernel, f32x4.mul(kernel, kernel));
      weights = f32x4.add(weights, w);
      sumX = madd(w, x, sumX);
      sumY = madd(w, y, sumY);
      sumZ = madd(w, z, sumZ);
    }
  }
  const weight = total(weights);
  const scale: f32 = weight > 1e-20 ? 1 / (weight * dx) : 0;
  const pairs = f32x4.pmin(nearest, v128.shuffle<f32>(nearest, nearest, 2, 3, 0, 1));
  const distance = min(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
  const lane = ctz(i32x4.bitmask(f32x4.eq(nearest, f32x4.splat(distance)))) & 3;
  v128.store(point, slots);
  store<i32>(point, load<i32>(at(point, lane)) < 0 ? -1 : load<i32>(at(point, lane)) + lane);
  return f32x4(total(sumX) * scale, total(sumY) * scale, total(sumZ) * scale, distance);
}

/**
 * Follows each fluid point from `previous` to `points`, and writes `step` to `leakedAt` (int32) when it first
 * passes through a wall. `sides` keeps its last offset, and `seenAt` where that was. `wallMoves` is given if
 * any wall has moved. No wall is in reach of a cell whose `nearWalls` (uint8) is 0, or of the cells around it.
 */
export function followLeaks(
  begin: i32,
  end: i32,
  scratch: usize,
  walls: Grid,
  wallMoves: usize,
  nearWalls: usize,
  previous: usize,
  points: usize,
  dx: f32,
  step: i32,
  sides: usize,
  seenAt: usize,
  leakedAt: usize,
): void {
  const period = v128.load(walls.box);
  const inverse = v128.load(walls.box, 16);
  for (let i = begin; i < end; i++) {
    if (!load<f32>(pointAt(points, i), 12) || load<i32>(at(leakedAt, i))) continue;
    const from = v128.load(pointAt(previous, i));
    const path = displacement(v128.load(pointAt(points, i)), from, period, inverse);
    let samples = 1 + min(<i32>(Mathf.sqrt(dot(path, path)) / (STRIDE * dx)), MOST_SAMPLES);
    if (samples <= SAMPLES_IN_REACH && !load<u8>(nearWalls + cellHolding(walls, pointAt(points, i)))) {
      v128.store(pointAt(sides, i), f32x4.splat(0));
      continue;
    }
    v128.store(scratch, f32x4.add(from, path));
    const lastOffset = offsetFromWalls(walls, scratch, dx, scratch + 16);
    if (wallMoves && load<i32>(scratch) >= 0) {
      const carried = v128.load(pointAt(wallMoves, load<i32>(at(walls.ids, load<i32>(scratch)))));
      v128.store(pointAt(seenAt, i), f32x4.add(v128.load(pointAt(seenAt, i)), carried));
      // The wall stands where the frame ends, so the rest of the path may seem to lie behind it.
      if (dot(carried, carried) > 0) samples = 1;
    }
    for (let sample = 1; sample <= samples; sample++) {
      const here = madd(path, f32x4.splat(<f32>sample / <f32>samples), from);
      v128.store(scratch, here);
      const offset = sample === samples ? lastOffset : offsetFromWalls(walls, scratch, dx, scratch + 16);
      const side = v128.load(pointAt(sides, i));
      const length = Mathf.sqrt(dot(offset, offset));
      const agreement = dot(offset, side);
      if (length > CLEAR && agreement < REVERSED * length * Mathf.sqrt(dot(side, side))) {
        v128.store(scratch, madd(f32x4.replace_lane(offset, 3, 0), f32x4.splat((PROBE * dx) / length), here));
        const isLeaving = dot(offsetFromWalls(walls, scratch, dx, scratch + 16), offset) > length * length;
        const travelled =
          dot(displacement(here, v128.load(pointAt(seenAt, i)), period, inverse), offset) / (dx * length);
        const isSameWall = length - agreement / length - travelled < OTHER_WALL;
        if (isLeaving && isSameWall && travelled > length) {
          store<i32>(at(leakedAt, i), step);
          break;
        }
      }
      if (length > CLEAR || (length > FAINT && agreement > 0)) {
        v128.store(pointAt(sides, i), offset);
        v128.store(pointAt(seenAt, i), here);
      } else if (f32x4.extract_lane(offset, 3) > OPEN) v128.store(pointAt(sides, i), f32x4.splat(0));
    }
  }
}
