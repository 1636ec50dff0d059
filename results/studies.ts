// The scale of the results page. Each case keeps its published time step, frame time and training noise, at a coarser spacing.

/** Five test windows of 400 steps, and two for tuning. */
const stationary = (train: number) => [train, 2 * 406, 5 * 406];

/** `edits` change the bundled case. */
export const CASES = {
  tgv2d: { edits: { dx: 0.04, trajectories: 20 }, noise: 3e-4, steps: 120 },
  rpf2d: { edits: { dx: 0.05, frames: stationary(2000) }, noise: 3e-4, steps: 400 },
  ldc2d: { edits: { dx: 0.04, frames: stationary(2000) }, noise: 1e-3, steps: 400 },
  dam2d: { edits: { dx: 0.05, trajectories: 10 }, noise: 1e-3, steps: 395 },
  tgv3d: { edits: { dx: Math.PI / 5, trajectories: 10 }, noise: 3e-4, steps: 55 },
  rpf3d: { edits: { dx: 0.1, frames: stationary(800) }, noise: 3e-4, steps: 400 },
  ldc3d: { edits: { dx: 0.1, frames: stationary(800) }, noise: 3e-4, steps: 400 },
};
export type CaseName = keyof typeof CASES;

export const TEST_WINDOWS = 5;

export interface Entry {
  flow: CaseName;
  model: "gns" | "segnn";
  trainSteps: number;
  /** Also tune and test the same models with the conserving relaxation. */
  conserving?: true;
}

export const STUDIES: Entry[] = [
  { flow: "tgv2d", model: "gns", trainSteps: 20_000, conserving: true },
  { flow: "rpf2d", model: "gns", trainSteps: 20_000 },
  { flow: "ldc2d", model: "gns", trainSteps: 20_000, conserving: true },
  { flow: "ldc2d", model: "segnn", trainSteps: 6000 },
  { flow: "dam2d", model: "gns", trainSteps: 20_000, conserving: true },
  { flow: "dam2d", model: "segnn", trainSteps: 6000 },
  { flow: "tgv3d", model: "gns", trainSteps: 6000 },
  { flow: "rpf3d", model: "gns", trainSteps: 6000 },
  { flow: "ldc3d", model: "gns", trainSteps: 6000 },
];

export const nameOf = ({ flow, model }: Entry) => `${flow}-${model}`;
