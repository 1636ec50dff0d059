import { SPLITS, type SplitName } from "../base/splits.ts";
import type { CachedTrajectory } from "./frames/frame-cache.ts";

/** Frames `from` to `to` of a trajectory, as one trajectory of a split. */
export interface Cut {
  split: SplitName;
  trajectory: CachedTrajectory;
  from: number;
  to: number;
}

/** Six input frames, and one to predict. */
const LEAST_FRAMES = 7;
/** The share of the trajectories, or of the frames, that validation and the test each get. */
const HELD_OUT = 0.2;

/** Three or more trajectories are shared out whole. Fewer are cut in time: training first, the test last. */
export function cutsOf(cached: CachedTrajectory[]): { cuts: Cut[]; warnings: string[] } {
  const whole = (splitOf: (trajectory: CachedTrajectory, k: number) => SplitName) =>
    cached.map((trajectory, k) => ({ split: splitOf(trajectory, k), trajectory, from: 0, to: trajectory.length }));
  const named = new Set(cached.map(({ split }) => split));
  if (named.size > 1 && !named.has(undefined)) return { cuts: whole(({ split }) => split ?? "train"), warnings: [] };
  if (cached.length >= SPLITS.length) {
    const held = Math.max(1, Math.round(HELD_OUT * cached.length));
    return {
      cuts: whole((_, k) => (k < cached.length - 2 * held ? "train" : k < cached.length - held ? "valid" : "test")),
      warnings: [],
    };
  }
  if (cached.some(({ length }) => length < SPLITS.length * LEAST_FRAMES)) {
    const warning = `This is too short to split, which takes ${SPLITS.length * LEAST_FRAMES} frames or three trajectories. It is all in the test split: it can be viewed, but not trained on.`;
    return { cuts: whole(() => "test"), warnings: [warning] };
  }
  const cuts = cached.flatMap((trajectory) => {
    const held = Math.max(LEAST_FRAMES, Math.round(HELD_OUT * trajectory.length));
    const edges = [0, trajectory.length - 2 * held, trajectory.length - held, trajectory.length];
    return SPLITS.map((split, k) => ({ split, trajectory, from: edges[k], to: edges[k + 1] }));
  });
  return { cuts, warnings: [] };
}
