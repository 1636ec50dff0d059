// What GNS and SEGNN share, as LagrangeBench sets them up.
import type { TrainingData, Unrolling } from "./architecture.ts";
import type { NetworkSpec } from "./spec.ts";

/** LagrangeBench's noise_std over the published dx of each case. */
const PUBLISHED_NOISE: Record<string, number> = {
  TGV2: 3e-4 / 0.02,
  RPF2: 3e-4 / 0.025,
  LDC2: 1e-3 / 0.02,
  DAM2: 1e-3 / 0.02,
  TGV3: 3e-4 / (Math.PI / 10),
  RPF3: 3e-4 / 0.05,
  LDC3: 3e-4 * 24,
};

/**
 * LagrangeBench's noise for a case, in dx. Another case gets the cavity's if it has walls, and otherwise that of
 * Poiseuille flow.
 */
export function publishedNoise({ flow, mixedTypes }: TrainingData): number {
  const { dim } = flow.domain;
  return PUBLISHED_NOISE[`${flow.case}${dim}`] ?? PUBLISHED_NOISE[`${mixedTypes ? "LDC" : "RPF"}${dim}`];
}

/** One, two and three steps are allowed from steps 20k, 300k and 400k of 500k. */
export const PAPER_UNROLLING: Unrolling = {
  choices: [
    { odds: 18, from: 0 },
    { odds: 2, from: 0.04 },
    { odds: 1, from: 0.6 },
    { odds: 1, from: 0.8 },
  ],
  target: "acceleration",
};

export function paperInputs({ flow }: TrainingData, types: boolean): NetworkSpec["inputs"] {
  return { magnitudes: false, bounds: !flow.domain.periodic.includes(true), force: flow.force !== undefined, types };
}

/** Vectors per node: the velocities, the distances to the lower and upper bounds, and the force. */
export function inputVectors({ history, inputs }: NetworkSpec): number {
  return history - 1 + (inputs.bounds ? 2 : 0) + (inputs.force ? 1 : 0);
}

export function inputMagnitudes({ history, inputs }: NetworkSpec): number {
  return inputs.magnitudes ? history - 1 : 0;
}
