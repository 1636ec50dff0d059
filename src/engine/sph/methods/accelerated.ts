import type { RelaxationMethod } from "./method.ts";

export const ACCELERATED: RelaxationMethod = {
  label: "Accelerated: momentum between loops, and gaps are closed",
  summary: "ours, with momentum and attraction",
  // Momentum needs a few loops to show what an α does.
  firstLoops: 4,
  // It damps the shortest waves, which overshoot, and speeds up the longest.
  momentum: 0.3,
  closesGaps: true,
};
