// The scale of the paper's comparison. Each case keeps its published frame time and training noise, at a
// coarser spacing, which lets the solver take steps twice as long.
import { DatasetJobs, type Workplace } from "./jobs.ts";

export const TEST_WINDOWS = 4;

/** A steady flow's frames: two windows of 400 steps for tuning, and the test windows. */
const steady = (train: number) => ({ spinUp: 20, frames: [train, 2 * 406, TEST_WINDOWS * 406] });

const coarse = (dx: number, frameTime: number) => ({ dx, frameTime, dt: frameTime / 50 });

/** `edits` change the bundled case, and `steps` is the length of the paper's rollouts. */
export const CASES = {
  tgv2d: { edits: { ...coarse(0.04, 0.04), trajectories: 20 }, noise: 3e-4, steps: 120, trainSteps: 3000 },
  rpf2d: { edits: { ...coarse(0.05, 0.05), ...steady(2000) }, noise: 3e-4, steps: 400, trainSteps: 3000 },
  ldc2d: { edits: { ...coarse(0.04, 0.04), ...steady(2000) }, noise: 1e-3, steps: 400, trainSteps: 3000 },
  dam2d: { edits: { ...coarse(0.05, 0.03), trajectories: 8 }, noise: 1e-3, steps: 395, trainSteps: 3000 },
  tgv3d: { edits: { ...coarse(Math.PI / 5, 0.5), trajectories: 8 }, noise: 3e-4, steps: 55, trainSteps: 1500 },
  rpf3d: { edits: { ...coarse(0.1, 0.1), ...steady(400) }, noise: 3e-4, steps: 400, trainSteps: 1500 },
  ldc3d: { edits: { ...coarse(0.1, 0.09), ...steady(400) }, noise: 3e-4, steps: 400, trainSteps: 1500 },
};
export type CaseName = keyof typeof CASES;

/** These studies also tune and test their models with the conserving relaxation. */
export const WITH_CONSERVING: CaseName[] = ["tgv2d", "ldc2d"];

export function coarseJobs(place: Workplace, flow: CaseName): DatasetJobs {
  return new DatasetJobs(place, flow).simulateEdited(flow, CASES[flow].edits);
}
