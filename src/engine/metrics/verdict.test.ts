import { expect, test } from "vitest";
import { loadCase } from "../../../test/files.ts";
import { box } from "../../../test/synthetic.ts";
import { compressedShare } from "./frame.ts";
import { LeakTracker } from "./leaks.ts";
import { judge } from "./verdict.ts";

const line = (count, at) => Array.from({ length: count }, (_, k) => at(k));
const floor = (y) => line(20, (x) => [x, y]);
const tank = [...floor(2), ...line(8, (y) => [2, y + 3])];

/** The step at which one fluid particle that follows `path` leaks, with dx = 1. The walls go up by `rise` in each step. */
function leakStep(walls, path, rise = 0) {
  const frames = path.map((point, step) =>
    Float32Array.from([point, ...walls.map((wall) => wall.with(1, wall[1] + step * rise))].flat()),
  );
  const types = Int32Array.from([0, ...walls.map(() => 1)]);
  using tracker = new LeakTracker(
    {
      domain: box(
        path[0].map(() => 20),
        walls.length > 0,
      ),
      dx: 1,
      types,
    },
    frames[0],
  );
  for (let step = 1; step < frames.length; step++) tracker.follow(frames[step], step);
  return tracker.leakedAt[0];
}

test.each([
  ["creeps through a floor", floor(2), line(12, (k) => [9.3, 3 - 0.2 * k]), 8],
  [
    "jumps a wall in one step",
    floor(10),
    [
      [5, 14],
      [5, 14],
      [5.5, 6],
    ],
    2,
  ],
  ["passes three layers", [2, 3, 4].flatMap(floor), line(6, (k) => [7, 5 - k]), 4],
  [
    "passes a floor in 3D",
    floor(5).flatMap(([x, y]) => line(20, (z) => [x, y, z])),
    [
      [3, 6, 3],
      [3.5, 5.2, 3],
      [4, 4.2, 3.5],
    ],
    2,
  ],
  ["leaves by a side wall while sliding along the floor", tank, line(8, (k) => [6.2 - 0.8 * k, 3]), 6],
  [
    "leaves a box that has only bounds",
    [],
    [
      [1, 1],
      [1, -0.5],
      [1, -2],
    ],
    2,
  ],
  [
    "dips into the wall and returns",
    floor(2),
    [
      [9, 3],
      [9.5, 2.2],
      [10, 1.8],
      [10.5, 2.4],
      [11, 3],
    ],
    0,
  ],
  ["crosses a narrow channel", [...floor(2), ...floor(5)], line(7, (k) => [9, 2.8 + 0.25 * k]), 0],
  [
    "dives under a body, through a gap of one particle",
    [...floor(2), ...floor(4).slice(8, 10)],
    line(31, (k) => [8.5 + 0.3 * (k - 15), 3 + 0.009 * (k - 15) ** 2]),
    0,
  ],
  [
    "turns a corner",
    tank,
    [
      [6, 2.7],
      [4, 2.6],
      [2.7, 2.6],
      [2.6, 4],
      [2.8, 6],
    ],
    0,
  ],
  [
    "splashes over the rim",
    tank,
    [
      [3, 8],
      [3, 10.5],
      [2, 11.2],
      [1, 10.5],
      [1, 8],
    ],
    0,
  ],
  [
    "wraps around the box along a wall",
    floor(2),
    [
      [18.5, 3],
      [19.5, 3],
      [0.5, 3],
    ],
    0,
  ],
])("a particle that %s", (_, walls, path, step) => {
  expect(leakStep(walls, path)).toBe(step);
});

test.each([
  ["stands still while a wall sweeps over it", 0, 3],
  ["lags behind a wall that pushes it", 0.2, 4],
  ["is pushed along by a wall", 0.6, 0],
])("a particle that %s", (_, speed, step) => {
  const path = line(10, (k) => [9.3, 3 + speed * k]);
  expect(leakStep(floor(2), path, 0.6)).toBe(step);
});

test("the solver's own dam break does not leak", async () => {
  const { particles, frames } = await loadCase("dam2d");
  using tracker = new LeakTracker(particles, frames[0]);
  expect(frames.map((frame, step) => tracker.follow(frame, step))).toEqual(frames.map(() => 0));
});

test("only fluid counts as compressed", () => {
  expect(compressedShare(Int32Array.of(0, 0, 0, 0, 1), Float32Array.of(1.03, 1.01, 0.5, 1, 1.5))).toBe(0.25);
});

function windowOf({
  compressed = line(12, () => 0),
  solver = 0,
  leaked = compressed.map(() => 0),
  blowUp = null,
  misplaced = [],
}) {
  return {
    series: {
      compressedShare: compressed,
      referenceCompressedShare: compressed.map(() => solver),
      leaked,
      misplacedShare: misplaced,
      velocityError: misplaced.map(() => 0),
    },
    fluidParticles: 200,
    blowUp,
  };
}

test.each([
  ["calm", {}, null],
  ["a passing spike", { compressed: [0, 0.5, 0.5, 0, 0, 0, 0, 0, 0.5] }, null],
  ["lasting compression", { compressed: [0, 0.5, 0, 0.3, 0.3, 0.3, 0.3, 0.3, 0] }, 4],
  ["compression that the solver has too", { compressed: line(9, () => 0.4), solver: 0.3 }, null],
  ["a leak past 1%", { leaked: line(12, (k) => k) }, 4],
  ["a blow-up", { blowUp: { step: 13, cause: "x" } }, 13],
])("the step at which it stops being physical: %s", (_, window, step) => {
  expect(judge([windowOf({}), windowOf(window)], 20).unphysicalFromStep).toBe(step);
});

test("it follows the solver until the fluid is lastingly in another place", () => {
  const verdict = judge([windowOf({ misplaced: [0, 0.3, 0, 0.2, 0.2, 0.2, 0.2, 0.2] })], 8, 0.5);
  expect([verdict.inaccurateFromStep, verdict.text]).toEqual([
    4,
    expect.stringMatching(/for a time of 1.5: from step 4, more than 12%/),
  ]);
});

test("the verdict says it in words", () => {
  const bad = windowOf({
    compressed: [0.5, 0.5],
    solver: 0.02,
    leaked: [0, 2],
    blowUp: { step: 3, cause: "particle 7 has no finite position" },
  });
  expect(judge([bad], 10).text).toBe(
    "The rollout stops being physical at step 1 of 10: the compressed share exceeds the solver's by more than 20 points. " +
      "It is not compared with the solver, so nothing here says that the flow is right. " +
      "Window 0 blew up at step 3: particle 7 has no finite position. Its figures cover only the steps before that. " +
      "On average 50% of the fluid is compressed by more than 2%, against 2.0% in the solver's frames. 2 particles have passed through a wall.",
  );
});
