// A tuning folder: tuning.json, a file for each trial, and the test runs.

import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { mapKeys } from "../base/lists.ts";
import { VERSION } from "../base/version.ts";
import { METRIC_NAMES } from "../metrics/names.ts";
import { metricsSchema, placedBlowUpSchema, verdictSchema } from "../rollout/run.ts";
import type { Relaxation } from "../sph/relaxation.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { writing } from "../storage/files.ts";
import { openResult } from "../storage/folder.ts";
import { FORMAT_VERSION, manifestFields, readManifest } from "../storage/manifest.ts";
import { writeJsonAtomically } from "../storage/staging.ts";
import type { Trial } from "./trial.ts";

export const TUNING_FILES = {
  manifest: "tuning.json",
  trials: "trials",
  baseline: "baseline",
  tuned: "tuned",
  saved: "saved",
  /** The dataset of a tuning on a case. */
  solverRuns: "solver-runs",
} as const;

export const trialSchema = relaxationSchema.extend({
  metrics: metricsSchema,
  windows: z.array(metricsSchema),
  blowUp: placedBlowUpSchema.nullable(),
  score: z.number().nullable(),
  unphysicalFromStep: z.int().nullable().optional(),
  onlyJust: z.boolean().optional(),
  wallStops: z.int().optional(),
  symptoms: z
    .object({ compressedShare: z.number(), leakedParticles: z.int(), energyRatio: z.number().nullable() })
    .optional(),
});

export const stageSchema = z.object({
  parameter: z.enum(["alpha", "loops", "beta"]),
  tried: z.array(z.number()),
  extended: z.array(z.number()),
  chosen: z.number(),
  reason: z.string(),
  lookahead: z.array(relaxationSchema.pick({ alpha: true, loops: true })).optional(),
});

const extent = z.object({ steps: z.int(), windows: z.int() });

const tuningSchema = z.object({
  ...manifestFields,
  kind: z.literal("tuning"),
  dataset: z.string(),
  /** Only in a tuning on a case, whose `dataset` is then the solver's two runs of it. */
  case: z.string().optional(),
  model: z.string(),
  best: relaxationSchema,
  /** The setting that the model came with, if any. It is `best` if its trial was better than the recipe's choice. */
  saved: relaxationSchema.optional(),
  stages: z.array(stageSchema),
  trials: z.array(trialSchema),
  validation: extent,
  test: extent.extend({
    baseline: metricsSchema,
    tuned: metricsSchema,
    saved: metricsSchema.optional(),
    /** Baseline over tuned. Null where either blew up, because their figures then cover different steps. */
    improvement: z.object(mapKeys(METRIC_NAMES, () => z.number().nullable())),
    verdicts: z.object({ baseline: verdictSchema, tuned: verdictSchema, saved: verdictSchema.optional() }),
  }),
  /** The file in the model's folder that the setting was saved to, if that was asked for. */
  savedTo: z.string().optional(),
  warnings: z.array(z.string()),
});

export type Tuning = z.output<typeof tuningSchema> & { path: string };

export async function openTuning(path: string): Promise<Tuning> {
  return openResult(path, TUNING_FILES.manifest, "a finished tuning", tuningSchema);
}

/** Saved trials. A file's name covers all that decides its content, so other inputs never reuse it. */
export class TrialStore {
  constructor(
    private readonly folder: string,
    private readonly inputs: object,
  ) {}

  /** Nothing if the trial is missing, damaged, or from before trials had a verdict, since it can always be run again. */
  load(relaxation: Relaxation): Trial | undefined {
    try {
      const trial = readManifest(join(this.folder, TUNING_FILES.trials, this.nameOf(relaxation)), trialSchema);
      return trial.unphysicalFromStep === undefined ? undefined : trial;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  save(trial: Trial): void {
    const content = { formatVersion: FORMAT_VERSION, kind: "trial", version: VERSION, ...trial, request: this.inputs };
    writeJsonAtomically(join(this.folder, TUNING_FILES.trials), this.nameOf(trial), content);
  }

  /** Where the particles of a trial are kept, if they are. */
  filmPath(relaxation: Relaxation): string {
    const folder = join(this.folder, TUNING_FILES.trials);
    writing(folder, () => mkdirSync(folder, { recursive: true }));
    return join(folder, this.nameOf(relaxation).replace(/json$/, "h5"));
  }

  private nameOf({ alpha, loops, beta, method }: Relaxation): string {
    const hash = createHash("sha256").update(JSON.stringify(this.inputs)).digest("hex");
    return `alpha${alpha}-loops${loops}-beta${beta}${method ? `-${method}` : ""}-${hash.slice(0, 12)}.json`;
  }
}
