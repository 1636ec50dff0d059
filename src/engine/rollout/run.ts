// A run folder: run.json, the predicted and reference frames, and the figures of every step.

import { join } from "node:path";
import { z } from "zod";
import { mapKeys } from "../base/lists.ts";
import { SPLITS } from "../base/splits.ts";
import { labelledInSI } from "../base/units.ts";
import { sceneSchema } from "../formats/case/scene-schema.ts";
import { csvTable } from "../formats/csv/writer.ts";
import { planeSchema } from "../formats/dataset/metadata.ts";
import { shelveCopies } from "../formats/geometry/geometry-file.ts";
import { type GaugeResult, isGaugeResult } from "../gauges/curves.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { type Band, bandsOf, SERIES_NAMES, type Series, type SeriesName, seriesUnit } from "../metrics/series.ts";
import { ACCURACY_LIMITS } from "../metrics/verdict.ts";
import type { Scene } from "../scene/scene.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { guideSchema } from "../sph/settings.ts";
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

/** The curves of the case's gauges, in a prediction that has any. */
export const READINGS_FILE = "readings.json";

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
  /** The case as it was written, and as the solver got it. A prediction from a dataset has neither. */
  caseText: z.string().optional(),
  scene: z.unknown().optional(),
  settings: z.object({
    duration: positive.optional(),
    dx: positive.optional(),
    quality: z.enum(["draft", "fine"]).optional(),
    seed: whole,
  }),
  /** True if the solver made every frame. */
  isSolver: z.boolean().optional(),
  /** The guide whose one solve is the pressure of its frames, for `liquid`. */
  guide: guideSchema.optional(),
  /** The time of one step, in a run that keeps its departures. */
  stepTime: positive.optional(),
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
  /** That of the first window, with its liquid as the particles have it. Format versions 1 to 3 have none. */
  scene: sceneSchema.extend({ dx: positive, fluidParticles: whole, fluidVolume: z.number() }).optional(),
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
      /** Only where it is not the first window's. */
      scene: sceneSchema.optional(),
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
  const run = readManifest(join(folder, RUN_FILES.manifest), runSchema);
  shelveCopies(folder, run.files);
  return { ...run, path: folder };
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

/** The gauges that were read while the run was made. */
export function storedReadings({ path, files }: Run): GaugeResult[] {
  const schema = z.object({ gauges: z.array(z.custom<GaugeResult>(isGaugeResult)) });
  return files.includes(READINGS_FILE) ? readManifest(join(path, READINGS_FILE), schema).gauges : [];
}

/** The bands, one row per step. `time` counts from the last input frame. */
export function bandTable(windows: Series[], frameTime: number, scene: Scene): string {
  const head = (name: string, unit: string) => labelledInSI(scene, name, unit);
  const bands = bandsOf(windows);
  type Column = [string, (row: number) => number | null];
  return csvTable(bands.mse.mean.length, [
    ["step", (row) => row + 1],
    [head("time", "s"), (row) => (row + 1) * frameTime],
    ...SERIES_NAMES.flatMap((name) =>
      Object.entries({ "": "mean", _q25: "lower", _q75: "upper" } as const).map(
        ([suffix, band]): Column => [
          head(name + suffix, seriesUnit(name, scene.size.length)),
          (row) => bands[name][band][row],
        ],
      ),
    ),
  ]);
}
