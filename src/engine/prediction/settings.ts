import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";

/** What stands for a model when the solver makes every frame. */
export const SOLVER = "solver";

export const predictSettings = z.strictObject({
  duration: setting(
    z.number().positive().optional(),
    "Duration",
    "the time to predict, in seconds or in the case's own units",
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
    "the particle spacing in the case's unit of length, to which the model is scaled by similarity",
    "the case's or the model's",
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
