// A run folder: run.json, the predicted and reference frames, and the figures of every step.

import { join } from "node:path";
import { z } from "zod";
import { mapKeys } from "../base/lists.ts";
import { SPLITS } from "../base/splits.ts";
import { csvTable } from "../formats/csv/writer.ts";
import { planeSchema } from "../formats/dataset/metadata.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { type Band, bandsOf, SERIES_NAMES, type Series, type SeriesName } from "../metrics/series.ts";
import { ACCURACY_LIMITS } from "../metrics/verdict.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { folderWith } from "../storage/folder.ts";
import { manifestFields, readManifest } from "../storage/manifest.ts";
import { trustSchema } from "../trust/levels.ts";

export const RUN_FILES = {
  manifest: "run.json",
  predicted: "rollout.h5",
  reference: "reference.h5",
  series: "series.json",
  table: "metrics.csv",
} as const;

/** What the groups of rollout.h5 hold beyond the dataset layout. */
export const RUN_ARRAYS = { ids: "particle_id", leakedAt: "leaked_at_step" } as const;

const figure = z.number().nullable();
const whole = z.int().min(0);
export const metricsSchema = z.object(mapKeys(METRIC_NAMES, () => figure));
const blowUpSchema = z.object({ step: whole, cause: z.string() });
export const placedBlowUpSchema = blowUpSchema.extend({ window: whole });

export const verdictSchema = z.object({
  compressedShare: z.number(),
  referenceCompressedShare: z.number(),
  leakedParticles: whole,
  wallStops: whole.optional(),
  unphysicalFromStep: whole.nullable(),
  /** Format versions 1 and 2 have neither of these two. */
  isCompared: z.boolean().default(false),
  inaccurateFromStep: whole.nullable().default(null),
  blowUp: placedBlowUpSchema.nullable(),
  text: z.string(),
});

const domainSchema = z
  .object({
    dim: z.literal([2, 3]),
    lower: z.array(z.number()),
    upper: z.array(z.number()),
    periodic: z.array(z.boolean()),
  })
  .refine(
    ({ dim, lower, upper, periodic }) =>
      [lower, upper, periodic].every((list) => list.length === dim) && lower.every((x, axis) => x < upper[axis]),
    "it needs a lower bound, a higher upper bound and a flag for each axis",
  );

const positive = z.number().positive();

const predictionSchema = z.object({
  /** The case as it was written, and the scene as the solver got it. A prediction from a dataset has neither. */
  caseText: z.string().optional(),
  scene: z.unknown().optional(),
  settings: z.object({ duration: positive.optional(), dx: positive.optional(), seed: whole }),
  /** How long the model's units of length and of time are in the case's own. */
  units: z.object({ length: positive, time: positive }),
  /** The time that the solver's first frames and the model's steps took together. */
  seconds: z.number(),
  /** `depthError` is the mean over the predicted frames, and null if there are none. */
  check: z.object({ depthError: figure, solverSeconds: z.number() }).nullable(),
});
export type PredictionRecord = z.output<typeof predictionSchema>;

const runSchema = z.object({
  ...manifestFields,
  kind: z.literal("run"),
  /** Where the inputs were when the run was made. The run does not need them again. */
  dataset: z.string(),
  model: z.string(),
  /** Equal for runs on the same split of the same data. */
  dataFingerprint: z.string(),
  externalForce: z.string(),
  split: z.enum(SPLITS),
  steps: whole,
  inputFrames: whole,
  relaxation: relaxationSchema,
  metrics: metricsSchema,
  quartiles: z.object({ lower: metricsSchema, upper: metricsSchema }),
  verdict: verdictSchema,
  /** Absent if the model has no record of its training range. */
  trust: trustSchema.optional(),
  /** Only a run that `predict` made has this. */
  prediction: predictionSchema.optional(),
  warnings: z.array(z.string()),
  domain: domainSchema,
  dx: z.number().positive(),
  radius: z.number().positive(),
  frameTime: z.number().positive(),
  plane: planeSchema.optional(),
  windows: z.array(
    z.object({
      trajectory: z.string(),
      firstFrame: whole,
      /** Only in a run on a dataset whose trajectories have forces of their own. */
      externalForce: z.string().optional(),
      particles: whole,
      completedSteps: whole,
      /** The steps that the data has a frame for. Only a run that may have outrun the data has this. */
      referenceSteps: whole.optional(),
      metrics: metricsSchema,
      blowUp: blowUpSchema.nullable(),
      /** The steps from which this window goes wrong, as the verdict and the trust have them for the whole run. */
      failures: z
        .object(
          mapKeys(["unphysicalFromStep", "inaccurateFromStep", "leavesRangeAtStep"] as const, () => whole.nullable()),
        )
        .optional(),
      /** The moves that the guard stopped. Only a run with a guard at walls has this. */
      wallStops: whole.optional(),
    }),
  ),
});

export type Run = z.output<typeof runSchema> & { path: string };

export async function openRun(path: string): Promise<Run> {
  const folder = folderWith(path, RUN_FILES.manifest, "a run");
  return { ...readManifest(join(folder, RUN_FILES.manifest), runSchema), path: folder };
}

export interface RunSeries {
  windows: Series[];
  bands: Record<SeriesName, Band>;
}

const seriesSchema = z.object({
  formatVersion: manifestFields.formatVersion,
  windows: z.array(
    z.object(
      mapKeys(SERIES_NAMES, (name) => (name in ACCURACY_LIMITS ? z.array(figure).default([]) : z.array(figure))),
    ),
  ),
});

/** Every figure at every step: for each window, and as bands over the windows. */
export async function readSeries(run: Run | string): Promise<RunSeries> {
  const { path } = typeof run === "string" ? await openRun(run) : run;
  const { windows } = readManifest(join(path, RUN_FILES.series), seriesSchema);
  return { windows, bands: bandsOf(windows) };
}

/** The bands, one row per step. `time` counts from the last input frame. */
export function bandTable(windows: Series[], frameTime: number): string {
  const bands = bandsOf(windows);
  type Column = [string, (row: number) => number | null];
  return csvTable(bands.mse.mean.length, [
    ["step", (row) => row + 1],
    ["time", (row) => (row + 1) * frameTime],
    ...SERIES_NAMES.flatMap((name): Column[] => [
      [name, (row) => bands[name].mean[row]],
      [`${name}_q25`, (row) => bands[name].lower[row]],
      [`${name}_q75`, (row) => bands[name].upper[row]],
    ]),
  ]);
}
