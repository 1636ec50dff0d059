// The settings of a study that a form shows. They run in a browser, which the choice of architectures does not.
import { count, setting } from "../base/settings.ts";
import { windowSettings } from "../rollout/settings.ts";
import { relaxationSettings } from "../sph/settings.ts";
import { trainFields } from "../training/fields.ts";

const { preset, layers, width, noise, optimiser, seed } = trainFields;

export const studyFields = {
  ...{ preset, layers, width, noise, optimiser, seed },
  trainSteps: setting(
    count.optional(),
    "Steps of each training",
    "the budget of each training in steps",
    "the preset's",
  ),
  minutes: setting(
    trainFields.minutes,
    "Minutes of each training",
    "the budget of each training in minutes",
    "no limit",
  ),
  steps: windowSettings.steps.meta({ title: "Steps of each rollout" }),
  trajectories: setting(count.optional(), "Test windows", "use only the first N test windows", "all"),
  tuningWindows: setting(count.default(2), "Tuning windows", "the validation windows that each trial uses"),
  method: relaxationSettings.shape.method,
};
