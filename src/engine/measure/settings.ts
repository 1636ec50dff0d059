import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { SPLITS } from "../base/splits.ts";

export const measureSettings = z.strictObject({
  density: setting(
    z.number().positive().optional(),
    "Density",
    "the fluid's density, which scales pressure and force; water has 1000 kg/m³",
    "the case's, or 1",
  ),
  window: setting(
    z.int().min(0).default(0),
    "Window",
    "the window of a run, or the trajectory of a dataset, counted from 0",
  ),
  split: setting(z.enum(SPLITS).optional(), "Split", "the split of a dataset", "test"),
  overwrite,
});
