import { expect, test } from "vitest";
import { Crowding } from "./crowding.ts";

/** The mean number of threads over `ms` of kernels, where more than `freeCores` threads wait half of the time. */
function meanThreads(crowding, freeCores, from, ms) {
  let sum = 0;
  for (let now = from; now < from + ms; now++) {
    crowding.note(crowding.threads > freeCores ? 0.5 : 0.05, now);
    sum += crowding.threads;
  }
  return sum / ms;
}

test.each([
  [2, 1],
  [16, 15],
  [16, 9],
])("%i threads shrink to the %i free cores, and come back when the others are free", (most, free) => {
  const crowding = new Crowding(most, 0);
  expect(meanThreads(crowding, most, 0, 5000)).toBe(most);
  meanThreads(crowding, free, 5000, 5000);
  expect(meanThreads(crowding, free, 10_000, 20_000)).toBeCloseTo(free, 1);
  meanThreads(crowding, most, 30_000, 30_000);
  expect(crowding.threads).toBe(most);
});
