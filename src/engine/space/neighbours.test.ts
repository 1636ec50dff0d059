import fc from "fast-check";
import { expect, test } from "vitest";
import { plainNeighbours } from "../../../test/oracles.ts";
import { box, lattice, seeded } from "../../../test/synthetic.ts";
import { Arena } from "../compute/heap.ts";
import { shift } from "./domain.ts";
import { ClumpError, NeighbourList } from "./neighbours.ts";
import { allocatePoints, writePoints } from "./points.ts";

function search(domain, frame, radius, limit?) {
  using arena = new Arena();
  const count = frame.length / domain.dim;
  const points = allocatePoints(arena, count);
  writePoints(points, frame, domain.dim);
  const list = arena.own(new NeighbourList(domain, count, radius, limit));
  list.build(points);
  return Array.from({ length: count }, (_, i) => [...list.indices.slice(list.offsets[i], list.offsets[i + 1]).sort()]);
}

// Every length is a multiple of 1/64, so distances are exact in float32 and the comparison needs no tolerance.
const UNIT = 1 / 64;
const axis = (cells) => fc.record({ lower: fc.integer({ min: -100, max: 100 }), size: cells, periodic: fc.boolean() });
const placements = {
  "anywhere in the box": (random, size) => Math.floor(random() * size),
  "on the box's edges": (random, size) =>
    [0, size, size - 1, -1, 1, Math.floor(random() * size)][Math.floor(6 * random())],
  "in a dense clump across a corner": (random) => Math.floor(random() * 5) - 2,
  "far outside the box": (random, size) => Math.floor((random() - 0.5) * 7 * size),
};
const boxes = {
  "many cells": fc.integer({ min: 40, max: 200 }),
  "fewer than three cells": fc.integer({ min: 1, max: 32 }),
  "mostly empty": fc.oneof(fc.integer({ min: 2000, max: 9000 }), fc.integer({ min: 5, max: 60 })),
};

for (const [boxName, cells] of Object.entries(boxes)) {
  test.each(Object.keys(placements))(`equals brute force in a box of ${boxName}, with particles %s`, (placement) => {
    fc.assert(
      fc.property(
        fc.array(axis(cells), { minLength: 2, maxLength: 3 }),
        fc.integer({ min: 1, max: 300 }),
        fc.nat(),
        (axes, count, seed) => {
          const random = seeded(seed);
          const domain = {
            dim: axes.length,
            lower: axes.map(({ lower }) => lower * UNIT),
            upper: axes.map(({ lower, size }) => (lower + size) * UNIT),
            periodic: axes.map(({ periodic }) => periodic),
          };
          const frame = new Float32Array(count * axes.length).map((_, k) => {
            const { lower, size } = axes[k % axes.length];
            return (lower + placements[placement](random, size)) * UNIT;
          });
          expect(JSON.stringify(search(domain, frame, 11 * UNIT))).toBe(
            JSON.stringify(plainNeighbours(domain, frame, 11 * UNIT)),
          );
        },
      ),
      { numRuns: 30 },
    );
  });
}

test("a coordinate just below zero keeps its neighbours, wrapped or not", () => {
  const domain = box([1024, 1]);
  const frame = Float32Array.of(-2.6e-5, 0.5, 0.01, 0.5, 1023.99, 0.5);
  const wrapped = shift(domain, frame, new Float64Array(6), new Float32Array(6));
  expect(wrapped[0]).toBe(0);
  for (const positions of [frame, wrapped]) expect(search(domain, positions, 0.05)[0]).toEqual([0, 1, 2]);
});

test("no particle's list is capped, but the total is", () => {
  const clump = lattice([40, 40], 1e-5);
  expect(search(box([1, 1]), clump, 0.1, 1600 ** 2).every((list) => list.length === 1600)).toBe(true);
  expect(() => search(box([1, 1]), clump, 0.1, 1600 ** 2 - 1)).toThrow(ClumpError);
});

test("a million particles in one spot are refused without visiting their pairs", () => {
  expect(() => search(box([1, 1]), new Float32Array(2e6), 0.003, 1e7)).toThrow(/clump/);
});
