import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";

export const predictSettings = z.strictObject({
  duration: setting(
    z.number().positive().optional(),
    "Duration",
    "the time to predict, in the case's own units",
    "the case's; 400 frames after a dataset",
  ),
  check: setting(
    z.boolean().default(false),
    "Check with the solver",
    "simulate the same scene too, and compare the two",
  ),
  dx: setting(
    z.number().positive().optional(),
    "Spacing dx",
    "the particle spacing in the case's own units, to which the model is scaled by similarity",
    "the model's",
  ),
  seed: setting(
    z.int().min(0).default(0),
    "Seed",
    "decides the particles' jitter, and which scene of a family is drawn",
  ),
  overwrite,
});
export type PredictSettings = Omit<z.output<typeof predictSettings>, "overwrite">;

export const addSceneSettings = z.strictObject({ overwrite });
