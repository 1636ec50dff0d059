// A sweep's folder: sweep.json, its table, and a folder for each run with its gauges and perhaps its frames.
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { mapKeys } from "../base/lists.ts";
import { unitsField } from "../formats/case/schema.ts";
import { type GaugeResult, isGaugeResult } from "../gauges/curves.ts";
import { verdictSchema } from "../rollout/run.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { openResult } from "../storage/folder.ts";
import { manifestFields, readManifest } from "../storage/manifest.ts";
import { trustSchema } from "../trust/levels.ts";
import { FIGURE_NAMES } from "./figures.ts";
import { sweepSettings, variationSchema } from "./settings.ts";

export const SWEEP_FILES = {
  manifest: "sweep.json",
  table: "table.csv",
  runs: "runs",
  /** These two lie in the folder of a run. */
  result: "result.json",
  frames: "frames",
} as const;

/** A hash of all that decides a design's runs, and the seed. */
export const RUN_NAME = /^[0-9a-f]{16}-\d+$/;
const runName = z.string().regex(RUN_NAME);

const spread = z.object({ median: z.number(), low: z.number(), high: z.number() });
const gaugeSchema = z.object({
  name: z.string(),
  title: z.string(),
  unit: z.string(),
  ...mapKeys(FIGURE_NAMES, () => spread),
});
export type DesignGauge = z.output<typeof gaugeSchema>;

/** What the runs of one design have come to so far. */
const outcomeSchema = z.object({
  /** The finished runs. */
  runs: z.array(runName),
  /** In the case's order. Empty until a run has finished, and if the design has failed. */
  gauges: z.array(gaugeSchema),
  /** The worst of its runs'. */
  trust: trustSchema.nullable(),
  verdict: verdictSchema.nullable(),
  failure: z.string().nullable(),
});
export type Outcome = z.output<typeof outcomeSchema>;

const designSchema = z.object({
  name: z.string(),
  /** A value that was given with a unit is in SI, and a bare one is as it was given. */
  parameters: z.record(z.string(), z.number()),
  /** The same as they stand in its case. */
  written: z.record(z.string(), z.string()),
  dx: z.number().nullable(),
  ...outcomeSchema.shape,
  /** The run that has kept its frames, if any. */
  frames: runName.nullable(),
  /** The solver's run of it, if it has been checked. */
  solver: outcomeSchema.nullable(),
});
export type Design = z.output<typeof designSchema>;

/** A parameter's value times `factor` is in `unit`. */
const variedSchema = z.object({ name: z.string(), unit: z.string(), factor: z.number() });
export type Varied = z.output<typeof variedSchema>;

const sweepSchema = z.object({
  ...manifestFields,
  kind: z.literal("sweep"),
  case: z.string(),
  caseText: z.string(),
  title: z.string(),
  units: unitsField,
  model: z.string(),
  /** Null for the solver. */
  relaxation: relaxationSchema.nullable(),
  settings: z.object(sweepSettings.omit({ executor: true, overwrite: true }).shape),
  ...variationSchema.shape,
  varied: z.array(variedSchema),
  /** The time over which a sustained value is the highest mean. */
  window: z.number(),
  /** The place of `settings.along` among the scene's axes. */
  axis: z.int().optional(),
  /** The name of the gauge that ranks the designs. */
  rankedBy: z.string(),
  designs: z.array(designSchema),
  /** The places of the designs that have figures, the best first, and of those that are not told apart from the best. */
  ranking: z.array(z.int()),
  notToldApart: z.array(z.int()),
  isFinished: z.boolean(),
  warnings: z.array(z.string()),
});

export type Sweep = z.output<typeof sweepSchema> & { path: string };
export type SweepContent = Omit<Sweep, keyof typeof manifestFields | "kind" | "path">;

/** A sweep can be opened from its start, and then has the designs that are done so far. */
export async function openSweep(path: string): Promise<Sweep> {
  return openResult(path, SWEEP_FILES.manifest, "a sweep", sweepSchema);
}

export const runFolder = (sweep: string, name: string) => join(sweep, SWEEP_FILES.runs, name);
export const framesFolder = (sweep: string, name: string) => join(runFolder(sweep, name), SWEEP_FILES.frames);

const resultSchema = z.object({
  formatVersion: manifestFields.formatVersion,
  trust: trustSchema,
  verdict: verdictSchema,
  gauges: z.array(z.custom<GaugeResult>(isGaugeResult)),
});
export type RunResult = z.output<typeof resultSchema>;

/** Nothing if it is missing or damaged, since the run can always be made again. */
export function readResult(sweep: string, name: string): RunResult | undefined {
  try {
    return readManifest(join(runFolder(sweep, name), SWEEP_FILES.result), resultSchema);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
