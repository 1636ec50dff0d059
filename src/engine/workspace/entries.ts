// What a workspace remembers of each thing in it, in that thing's entry.json.

import { z } from "zod";
import { SPLITS } from "../base/splits.ts";
import { exportSettings } from "../export/settings.ts";
import { savedSettingSchema } from "../formats/model/saved-setting.ts";
import { importSettings } from "../import/settings.ts";
import { predictSettings } from "../prediction/settings.ts";
import { simulateSettings } from "../simulation/settings.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { studySettings } from "../study/settings.ts";
import { sweepSettings, variationSchema } from "../sweep/settings.ts";
import { trainSettings } from "../training/settings.ts";
import { stageSchema, trialSchema } from "../tuning/manifest.ts";
import { sceneSettings, tuneSettings } from "../tuning/settings.ts";

const named = z.object({ name: z.string(), created: z.string() });

/** `source` is another folder that holds the files. Without it they lie beside the entry. */
const linkable = named.extend({ source: z.string().optional() });

const simulationOrder = z.object({
  caseText: z.string(),
  settings: simulateSettings.omit({ overwrite: true, like: true, executor: true }),
  /** For the two runs of a tuning on a scene, which have these settings in place of the others. */
  forTuning: z.object({ modelId: z.string(), settings: sceneSettings }).optional(),
});
export type SimulationOrder = z.output<typeof simulationOrder>;

/** `order` is there for a dataset that the workspace makes itself, and `example` for the copy of a bundled one. */
export const datasetEntry = linkable.extend({
  example: z.string().optional(),
  externalForce: z.string().optional(),
  order: simulationOrder.optional(),
});

const trainingOrder = z.object({
  datasetId: z.string(),
  /** The model to fine-tune. */
  fromId: z.string().optional(),
  settings: trainSettings.omit({ resume: true, overwrite: true }),
});
export type TrainingOrder = z.output<typeof trainingOrder>;

export const modelEntry = linkable.extend({
  example: z.string().optional(),
  order: trainingOrder.optional(),
  /**
   * The setting of a model whose folder cannot be written, or of format version 1. One in the folder goes before it.
   */
  saved: savedSettingSchema.optional(),
});

/** What is known of a run before it has been made. */
const outline = z.object({
  dataFingerprint: z.string(),
  split: z.enum(SPLITS),
  steps: z.int(),
  inputFrames: z.int(),
  relaxation: relaxationSchema,
  windows: z.array(z.object({ trajectory: z.string(), firstFrame: z.int() })),
  extrapolate: z.boolean().optional(),
  guard: z.boolean().optional(),
  /** Only of a prediction. */
  dim: z.int().optional(),
});
export type Outline = z.output<typeof outline>;

const pair = { datasetId: z.string(), modelId: z.string() };

const predictionOrder = z.object({
  modelId: z.string(),
  caseText: z.string(),
  settings: predictSettings.omit({ overwrite: true, refine: true }),
});
export type PredictionOrder = z.output<typeof predictionOrder>;

/**
 * A run that the workspace makes itself has an `order` if it is a rollout, and otherwise a `prediction`. Two with one `key`
 * give the same run. A prediction that checks another `replaces` that once it is made.
 */
export const runEntry = linkable.extend({
  order: z.object({ ...pair, key: z.string(), outline }).optional(),
  prediction: predictionOrder.extend({ key: z.string(), outline, replaces: z.string().optional() }).optional(),
});

const fineTuningOrder = z.object({ runId: z.string(), datasetId: z.string().optional(), minutes: z.number() });
export type FineTuningOrder = z.output<typeof fineTuningOrder>;

export const candidatesSchema = tuneSettings.pick({ alphas: true, loopCounts: true, betas: true, method: true });

export const tuningEntry = named.extend({
  ...pair,
  steps: z.int(),
  /** The most windows to use, and how many the two splits had for that. */
  trajectories: z.int().optional(),
  extrapolate: z.boolean().optional(),
  guard: z.boolean().optional(),
  windows: z.object({ valid: z.int(), test: z.int() }),
  candidates: candidatesSchema,
  /** The stages in the recipe's order, as far as it has got. `choice` is the result's, unless it was overruled. */
  stages: z.array(
    z.object({ trials: z.array(trialSchema), result: stageSchema.nullable(), choice: z.number().nullable() }),
  ),
  /** The ids of the two runs on the test split. */
  test: z.object({ baseline: z.string(), tuned: z.string() }).nullable(),
  /** The setting that the model had when the test was ordered, and the id of its run there. */
  saved: z.object({ relaxation: relaxationSchema, guard: z.boolean().optional(), runId: z.string() }).optional(),
  /** Whether its dataset is the solver's two runs of a scene. */
  isOfScene: z.boolean().optional(),
  /** What a trial takes, in seconds: as expected, and then as measured. */
  cost: z.object({ solver: z.number(), trial: z.number(), loop: z.number() }).optional(),
});
export type TuningEntry = z.output<typeof tuningEntry>;

const studyOrder = z.object({
  datasetId: z.string(),
  settings: studySettings.omit({ executor: true, overwrite: true }),
});
export type StudyOrder = z.output<typeof studyOrder>;

export const studyEntry = linkable.extend({ order: studyOrder.optional() });

const sweepOrder = variationSchema.extend({
  modelId: z.string(),
  caseText: z.string(),
  settings: sweepSettings.omit({ executor: true, overwrite: true }),
});
export type SweepOrder = z.output<typeof sweepOrder>;

export const sweepEntry = linkable.extend({ order: sweepOrder.optional() });

const importOrder = z.object({
  paths: z.array(z.string()),
  settings: importSettings.omit({ overwrite: true }).extend({ externalForce: z.string().optional() }),
});
export type ImportOrder = z.output<typeof importOrder>;

const task = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("rollout"), id: z.string() }),
  z.object({ kind: z.literal("simulate"), id: z.string() }),
  importOrder.extend({ kind: z.literal("import"), id: z.string(), name: z.string() }),
  z.object({ kind: z.literal("addScene"), id: z.string(), order: fineTuningOrder }),
  z.object({ kind: z.literal("study"), id: z.string() }),
  z.object({ kind: z.literal("train"), id: z.string() }),
  /** A sweep of designs. The kind `sweep` is a stage of a tuning. */
  z.object({ kind: z.literal("designs"), id: z.string() }),
  z.object({ kind: z.literal("sweep"), id: z.string(), stage: z.int(), unattended: z.boolean() }),
  z.object({ kind: z.literal("export"), id: z.string(), out: z.string(), settings: exportSettings }),
]);
/** `id` is that of the dataset, model, run, tuning, study or sweep that the task works on. An import has one of its own. */
export type QueuedTask = z.output<typeof task>;

export const jobEntry = named.extend({
  task,
  state: z.enum(["queued", "running", "done", "failed", "cancelled", "interrupted"]),
  /** What came of it, in words. */
  outcome: z.string(),
});
export type JobEntry = z.output<typeof jobEntry>;

export const preferencesSchema = z.object({
  theme: z.enum(["system", "light", "dark"]).default("system"),
  screen: z
    .enum(["workspace", "predict", "viewer", "dashboard", "tuning", "dataset", "train", "study", "sweep"])
    .default("workspace"),
  runs: z.array(z.string()).max(100).default([]),
  tuning: z.string().nullable().default(null),
  /** What the viewer shows instead of the runs. */
  dataset: z
    .object({ id: z.string(), split: z.enum(SPLITS) })
    .nullable()
    .default(null),
  /** For each screen with a case editor: the case that it shows, and the text of each that was edited there. */
  cases: z
    .partialRecord(
      z.enum(["predict", "dataset"]),
      z.object({ chosen: z.string(), edits: z.record(z.string(), z.string()) }),
    )
    .default({}),
  predictModel: z.string().nullable().default(null),
  /** The gauges that were placed in each domain. */
  gauges: z.record(z.string(), z.array(z.string())).default({}),
  density: z.number().positive().default(1),
});
export type Preferences = z.output<typeof preferencesSchema>;
