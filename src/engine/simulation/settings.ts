import { z } from "zod";
import { count, overwrite, setting } from "../base/settings.ts";
import { executor } from "../cluster/settings.ts";

export const simulateSettings = z.strictObject({
  dx: setting(
    z.number().positive().optional(),
    "Spacing dx",
    "the particle spacing; the time step follows it",
    "the case's",
  ),
  frames: setting(
    z.int().min(3).max(10_000_000).optional(),
    "Frames per trajectory",
    "frames of each trajectory",
    "the case's",
  ),
  trajectories: setting(
    count.max(10_000).optional(),
    "Training trajectories",
    "training trajectories; the other splits get half as many each",
    "the case's",
  ),
  like: setting(
    z.string().min(1).optional(),
    "Like the model",
    "take the spacing and the frame time from this model, so that it can run on the dataset",
    "none",
  ),
  seed: setting(z.int().min(0).default(0), "Seed", "the same seed gives the same dataset"),
  quick: setting(z.boolean().default(false), "Quick", "start from the case's quick preset, which takes about a minute"),
  executor,
  overwrite,
});
