import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { executor } from "../cluster/settings.ts";
import { predictSettings } from "../prediction/settings.ts";
import { DEFAULT_STEPS, windowSettings } from "../rollout/settings.ts";
import { loopCount, relaxationSettings, strength } from "../sph/settings.ts";

/** What relaxation repairs takes tens of steps to show. */
export const FEW_STEPS = 20;

const { duration, dx, quality, seed } = predictSettings.shape;
/** How a case is run for a tuning. The first four are as for a prediction. */
export const sceneSettings = z.strictObject({
  duration: setting(
    duration.unwrap().optional(),
    "Duration",
    "for a case: the time to tune on",
    `the case's, to at most ${DEFAULT_STEPS} steps`,
  ),
  dx,
  quality,
  seed: setting(
    seed.unwrap().optional(),
    "Seed",
    "for a case: decides the particles' jitter, and which scene of a family is drawn",
    "0",
  ),
  steps: windowSettings.steps,
});
export type SceneSettings = z.output<typeof sceneSettings>;

export const tuneSettings = z.strictObject({
  ...sceneSettings.shape,
  ...windowSettings,
  alphas: setting(
    z.array(strength.positive()).min(1).default([0.005, 0.01, 0.02, 0.03, 0.05]),
    "Candidates",
    "the α to try first",
  ),
  loopCounts: setting(z.array(loopCount.min(1)).min(1).default([1, 2, 3, 5]), "Candidates", "the l to try first"),
  betas: setting(z.array(strength).min(1).default([0, 0.1, 0.2, 0.5]), "Candidates", "the β to try first"),
  method: relaxationSettings.shape.method,
  save: setting(
    z.boolean().default(false),
    "Save with the model",
    "save the chosen setting in the model's folder, for predictions and for rollouts with `tuned`; the one that it replaces is kept",
  ),
  executor,
  overwrite,
});
