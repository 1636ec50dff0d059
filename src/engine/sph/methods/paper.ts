import type { RelaxationMethod } from "./method.ts";

export const PAPER: RelaxationMethod = {
  label: "The paper's",
  summary: "the paper's relaxation",
  firstLoops: 1,
  momentum: 0,
  closesGaps: false,
};
