// The settings of a training that a form shows. They run in a browser, which the choice of an architecture does not.
// Their defaults depend on the preset, the architecture and the data, so recipe.ts works them out.
import { z } from "zod";
import { count, setting } from "../base/settings.ts";
import { OPTIMISERS, SCHEDULES } from "../models/common/spec.ts";
import { loopCount, strength } from "../sph/settings.ts";

export const trainFields = {
  preset: setting(
    z.enum(["standard", "paper"]).optional(),
    "Preset",
    "standard is sized for a processor, and paper has the published settings",
    "standard",
  ),
  layers: setting(count.max(1000).optional(), "Layers", "message-passing blocks", "the network's own"),
  width: setting(z.int().min(2).max(4096).optional(), "Width", "the width of a block", "the network's own"),
  steps: setting(
    count.optional(),
    "Steps",
    "the budget in steps, to which every schedule scales",
    "20000; paper: 500000",
  ),
  minutes: setting(
    z.number().positive().optional(),
    "Minutes",
    "the budget in minutes; with `steps`, whichever ends first",
    "no limit",
  ),
  force: setting(
    z.enum(["keep", "raw", "smooth"]).optional(),
    "External force",
    "keep the external force in the target, or subtract it raw or smoothed",
    "smooth, if there is one",
  ),
  noise: setting(
    strength.optional(),
    "Noise",
    "the deviation of the random-walk noise, a length",
    "the published one, scaled to dx; guided: 0.01 dx, or half that on a steady flow",
  ),
  speedNoise: setting(
    strength.max(0.5).optional(),
    "Speed noise",
    "the deviation of the share by which a sample's whole flow is made faster",
    "0",
  ),
  viscosity: setting(
    strength.optional(),
    "Guide's viscosity",
    "the kinematic viscosity of a guided model's guide, in the data's units; 0 turns its viscous step off",
    "fitted to the data",
  ),
  optimiser: setting(
    z.enum(OPTIMISERS).optional(),
    "Optimiser",
    "how the weights follow their gradient",
    "soap; paper: adamw",
  ),
  schedule: setting(
    z.enum(SCHEDULES).optional(),
    "Schedule",
    "how the rate falls: by `rateFall`, or linearly to nothing",
    "linear with soap, unless `rateFall` is given",
  ),
  rate: setting(
    z.number().positive().optional(),
    "Learning rate",
    "the highest learning rate",
    "0.003; adamw: 0.001; paper: 0.0005; fine-tuning: 0.0006, or 0.0002 with adamw",
  ),
  rateFall: setting(
    z.number().min(1).optional(),
    "Rate falls by",
    "the factor by which the exponential schedule lowers the rate over the budget, to no less than 1e-6",
    "40; paper: 100000",
  ),
  pushforward: setting(
    z.int().min(0).optional(),
    "Pushforward steps",
    "the most steps to unroll before the trained one; 0 turns it off",
    "0; paper: 3; guided, on a steady flow: 12",
  ),
  validationWindows: setting(
    count.optional(),
    "Validation windows",
    "windows of 20 steps in each validation",
    "up to 10; paper: 50",
  ),
  alpha: setting(
    z.number().optional(),
    "Relax in training: α",
    "relax inside training with this α, of either sign; the paper found no gain",
    "off",
  ),
  loops: setting(loopCount.optional(), "Loops l", "l of the relaxation inside training", "1"),
  beta: setting(strength.optional(), "Viscosity β", "β of the relaxation inside training", "0"),
  seed: setting(z.int().min(0).optional(), "Seed", "the same seed and steps give the same model", "0"),
};
