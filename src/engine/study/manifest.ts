import { z } from "zod";
import { metricsSchema, verdictSchema } from "../rollout/run.ts";
import { relaxationSchema } from "../sph/relaxation.ts";
import { openResult } from "../storage/folder.ts";
import { manifestFields } from "../storage/manifest.ts";

export const STUDY_FILES = {
  manifest: "study.json",
  /** What an unfinished study was begun with. */
  request: "request.json",
  table: "table.csv",
  report: "report.html",
} as const;

const rowSchema = z.object({
  /** Such as GNS-5-64. */
  network: z.string(),
  /**
   * The variant in the paper's letters: g for the force subtracted, p for pressure relaxation, ν for the viscous term.
   */
  variant: z.string(),
  force: z.enum(["keep", "raw", "smooth"]),
  relaxation: relaxationSchema,
  /** False where the tuner would rather have done without this row's relaxation or viscous term. */
  recommended: z.boolean(),
  /** Null for a model that was not trained here. */
  trainingSteps: z.int().nullable(),
  metrics: metricsSchema,
  quartiles: z.object({ lower: metricsSchema, upper: metricsSchema }),
  verdict: verdictSchema,
  /** The seconds that one step of the network and the relaxation takes. */
  stepSeconds: z.number(),
  /** The folder of its run, inside the study's. */
  run: z.string().regex(/^runs\/[\w-]+$/),
});
export type StudyRow = z.output<typeof rowSchema>;

const studySchema = z.object({
  ...manifestFields,
  kind: z.literal("study"),
  dataset: z.string(),
  particles: z.int(),
  dx: z.number(),
  steps: z.int(),
  windows: z.int(),
  rows: z.array(rowSchema),
  /** What the solver's own frames score. */
  floor: metricsSchema,
  /** The seconds that our solver takes from one frame to the next. Null when the flow is not one that it knows. */
  solverSeconds: z.number().nullable(),
  /** What the times were taken on. */
  machine: z.string(),
  warnings: z.array(z.string()),
});

export type Study = z.output<typeof studySchema> & { path: string };
export type Findings = Omit<Study, keyof typeof manifestFields | "kind" | "path">;

export async function openStudy(path: string): Promise<Study> {
  return openResult(path, STUDY_FILES.manifest, "a finished study", studySchema);
}
