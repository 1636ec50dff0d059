import fc from "fast-check";
import { expect, test } from "vitest";
import { scene, tank } from "../../../test/tanks.ts";
import { LeakTracker } from "../metrics/leaks.ts";
import { WallGuard } from "./guard.ts";

/** Moves one fluid particle among walls of spacing 1, which move by `wallMove`. Returns where it ends, and the stops. */
function guarded({ particles, frame: walls }, from, to, wallMove = []) {
  const { dim } = particles.domain;
  const all = { ...particles, types: Int32Array.of(...particles.types, 0) };
  const before = Float32Array.of(...walls, ...from);
  const frame = Float32Array.of(...walls.map((x, k) => x + (wallMove[k % dim] ?? 0)), ...to);
  using guard = new WallGuard(all);
  using leaks = new LeakTracker(all, before);
  guard.stop(frame, before);
  return { end: [...frame.slice(-dim)], stops: guard.takeCount(), leaks: leaks.follow(frame, 1) };
}

const emptyTank = (cells) =>
  scene(
    cells,
    tank(cells, () => undefined),
    { dx: 1 },
  );
const floor = scene([20, 20], ([, y]) => (y === 2.5 ? 1 : undefined), { dx: 1 });

test("a move that stays clear of the walls is not changed", () => {
  expect(guarded(floor, [5, 3.5], [8.25, 3.25])).toEqual({ end: [8.25, 3.25], stops: 0, leaks: 0 });
});

test("a move through a wall stops above it, and keeps its part along the wall", () => {
  const { end, stops } = guarded(floor, [5, 5], [8, -1]);
  expect([end[0], end[1], stops]).toEqual([expect.closeTo(8, 1), expect.closeTo(3.1, 1), 1]);
});

test("it holds across a periodic edge", () => {
  const { end } = guarded(floor, [19.5, 4], [1.5, 1]);
  expect(end).toEqual([expect.closeTo(1.5, 1), expect.closeTo(3.1, 1)]);
});

test("a wall that sweeps over a particle at rest takes it along", () => {
  const { end, stops } = guarded(floor, [5.2, 4], [5.2, 4], [0, 3]);
  expect([end[0], end[1], stops]).toEqual([expect.closeTo(5.2, 1), expect.closeTo(6.1, 1), 1]);
});

test("a particle that starts too close may leave, and may not go deeper", () => {
  expect(guarded(floor, [5.5, 2.9], [5.5, 4]).stops).toBe(0);
  expect(guarded(floor, [5.5, 2.9], [5.5, 1]).end[1]).toBeGreaterThanOrEqual(Math.fround(2.9));
});

test("without wall particles the bounds are the walls, except on a periodic axis", () => {
  const open = scene([10, 10], () => undefined, { dx: 1, periodic: [true, false] });
  expect(guarded(open, [5, 1], [6, -2])).toMatchObject({ end: [6, 0], stops: 1 });
});

test.each([[[16, 16]], [[14, 14, 14]]])(
  "no move of up to 5 spacings leaves a tank of %j, by a face or a corner",
  (cells) => {
    const walls = emptyTank(cells);
    const vector = (min, max) =>
      fc.array(
        fc.integer({ min: 100 * min, max: 100 * max }).map((x) => x / 100),
        { minLength: cells.length, maxLength: cells.length },
      );
    fc.assert(
      fc.property(vector(3.3, cells[0] - 3.3), vector(-5, 5), (from, move) => {
        const { end, leaks } = guarded(
          walls,
          from,
          from.map((x, axis) => x + move[axis]),
        );
        expect([leaks, end.every((x) => x > 2.7 && x < cells[0] - 2.7)]).toEqual([0, true]);
      }),
      { seed: 1, numRuns: 300 },
    );
  },
);
