// Solves Σ_faces w (p - p_neighbour) + vent · p = b by conjugate gradients, with one multigrid cycle as the
// preconditioner. The iterations then hardly grow with the grid, so the time is in proportion to the cells.
import { at, load4, madd, total } from "./lanes";
import { Cells, cellsAlong, slotBeside, slotOf, wrapped } from "./mesh";

/** One grid of the cycle. Each is half as fine as the one before. Its arrays are float32, one value a slot. */
@unmanaged
export class Level extends Cells {
  /** The weights of the faces across x, then y, then z. A face with air or a wall on one side has none. */
  weights: usize;
  /** The weight of a cell's faces with air, where p = 0. */
  vent: usize;
  /** It is 0 in a cell that has no equation. */
  diagonal: usize;
  solution: usize;
  source: usize;
  spare: usize;
  /** The address of the next coarser level, or 0 on the coarsest. */
  coarser: usize;
}

/** Two sweeps with these factors damp the upper part of the spectrum as a Chebyshev polynomial does. */
const FIRST_SWEEP: f32 = 0.56;
const SECOND_SWEEP: f32 = 1.3;
const MOST_ITERATIONS = 60;

// @inline
export function weightAt(level: Level, axis: i32, slot: i32): usize {
  return at(level.weights, axis * level.size + slot);
}

// @inline
function add(target: usize, value: f32): void {
  store<f32>(target, load<f32>(target) + value);
}

/** The diagonal of `level`, and the equations of the coarser ones, in which two cells along each axis are one. */
function coarsen(level: Level): void {
  const coarse = changetype<Level>(level.coarser);
  if (level.coarser) {
    memory.fill(coarse.weights, 0, at(0, 3 * coarse.size));
    memory.fill(coarse.vent, 0, at(0, coarse.size));
  }
  for (let z = 0; z < level.nz; z++) {
    for (let y = 0; y < level.ny; y++) {
      const row = slotOf(level, 0, y, z);
      const north = slotOf(level, 0, wrapped(y + 1, level.ny), z);
      const front = slotOf(level, 0, y, wrapped(z + 1, level.nz));
      store<f32>(weightAt(level, 0, row + level.nx), load<f32>(weightAt(level, 0, row)));
      for (let x = 0; x < level.nx; x++) {
        let sum = load<f32>(at(level.vent, row + x));
        sum = sum + load<f32>(weightAt(level, 0, row + x)) + load<f32>(weightAt(level, 0, row + x + 1));
        sum = sum + load<f32>(weightAt(level, 1, row + x)) + load<f32>(weightAt(level, 1, north + x));
        sum = sum + load<f32>(weightAt(level, 2, row + x)) + load<f32>(weightAt(level, 2, front + x));
        store<f32>(at(level.diagonal, row + x), sum);
        if (!level.coarser || !sum) continue;
        // Plain sums would make the coarse grid twice as stiff as the flow, and its correction half of what is needed.
        const slot = slotOf(coarse, x >> 1, y >> 1, z >> 1);
        add(at(coarse.vent, slot), 0.6 * load<f32>(at(level.vent, row + x)));
        for (let axis = 0; axis < 3; axis++) {
          const isBetween = !((axis === 0 ? x : axis === 1 ? y : z) & 1) && cellsAlong(coarse, axis) > 1;
          if (isBetween) add(weightAt(coarse, axis, slot), 0.6 * load<f32>(weightAt(level, axis, row + x)));
        }
      }
    }
  }
  if (level.coarser) coarsen(coarse);
}

/** out = source - A · values, and 0 where there is no equation. Without a `source` that is -A · values. */
function residual(level: Level, values: usize, source: usize, out: usize): void {
  const nx = level.nx;
  const zero = f32x4.splat(0);
  const diagonals = level.diagonal;
  const acrossX = level.weights;
  const acrossY = at(acrossX, level.size);
  const acrossZ = at(acrossY, level.size);
  const deep = level.nz > 1;
  for (let row = 1; row < level.size; row += level.stride) {
    store<f32>(at(values, row - 1), load<f32>(at(values, row + nx - 1)));
    store<f32>(at(values, row + nx), load<f32>(at(values, row)));
  }
  for (let z = 0; z < level.nz; z++) {
    for (let y = 0; y < level.ny; y++) {
      const row = slotOf(level, 0, y, z);
      const south = slotOf(level, 0, wrapped(y - 1, level.ny), z) - row;
      const north = slotOf(level, 0, wrapped(y + 1, level.ny), z) - row;
      const back = slotOf(level, 0, y, wrapped(z - 1, level.nz)) - row;
      const front = slotOf(level, 0, y, wrapped(z + 1, level.nz)) - row;
      for (let k = row; k < row + nx; k += 4) {
        const diagonal = load4(diagonals, k);
        let sum = zero;
        if (v128.any_true(diagonal)) {
          sum = f32x4.sub(source ? load4(source, k) : zero, f32x4.mul(diagonal, load4(values, k)));
          sum = madd(load4(acrossX, k), load4(values, k - 1), sum);
          sum = madd(load4(acrossX, k + 1), load4(values, k + 1), sum);
          sum = madd(load4(acrossY, k), load4(values, k + south), sum);
          sum = madd(load4(acrossY, k + north), load4(values, k + north), sum);
          if (deep) {
            sum = madd(load4(acrossZ, k), load4(values, k + back), sum);
            sum = madd(load4(acrossZ, k + front), load4(values, k + front), sum);
          }
        }
        v128.store(at(out, k), v128.and(sum, f32x4.gt(diagonal, zero)));
      }
    }
  }
}

/** solution += factor · errors / diagonal */
function correct(level: Level, errors: usize, factor: f32): void {
  const diagonals = level.diagonal;
  const solution = level.solution;
  for (let k = 0, size = level.size; k < size; k += 4) {
    const diagonal = load4(diagonals, k);
    if (!v128.any_true(diagonal)) continue;
    const next = madd(f32x4.div(load4(errors, k), diagonal), f32x4.splat(factor), load4(solution, k));
    v128.store(at(solution, k), v128.and(next, f32x4.gt(diagonal, f32x4.splat(0))));
  }
}

/** One sweep of Jacobi's method. */
function sweep(level: Level, factor: f32): void {
  residual(level, level.solution, level.source, level.spare);
  correct(level, level.spare, factor);
}

/** Sums the level's `spare` into the source of the next, or adds the solution of the next to its own. */
function exchange(level: Level, down: bool): void {
  const coarse = changetype<Level>(level.coarser);
  if (down) memory.fill(coarse.source, 0, at(0, coarse.size));
  for (let z = 0; z < level.nz; z++) {
    for (let y = 0; y < level.ny; y++) {
      const row = slotOf(level, 0, y, z);
      const coarseRow = slotOf(coarse, 0, y >> 1, z >> 1);
      for (let x = 0; x < level.nx; x += 4) {
        if (down) {
          const errors = load4(level.spare, row + x);
          const pairs = f32x4.add(
            v128.shuffle<f32>(errors, errors, 0, 2, 0, 2),
            v128.shuffle<f32>(errors, errors, 1, 3, 1, 3),
          );
          const target = at(coarse.source, coarseRow + (x >> 1));
          v128.store64_lane(target, f32x4.add(v128.load64_zero(target), pairs), 0);
        } else {
          const pair = load4(coarse.solution, coarseRow + (x >> 1));
          const target = at(level.solution, row + x);
          v128.store(target, f32x4.add(v128.load(target), v128.shuffle<f32>(pair, pair, 0, 0, 1, 1)));
        }
      }
    }
  }
}

/** An approximate `solution` for `source`. The way up mirrors the way down, as conjugate gradients need. */
function cycle(level: Level): void {
  memory.fill(level.solution, 0, at(0, level.size));
  correct(level, level.source, FIRST_SWEEP);
  sweep(level, SECOND_SWEEP);
  if (level.coarser) {
    residual(level, level.solution, level.source, level.spare);
    exchange(level, true);
    cycle(changetype<Level>(level.coarser));
    exchange(level, false);
  }
  sweep(level, SECOND_SWEEP);
  sweep(level, FIRST_SWEEP);
}

/** `a` must be 0 where there is no equation. */
function dotOver(level: Level, a: usize, b: usize): f64 {
  let sum: f64 = 0;
  for (let row = 0; row < level.size; row += level.stride) {
    let part = f32x4.splat(0);
    for (let k = row; k < row + level.stride; k += 4) part = madd(load4(a, k), load4(b, k), part);
    sum += total(part);
  }
  return sum;
}

/** out = a + factor · b */
function combine(level: Level, a: usize, factor: f64, b: usize, out: usize): void {
  const scale = f32x4.splat(<f32>factor);
  for (let k = 0, size = level.size; k < size; k += 4) v128.store(at(out, k), madd(scale, load4(b, k), load4(a, k)));
}

/**
 * Whether one pass down the slots and one up them find a way to the air from every cell that has an equation. They nearly
 * always do, and far sooner than a search would. They take no way around a periodic axis.
 */
function isAllVented(level: Level): bool {
  const vented = level.spare;
  const across = level.stride * level.ny;
  let unknown = 0;
  memory.copy(vented, level.vent, at(0, level.size));
  for (let step = 1; step >= -1; step -= 2) {
    unknown = 0;
    for (let slot = step > 0 ? level.size - 1 : 0; <u32>slot < <u32>level.size; slot -= step) {
      if (!load<f32>(at(level.diagonal, slot)) || load<f32>(at(vented, slot))) continue;
      const y = (slot / level.stride) % level.ny;
      let isFound = false;
      for (let axis = 2; axis >= 0 && !isFound; axis--) {
        const other = slot + step * (axis === 0 ? 1 : axis === 1 ? level.stride : across);
        if (<u32>other >= <u32>level.size || (axis === 1 && <u32>(y + step) >= <u32>level.ny)) continue;
        isFound = load<f32>(weightAt(level, axis, max(slot, other))) > 0 && load<f32>(at(vented, other)) > 0;
      }
      if (isFound) store<f32>(at(vented, slot), 1);
      else unknown++;
    }
    if (!unknown) break;
  }
  memory.fill(vented, 0, at(0, level.size));
  return !unknown;
}

/**
 * Takes the mean off `values` in each body of fluid that touches no air. Its pressure is fixed only up to a constant,
 * and exists only if its sources add up to nothing. `queue` is int32, one for each slot. `sealed` (uint8) gets 1 in
 * their cells. Returns how many there are.
 */
function centreSealedBodies(level: Level, values: usize, queue: usize, sealed: usize): i32 {
  const seen = level.spare;
  let bodies = 0;
  memory.fill(seen, 0, at(0, level.size));
  for (let first = 0; first < level.size; first++) {
    if (!load<f32>(at(level.diagonal, first)) || load<i32>(at(seen, first))) continue;
    store<i32>(queue, first);
    store<i32>(at(seen, first), 1);
    let count = 1;
    let sum: f64 = 0;
    let vent: f32 = 0;
    for (let next = 0; next < count; next++) {
      const slot = load<i32>(at(queue, next));
      const row = slot / level.stride;
      const z = row / level.ny;
      sum += load<f32>(at(values, slot));
      vent += load<f32>(at(level.vent, slot));
      for (let side = 0; side < 6; side++) {
        const other = slotBeside(
          level,
          slot - row * level.stride - 1,
          row - z * level.ny,
          z,
          side >> 1,
          side & 1 ? 1 : -1,
        );
        if (!load<f32>(weightAt(level, side >> 1, side & 1 ? other : slot)) || load<i32>(at(seen, other))) continue;
        store<i32>(at(seen, other), 1);
        store<i32>(at(queue, count++), other);
      }
    }
    if (vent) continue;
    bodies++;
    for (let k = 0; k < count; k++) {
      const slot = load<i32>(at(queue, k));
      add(at(values, slot), <f32>(-sum / <f64>count));
      store<u8>(sealed + slot, 1);
    }
  }
  memory.fill(seen, 0, at(0, level.size));
  return bodies;
}

/**
 * Solves for `pressure` until the residual is `tolerance` of the level's `source`, which is used up. `direction` is
 * working space. `sealed` (uint8) gets 1 in the cells that no air is connected with, and `iterations` (int32) the number of iterations.
 */
export function solvePressure(
  level: Level,
  tolerance: f64,
  pressure: usize,
  direction: usize,
  sealed: usize,
  iterations: usize,
): void {
  const errors = level.source;
  coarsen(level);
  for (let k = 0; k < level.size; k += 4) {
    v128.store(at(errors, k), v128.and(load4(errors, k), f32x4.gt(load4(level.diagonal, k), f32x4.splat(0))));
  }
  memory.fill(sealed, 0, level.size);
  const bodies = isAllVented(level) ? 0 : centreSealedBodies(level, errors, direction, sealed);
  memory.fill(pressure, 0, at(0, level.size));
  memory.fill(direction, 0, at(0, level.size));
  const goal = tolerance * tolerance * dotOver(level, errors, errors);
  let before: f64 = 1;
  let done = 0;
  for (; done < MOST_ITERATIONS && dotOver(level, errors, errors) > goal; done++) {
    cycle(level);
    const alignment = dotOver(level, errors, level.solution);
    combine(level, level.solution, alignment / before, direction, direction);
    before = alignment;
    residual(level, direction, 0, level.spare);
    const curvature = -dotOver(level, level.spare, direction);
    // Only rounding is left.
    if (!(curvature > 0 && alignment > 0)) break;
    combine(level, pressure, alignment / curvature, direction, pressure);
    combine(level, errors, alignment / curvature, level.spare, errors);
  }
  if (bodies) centreSealedBodies(level, pressure, direction, sealed);
  store<i32>(iterations, done);
}
