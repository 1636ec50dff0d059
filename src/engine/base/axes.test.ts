import { expect, test } from "vitest";
import { linearAxis, tickText } from "./axes.ts";

test.each([
  [0, 1],
  [300.96, 301.04],
  [100_000, 102_000],
  [-9.8101, -9.81],
  [430, 430 + 1e-9],
  [0.001_001, 0.001_003],
])("from %f to %f, each tick's label is its value", (low, high) => {
  const { ticks, domain } = linearAxis(low, high);
  expect(ticks.map((tick) => Number(tickText(tick)))).toEqual(ticks);
  expect([domain[0] <= low, domain[1] >= high]).toEqual([true, true]);
});
