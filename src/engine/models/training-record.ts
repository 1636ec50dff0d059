// What a model's manifest says of its training: enough to repeat it, and to draw its curves.

import { z } from "zod";
import { TRAINABLE_NAMES } from "./architectures.ts";
import { OPTIMISERS, SCHEDULES } from "./common/spec.ts";
import { trainingRangeSchema } from "./training-range.ts";

const whole = z.int().min(0);

/** The settings with every default worked out. */
export const recipeSchema = z.object({
  preset: z.enum(["standard", "paper"]),
  model: z.enum(TRAINABLE_NAMES),
  layers: whole,
  width: whole,
  /** The training ends when either is used up. */
  steps: whole.optional(),
  minutes: z.number().optional(),
  force: z.enum(["keep", "raw", "smooth"]),
  noise: z.number(),
  /** Format version 1 has none of these three. */
  speedNoise: z.number().default(0),
  optimiser: z.enum(OPTIMISERS).default("adamw"),
  schedule: z.enum(SCHEDULES).default("exponential"),
  /** Of the guide. Format versions up to 3 have none. */
  viscosity: z.number().default(0),
  rate: z.number(),
  rateFall: z.number(),
  pushforward: whole,
  validationWindows: whole,
  alpha: z.number(),
  loops: whole,
  beta: z.number(),
  seed: whole,
});
export type Recipe = z.output<typeof recipeSchema>;

export const trainingRecordSchema = z.object({
  /** Where the data was. The model does not need it again. */
  dataset: z.string(),
  /** A hash of the training and the validation split. */
  dataFingerprint: z.string(),
  externalForce: z.string(),
  /** The model that was fine-tuned. */
  from: z.object({ path: z.string(), fingerprint: z.string() }).nullable(),
  settings: recipeSchema,
  steps: whole,
  seconds: z.number(),
  finished: z.boolean(),
  /** The validation that the saved weights had. Until there is one, they are the latest. */
  best: z.object({ step: whole, mse: z.number() }).nullable(),
  /** `means[k]` is the mean over steps k · every + 1 to (k + 1) · every, and `sum` is that of the steps since. */
  loss: z.object({ every: z.int().min(1), means: z.array(z.number()), sum: z.number() }),
  /** `mse` is null when a window blew up. `share` is how much of the budget was used. */
  validations: z.array(z.object({ step: whole, share: z.number(), mse: z.number().nullable() })),
  validationSteps: whole,
  /** Absent in a model from before ranges were recorded. */
  range: trainingRangeSchema.optional(),
});
export type TrainingRecord = z.output<typeof trainingRecordSchema>;
