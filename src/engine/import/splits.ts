import { SPLITS, type SplitName } from "../settings.ts";
import type { Strip } from "./reel.ts";

/** Frames `from` to `to` of a strip, as one trajectory of a split. */
export interface Cut {
  split: SplitName;
  strip: Strip;
  from: number;
  to: number;
}

/** Six input frames, and one to predict. */
const LEAST_FRAMES = 7;
/** Of the trajectories or the frames, for validation and for the test each. */
const HELD_OUT = 0.2;

/** Three or more trajectories are shared out whole. Fewer are cut in time: training first, the test last. */
export function cutsOf(strips: Strip[]): { cuts: Cut[]; warnings: string[] } {
  const whole = (splitOf: (strip: Strip, k: number) => SplitName) =>
    strips.map((strip, k) => ({ split: splitOf(strip, k), strip, from: 0, to: strip.length }));
  const named = new Set(strips.map(({ split }) => split));
  if (named.size > 1 && !named.has(undefined)) return { cuts: whole(({ split }) => split ?? "train"), warnings: [] };
  if (strips.length >= SPLITS.length) {
    const held = Math.max(1, Math.round(HELD_OUT * strips.length));
    return {
      cuts: whole((_, k) => (k < strips.length - 2 * held ? "train" : k < strips.length - held ? "valid" : "test")),
      warnings: [],
    };
  }
  if (strips.some(({ length }) => length < SPLITS.length * LEAST_FRAMES)) {
    const warning = `This is too short to split, which takes ${SPLITS.length * LEAST_FRAMES} frames or three trajectories. It is all in the test split: it can be viewed, but not trained on.`;
    return { cuts: whole(() => "test"), warnings: [warning] };
  }
  const cuts = strips.flatMap((strip) => {
    const held = Math.max(LEAST_FRAMES, Math.round(HELD_OUT * strip.length));
    const edges = [0, strip.length - 2 * held, strip.length - held, strip.length];
    return SPLITS.map((split, k) => ({ split, strip, from: edges[k], to: edges[k + 1] }));
  });
  return { cuts, warnings: [] };
}
