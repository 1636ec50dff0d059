import fc from "fast-check";
import { expect, test } from "vitest";
import { distanceTo } from "./bodies.ts";
import { contains } from "./shapes.ts";

const BOX = { from: [0, 0, 0], to: [2, 1, 1] };
const PRISM = {
  points: [
    [0, 0],
    [2, 0],
    [2, 1],
    [0, 1],
  ],
  z: [0, 1],
};

test("a body gives the distance to its surface, which is negative inside", () => {
  expect(distanceTo({ shape: BOX }, [5, 5, 0.5])).toBe(5);
  expect(distanceTo({ shape: BOX }, [1, 0.25, 0.5])).toBe(-0.25);
  expect(distanceTo({ shape: { centre: [1, 1], radius: 2 } }, [4, 5])).toBe(3);
  expect(distanceTo({ side: { axis: 1, sign: -1, at: 2 } }, [9, 2.5])).toBe(0.5);
});

test("a prism with a box's outline is that box, and its inside is what the layout fills", () => {
  const coordinate = fc.integer({ min: -200, max: 300 }).map((k) => k / 100 + 0.005);
  const check = (point) => {
    const distance = distanceTo({ shape: PRISM }, point);
    expect([distance, distance < 0]).toEqual([
      expect.closeTo(distanceTo({ shape: BOX }, point), 12),
      contains(PRISM, point),
    ]);
  };
  fc.assert(fc.property(fc.tuple(coordinate, coordinate, coordinate), check), { seed: 1, numRuns: 300 });
});
