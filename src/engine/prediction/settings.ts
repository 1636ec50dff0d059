import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { relaxationSettings } from "../sph/settings.ts";

/** What stands for a model when the solver makes every frame. */
export const SOLVER = "solver";

/** The bundled models that take any tank, and what the app calls them. */
export const LIQUID_MODELS = { liquid: "Liquid", untrained: "Liquid without its network" };
export const USUAL_MODEL = "liquid";

/** The spacing of a rerun is this much finer. */
export const REFINEMENT = 1.5;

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
    "the particle spacing, in the case's unit of length",
    "the case's or the model's",
  ),
  quality: setting(
    z.enum(["draft", "fine"]).optional(),
    "Quality",
    "choose the spacing: draft for a quick look, or fine for figures to hand over",
    "the case's spacing, or one between the two",
  ),
  refine: setting(
    z.boolean().optional(),
    "Rerun finer",
    "predict again at two thirds of the spacing, and say how far the gauges move",
  ),
  seed: setting(
    z.int().min(0).default(0),
    "Seed",
    "decides the particles' jitter, and which scene of a family is drawn",
  ),
  overwrite,
});
export type PredictSettings = Omit<z.output<typeof predictSettings>, "overwrite" | "refine">;

/** Those, and a relaxation in place of the one that is saved with the model. */
export const predictOptions = predictSettings.extend(relaxationSettings.shape);

export const addSceneSettings = z.strictObject({ overwrite });
