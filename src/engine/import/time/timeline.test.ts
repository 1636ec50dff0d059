import fc from "fast-check";
import { expect, test } from "vitest";
import { seeded } from "../../../../test/synthetic.ts";
import { risingFrames, timelineOf } from "./timeline.ts";

const range = (count, gap = 1, start = 0) => Array.from({ length: count }, (_, k) => start + k * gap);
const valuesAt = ({ stops }, values) =>
  stops.map(({ sources: [base, ...others], weights }) =>
    others.reduce((sum, k, n) => sum + weights[n] * (values[k] - values[base]), values[base]),
  );

test.each([
  ["extra frames and a short last gap", [0, 1, 1.3, 2, 3, 3.8, 4, 5, 5.3], [0, 1, 2, 3, 4, 5]],
  ["a short first gap", [37, 100, 200, 300, 400], [100, 200, 300, 400]],
  ["missing frames", [0, 1, 2, 4, 5, 6, 9, 10, 11], range(12)],
  ["a long hole", [...range(5), ...range(9, 1, 40)], range(9, 1, 40)],
  ["a slower beat from half way", [...range(4, 0.25), ...range(8, 1, 1)], range(9)],
  [
    "times that are printed with few digits",
    [0, 0.033, 0.067, 0.1, 0.133, 0.167, 0.2],
    [0, 0.033, 0.067, 0.1, 0.133, 0.167, 0.2],
  ],
])("%s", (_, marks, expected) => {
  const timeline = timelineOf(marks);
  expect(valuesAt(timeline, marks)).toEqual(expected.map((mark) => expect.closeTo(mark, 9)));
  expect(timeline.isResampled).toBe(false);
});

test("whatever the gaps, a frame is where the flow was at its even time, to within 2% of a gap", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0, 0.03, 0.2, 0.6), fc.constantFrom(0, 0.1), (seed, jitter, extras) => {
      const random = seeded(seed);
      const marks = [5 * random()];
      while (marks.length < 40) marks.push(marks.at(-1) + 0.1 * (1 + jitter * (random() - 0.5)));
      const all = [...marks, ...marks.filter(() => random() < extras).map((mark) => mark + 0.09 * random())].sort(
        (a, b) => a - b,
      );
      const timeline = timelineOf(all);
      const { start, gap, stops } = timeline;
      expect(stops.length).toBeGreaterThan(35);
      for (const [k, value] of valuesAt(timeline, all.map(Math.sin)).entries())
        expect(Math.abs(value - Math.sin(start + k * gap))).toBeLessThan(0.021 * gap);
    }),
  );
});

test("after a restart the run that went on is kept, but one stray frame does not undo a run", () => {
  expect(risingFrames([0, 1, 2, 3, 2, 3, 4])).toEqual([0, 1, 4, 5, 6]);
  expect(risingFrames([0, 1, 1, 2])).toEqual([0, 2, 3]);
  expect(risingFrames([0, 1, 2, 3, 0])).toEqual([0, 1, 2, 3]);
});
