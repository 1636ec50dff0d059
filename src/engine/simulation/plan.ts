import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { short } from "../base/text.ts";
import type { Case } from "../formats/case/case-file.ts";
import type { simulateSettings } from "./settings.ts";
import { SETTLING_FRAMES, type Setup, setUp } from "./setup.ts";

export type SimulateSettings = Omit<z.output<typeof simulateSettings>, "overwrite">;

/** One trajectory of the dataset. */
export interface Part {
  split: SplitName;
  index: number;
  frames: number;
}

export interface SimulationPlan {
  setup: Setup;
  seed: number;
  /** The trajectories, in the order they are made. A plan with fewer is the start of one with more. */
  parts: Part[];
  /** A stationary flow is one run, cut into the parts after this many frames. Otherwise each part is a run. */
  spinUpFrames: number | null;
  warnings: string[];
}

/** What gzip leaves of float32 positions. */
const PACKED_BYTES_PER_VALUE = 3.6;
const MOST_FRAMES = 10_000_000;

export function planSimulation(flow: Case, settings: SimulateSettings): SimulationPlan {
  const preset = settings.quick ? flow.quick : {};
  const wantedDx = settings.dx ?? preset.dx ?? flow.dx;
  const setup = setUp(flow, wantedDx);
  const { dx } = setup.particles;
  const framesIn = (time: number) => Math.round(time / setup.frameTime);
  const lengths = SPLITS.map(
    (_, k) => settings.frames ?? preset.frames ?? flow.frames?.[k] ?? Math.max(3, framesIn(flow.duration ?? 0) + 1),
  );
  const spinUpFrames = flow.spinUp === undefined ? null : framesIn(flow.spinUp);
  if (Math.max(...lengths, spinUpFrames ?? 0) > MOST_FRAMES) {
    throw new InputError(
      undefined,
      `With a time step of ${setup.physics.dt}, this needs more than ${MOST_FRAMES} frames.`,
      "Shorten it, or check the case's units.",
    );
  }

  const parts: Part[] = [];
  for (let k = 0; k < (settings.trajectories ?? preset.trajectories ?? flow.trajectories); k++) {
    for (const [place, split] of SPLITS.entries()) {
      if (split === "train" || k % 2 === 0)
        parts.push({ split, index: split === "train" ? k : k / 2, frames: lengths[place] });
    }
  }
  const changed = Math.abs(dx / wantedDx - 1) > 1e-4;
  const warnings = changed
    ? [`dx = ${wantedDx} does not divide the domain, so the nearest spacing that does is used: ${short(dx)}.`]
    : [];
  return { setup, seed: settings.seed, parts, spinUpFrames, warnings };
}

/** The frames' worth of steps that `parts` take, which must be the last ones of the plan. */
export function workOf({ spinUpFrames, parts: all }: SimulationPlan, parts = all): number {
  const runs = spinUpFrames === null ? parts.length : Number(parts.length === all.length);
  return runs * (SETTLING_FRAMES + (spinUpFrames ?? 0)) + parts.reduce((sum, { frames }) => sum + frames, 0);
}

export function bytesOf({ setup, parts }: SimulationPlan): number {
  return (
    PACKED_BYTES_PER_VALUE *
    setup.kept.length *
    setup.particles.domain.dim *
    parts.reduce((sum, { frames }) => sum + frames, 0)
  );
}
