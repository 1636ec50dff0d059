import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { executor } from "../cluster/settings.ts";
import { windowSettings } from "../rollout/settings.ts";
import { loopCount, relaxationSettings, strength } from "../sph/settings.ts";

export const tuneSettings = z.strictObject({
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
    "save the chosen setting in the model's folder, for rollouts with `tuned`",
  ),
  executor,
  overwrite,
});
