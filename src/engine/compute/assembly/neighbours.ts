import { pointAt } from "./geometry";
import { Grid, runsAround, squaredDistances } from "./grid";
import { at, firstLanes, load4 } from "./lanes";

/** `fluidBefore` (int32) gets the fluid in the slots before each slot, and before the end. */
export function countFluidInSlots(grid: Grid, points: usize, count: i32, fluidBefore: usize): void {
  for (let slot = 0, sum = 0; slot < count; slot++) {
    if (load<f32>(pointAt(points, load<i32>(at(grid.ids, slot))), 12)) sum++;
    store<i32>(at(fluidBefore, slot + 1), sum);
  }
}

/**
 * Counts the points closer than `radius` to `point`. With `list`, also writes their ids up to `listEnd`. With
 * `fluidBefore`, a wall finds only fluid.
 */
// @inline
function scan(
  grid: Grid,
  point: usize,
  radius: f32,
  runs: usize,
  fluidBefore: usize,
  list: usize,
  listEnd: usize,
): i32 {
  const limit = f32x4.splat(radius * radius);
  const box = grid.box;
  const xs = grid.xs;
  const ys = grid.ys;
  const zs = grid.zs;
  const runsEnd = runsAround(grid, v128.load(point), 1, runs);
  const fluidOnly = fluidBefore !== 0 && !load<f32>(point, 12);
  let found = 0;
  for (let run = runs; run < runsEnd; run += 8) {
    const to = load<i32>(run, 4);
    const from = load<i32>(run);
    if (fluidOnly && load<i32>(at(fluidBefore, to)) === load<i32>(at(fluidBefore, from))) continue;
    for (let slot = from; slot < to; slot += 4) {
      let near = f32x4.lt(squaredDistances(box, xs, ys, zs, point, slot), limit);
      if (fluidOnly) near = v128.and(near, i32x4.gt_s(load4(fluidBefore, slot + 1), load4(fluidBefore, slot)));
      let hits = i32x4.bitmask(v128.and(near, firstLanes(to - slot)));
      if (list) {
        const ids = at(grid.ids, slot);
        const next = at(list, found);
        if (next + 16 <= listEnd) {
          // No branch to mispredict: every id is written, and a miss is overwritten by the next.
          store<i32>(next, load<i32>(ids));
          store<i32>(at(next, hits & 1), load<i32>(ids, 4));
          store<i32>(at(next, popcnt(hits & 3)), load<i32>(ids, 8));
          store<i32>(at(next, popcnt(hits & 7)), load<i32>(ids, 12));
        } else {
          for (; hits; hits &= hits - 1) store<i32>(at(list, found++), load<i32>(at(ids, ctz(hits))));
        }
      }
      found += popcnt(hits);
    }
  }
  return found;
}

/** Counts each point's neighbours, and takes them off `budget` (int32). Gives up once that is spent. */
export function countNeighbours(
  begin: i32,
  end: i32,
  scratch: usize,
  grid: Grid,
  points: usize,
  radius: f32,
  fluidBefore: usize,
  counts: usize,
  budget: usize,
): void {
  const left = atomic.load<i32>(budget);
  let sum = 0;
  for (let i = begin; i < end && sum <= left; i++) {
    const count = scan(grid, pointAt(points, i), radius, scratch, fluidBefore, 0, 0);
    store<i32>(at(counts, i), count);
    sum += count;
  }
  if (sum > left || atomic.sub<i32>(budget, sum) < sum) atomic.store<i32>(budget, -1);
}

export function listNeighbours(
  begin: i32,
  end: i32,
  scratch: usize,
  grid: Grid,
  points: usize,
  radius: f32,
  fluidBefore: usize,
  offsets: usize,
  indices: usize,
): void {
  for (let i = begin; i < end; i++) {
    const list = at(indices, load<i32>(at(offsets, i)));
    scan(grid, pointAt(points, i), radius, scratch, fluidBefore, list, at(indices, load<i32>(at(offsets, i + 1))));
  }
}

/** Each point's distance to the nearest one in the grid, whose cells are at least `cell` wide. */
export function nearestDistances(
  begin: i32,
  end: i32,
  scratch: usize,
  grid: Grid,
  points: usize,
  cell: f32,
  widest: i32,
  distances: usize,
): void {
  const far = f32x4.splat(Infinity);
  for (let i = begin; i < end; i++) {
    const point = pointAt(points, i);
    let nearest: f32 = Infinity;
    for (let reach = 1; ; reach *= 2) {
      const runsEnd = runsAround(grid, v128.load(point), reach, scratch);
      let best = far;
      for (let run = scratch; run < runsEnd; run += 8) {
        const to = load<i32>(run, 4);
        for (let slot = load<i32>(run); slot < to; slot += 4) {
          const squares = squaredDistances(grid.box, grid.xs, grid.ys, grid.zs, point, slot);
          best = f32x4.pmin(best, v128.bitselect(squares, far, firstLanes(to - slot)));
        }
      }
      best = f32x4.pmin(best, v128.shuffle<f32>(best, best, 2, 3, 0, 1));
      nearest = Mathf.sqrt(min(f32x4.extract_lane(best, 0), f32x4.extract_lane(best, 1)));
      if (nearest <= <f32>reach * cell || 2 * reach + 1 >= widest) break;
    }
    store<f32>(at(distances, i), nearest);
  }
}
