import { z } from "zod";
import { count, overwrite, setting } from "../base/settings.ts";
import { SPLITS } from "../base/splits.ts";
import { relaxationSettings } from "../sph/settings.ts";

/** The length of the paper's rollouts. */
export const DEFAULT_STEPS = 400;

/** What a rollout covers. A tuning and a study take these too. */
export const windowSettings = {
  steps: setting(count.optional(), "Steps", "predicted frames per window", `as many as fit, at most ${DEFAULT_STEPS}`),
  trajectories: setting(count.optional(), "Windows", "use only the first N windows", "all"),
  extrapolate: setting(
    z.boolean().default(false),
    "Extrapolate",
    "go past the end of the data, and judge by density and Dirichlet energy",
  ),
  guard: setting(
    z.boolean().optional(),
    "Guard the walls",
    "stop each move that would cross one",
    "on for a guided model and the guide alone",
  ),
};

export const rolloutSettings = relaxationSettings.extend({
  tuned: setting(z.boolean().default(false), "Tuned", "relax with the setting that is saved with the model"),
  ...windowSettings,
  split: setting(z.enum(SPLITS).default("test"), "Split", "the split to roll out on"),
  sinkhornEvery: setting(
    z.literal([1, 2, 5, 10]).default(1),
    "Sinkhorn every",
    "steps between Sinkhorn measurements; the summary is the same for all",
  ),
  overwrite,
});
