// Points sorted into cells. Cell numbers wrap on every axis, open ones too: a point outside the domain then
// still finds its neighbours, and only the distance test knows which axes are periodic.
import { gapsTo, pointAt } from "./geometry";
import { at, load4, madd } from "./lanes";

@unmanaged
export class Grid {
  box: usize;
  /** int32 [3]: cells per axis. */
  shape: usize;
  /** float64 [3]: cells per unit length. */
  density: usize;
  /** int32 [cells + 1]: where each cell starts in the four sorted arrays below. */
  starts: usize;
  xs: usize;
  ys: usize;
  zs: usize;
  ids: usize;
}

// @inline
function cellsOn(grid: Grid, axis: i32): i32 {
  return load<i32>(at(grid.shape, axis));
}

/** The cell `back` cells before the one that holds `coordinate`. */
// @inline
function cellOn(grid: Grid, axis: i32, coordinate: f32, back: i32): i32 {
  const cells = cellsOn(grid, axis);
  if (cells === 1) return 0;
  const offset = <f64>coordinate - <f64>load<f32>(at(grid.box, axis), 32);
  const cell = <i64>Math.floor(offset * load<f64>(at(grid.density, 2 * axis))) - back;
  if (<u64>cell < <u64>cells) return <i32>cell;
  const rest = <i32>(cell % cells);
  return rest < 0 ? rest + cells : rest;
}

// @inline
export function cellHolding(grid: Grid, point: usize): i32 {
  const row = cellOn(grid, 2, load<f32>(point, 8), 0) * cellsOn(grid, 1) + cellOn(grid, 1, load<f32>(point, 4), 0);
  return row * cellsOn(grid, 0) + cellOn(grid, 0, load<f32>(point), 0);
}

/** Sets `marks` (uint8) to 1 for each cell that is within `reach` cells of a point's, and to 0 for the others. */
export function markCellsNear(grid: Grid, reach: i32, marks: usize): void {
  const nx = cellsOn(grid, 0);
  const ny = cellsOn(grid, 1);
  const nz = cellsOn(grid, 2);
  const reachZ = nz > 1 ? reach : 0;
  memory.fill(marks, 0, nx * ny * nz);
  for (let cell = 0; cell < nx * ny * nz; cell++) {
    if (load<i32>(at(grid.starts, cell)) === load<i32>(at(grid.starts, cell + 1))) continue;
    // Whole turns are added, so that no number is negative before it is wrapped.
    const x = (cell % nx) + reach * nx;
    const y = ((cell / nx) % ny) + reach * ny;
    const z = cell / (nx * ny) + reach * nz;
    // A cell before it in its row has marked all but the last of these.
    const follows = cell % nx > 0 && load<i32>(at(grid.starts, cell - 1)) < load<i32>(at(grid.starts, cell));
    const first = follows ? x + reach : x - reach;
    const firstX = first % nx;
    const firstY = (y - reach) % ny;
    for (let k = z - reachZ; k <= z + reachZ; k++) {
      const layer = (k % nz) * ny;
      for (let j = -reach, row = firstY; j <= reach; j++, row = row + 1 < ny ? row + 1 : 0) {
        for (let i = first, column = firstX; i <= x + reach; i++, column = column + 1 < nx ? column + 1 : 0)
          store<u8>(marks + (layer + row) * nx + column, 1);
      }
    }
  }
}

/** A stable counting sort. `cellOf` is working space, int32 [count]. */
export function sortIntoCells(grid: Grid, points: usize, count: i32, cellOf: usize): void {
  const cells = cellsOn(grid, 0) * cellsOn(grid, 1) * cellsOn(grid, 2);
  const starts = grid.starts;
  memory.fill(starts, 0, at(0, cells + 1));
  for (let i = 0; i < count; i++) {
    const cell = cellHolding(grid, pointAt(points, i));
    store<i32>(at(cellOf, i), cell);
    store<i32>(at(starts, cell), load<i32>(at(starts, cell)) + 1);
  }
  for (let cell = 0, sum = 0; cell <= cells; cell++) {
    sum += load<i32>(at(starts, cell));
    store<i32>(at(starts, cell), sum);
  }
  for (let i = count - 1; i >= 0; i--) {
    const start = at(starts, load<i32>(at(cellOf, i)));
    const slot = load<i32>(start) - 1;
    const p = pointAt(points, i);
    store<i32>(start, slot);
    store<f32>(at(grid.xs, slot), load<f32>(p));
    store<f32>(at(grid.ys, slot), load<f32>(p, 4));
    store<f32>(at(grid.zs, slot), load<f32>(p, 8));
    store<i32>(at(grid.ids, slot), i);
  }
}

/** Writes to `runs` the (from, to) slot ranges of a block of cells, and returns where they end. */
// @inline
function runsOf(grid: Grid, x0: i32, y0: i32, z0: i32, xCells: i32, yCells: i32, zCells: i32, runs: usize): usize {
  const nx = cellsOn(grid, 0);
  const ny = cellsOn(grid, 1);
  const nz = cellsOn(grid, 2);
  const x1 = x0 + xCells;
  let z = z0;
  let next = runs;
  for (let k = zCells; k > 0; k--) {
    for (let j = yCells, y = y0; j > 0; j--) {
      const row = at(grid.starts, (z * ny + y) * nx);
      store<i32>(next, load<i32>(at(row, x0)));
      store<i32>(next, load<i32>(at(row, min(x1, nx))), 4);
      next += 8;
      if (x1 > nx) {
        store<i32>(next, load<i32>(row));
        store<i32>(next, load<i32>(at(row, x1 - nx)), 4);
        next += 8;
      }
      y = y + 1 === ny ? 0 : y + 1;
    }
    z = z + 1 === nz ? 0 : z + 1;
  }
  return next;
}

/** The runs that cover each cell within `reach` cells of `point` exactly once. */
export function runsAround(grid: Grid, point: v128, reach: i32, runs: usize): usize {
  const span = 2 * reach + 1;
  const nx = cellsOn(grid, 0);
  const x0 = span >= nx ? 0 : cellOn(grid, 0, f32x4.extract_lane(point, 0), reach);
  const y0 = cellOn(grid, 1, f32x4.extract_lane(point, 1), reach);
  const z0 = cellOn(grid, 2, f32x4.extract_lane(point, 2), reach);
  return runsOf(grid, x0, y0, z0, min(span, nx), min(span, cellsOn(grid, 1)), min(span, cellsOn(grid, 2)), runs);
}

/** How many cells there are from the one that holds `low` to the one that holds `high`. */
// @inline
function cellsBetween(grid: Grid, axis: i32, low: f32, high: f32): i32 {
  const lower = <f64>load<f32>(at(grid.box, axis), 32);
  const density = load<f64>(at(grid.density, 2 * axis));
  const cells = 1 + Math.floor((<f64>high - lower) * density) - Math.floor((<f64>low - lower) * density);
  return cells < <f64>cellsOn(grid, axis) ? <i32>cells : cellsOn(grid, axis);
}

/** The runs that cover the box from `low` to `high`. */
export function runsWithin(grid: Grid, low: v128, high: v128, runs: usize): usize {
  const x = f32x4.extract_lane(low, 0);
  const y = f32x4.extract_lane(low, 1);
  const z = f32x4.extract_lane(low, 2);
  const xCells = cellsBetween(grid, 0, x, f32x4.extract_lane(high, 0));
  const yCells = cellsBetween(grid, 1, y, f32x4.extract_lane(high, 1));
  const zCells = cellsBetween(grid, 2, z, f32x4.extract_lane(high, 2));
  return runsOf(
    grid,
    cellOn(grid, 0, x, 0),
    cellOn(grid, 1, y, 0),
    cellOn(grid, 2, z, 0),
    xCells,
    yCells,
    zCells,
    runs,
  );
}

/** Along one axis, `point` minus each of the four sorted points from `slot` on. */
// @inline
export function offsetsFrom(box: usize, sorted: usize, axis: i32, point: usize, slot: i32): v128 {
  return gapsTo(box, axis, point, load4(sorted, slot));
}

/** Squared distances from `point` to the four sorted points from `slot` on. */
// @inline
export function squaredDistances(box: usize, xs: usize, ys: usize, zs: usize, point: usize, slot: i32): v128 {
  const x = offsetsFrom(box, xs, 0, point, slot);
  const y = offsetsFrom(box, ys, 1, point, slot);
  const z = offsetsFrom(box, zs, 2, point, slot);
  return madd(x, x, madd(y, y, f32x4.mul(z, z)));
}
