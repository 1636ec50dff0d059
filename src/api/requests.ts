// The parameters of every request. The worker refuses whatever does not match.

import { z } from "zod";
import { LIMITS } from "../engine/base/limits.ts";
import { exportSettings } from "../engine/export/settings.ts";
import { GEOMETRY_ID, geometryExtension } from "../engine/formats/geometry/names.ts";
import { restoreSettings } from "../engine/formats/model/restore.ts";
import { IMPORTED_EXTENSIONS } from "../engine/formats/readers.ts";
import { importSettings } from "../engine/import/settings.ts";
import { predictSettings } from "../engine/prediction/settings.ts";
import { rolloutSettings } from "../engine/rollout/settings.ts";
import { simulateSettings } from "../engine/simulation/settings.ts";
import { relaxationSchema } from "../engine/sph/relaxation.ts";
import { studySettings } from "../engine/study/settings.ts";
import { sweepSettings, variationSchema } from "../engine/sweep/settings.ts";
import { trainSettings } from "../engine/training/settings.ts";
import { sceneSettings, tuneSettings } from "../engine/tuning/settings.ts";
import { isUploaded, UPLOAD_CHUNK } from "./uploads.ts";

const text = z.string().max(4096);
const id = z.string().min(1).max(255);
const name = z.string().trim().min(1).max(120);
const index = z.int().min(0);
const nothing = z.strictObject({});
const item = z.strictObject({ kind: z.enum(["dataset", "model", "run", "tuning", "study", "sweep"]), id });
const upload = z.strictObject({
  upload: z.uuid(),
  folder: id.regex(/^(?!\.\.?$)[^/\\:\0]+$/),
});

const geometryName = id.refine(
  (file) => /^[^./\\:\0][^/\\:\0]*$/.test(file) && geometryExtension(file),
  "no such file is taken",
);

const { alpha, loops, beta, steps, trajectories, split, guard } = rolloutSettings.shape;
const relaxation = z.strictObject({
  alpha: alpha.unwrap(),
  loops: loops.unwrap(),
  beta,
  method: relaxationSchema.shape.method,
});
const pair = z.strictObject({
  datasetId: id,
  modelId: id,
  steps,
  trajectories,
  extrapolate: z.boolean().optional(),
  guard,
});
const inRun = z.strictObject({ runId: id, window: index });
const inDataset = z.strictObject({ datasetId: id, split, window: index });
const inTrial = z.strictObject({ tuningId: id, trial: relaxation, window: z.literal(0) });
const frameIn = {
  side: z.enum(["predicted", "reference"]),
  index,
  extras: z
    .array(z.enum(["pressure", "vorticity", "velocity"]))
    .max(3)
    .default([]),
};
const address = z.union([inRun, inDataset, inTrial]);

const importOrder = z.strictObject({
  paths: z.array(text.min(1)).min(1).max(LIMITS.frames),
  settings: importSettings.omit({ overwrite: true }).extend({ externalForce: text.optional() }),
});

const caseText = z.string().max(LIMITS.caseCharacters);
const simulation = z.strictObject({
  caseText,
  settings: simulateSettings.omit({ overwrite: true, like: true, executor: true }),
});
const prediction = z.strictObject({
  modelId: id,
  caseText,
  settings: predictSettings.omit({ overwrite: true, refine: true }),
});

const sceneTuning = z.strictObject({ modelId: id, caseText, settings: sceneSettings });

const training = z.strictObject({
  datasetId: id,
  fromId: id.optional(),
  settings: trainSettings.omit({ resume: true, overwrite: true }),
});

const studyOrder = z.strictObject({ datasetId: id, settings: studySettings.omit({ executor: true, overwrite: true }) });

const sweepChange = z.strictObject({
  ...variationSchema.shape,
  settings: sweepSettings.omit({ executor: true, overwrite: true }),
});
const sweepOrder = sweepChange.extend({ modelId: id, caseText });
const designPlaces = z.array(index).min(1).max(20);

export const REQUESTS = {
  workspace: nothing,
  capabilities: nothing,
  preferences: nothing,
  /** Checked against the workspace's own schema. */
  setPreferences: z.record(z.string(), z.unknown()),
  browse: z.strictObject({ path: text.optional() }),
  open: z.strictObject({ path: text }),
  upload: upload.extend({
    file: z.union(
      [geometryName, text.refine((path) => isUploaded(path, IMPORTED_EXTENSIONS))],
      "no such file is taken",
    ),
    offset: index,
    bytes: z.instanceof(Uint8Array).refine((bytes) => bytes.length <= UPLOAD_CHUNK),
  }),
  finishUpload: upload,
  addGeometry: upload.extend({ file: geometryName }),
  geometryFile: z.strictObject({ file: text.min(1) }),
  facets: z.strictObject({ id: z.string().regex(GEOMETRY_ID) }),
  rename: item.extend({ name }),
  usage: z.strictObject({ id }),
  remove: item,
  setForce: z.strictObject({ id, externalForce: text.optional() }),
  saveSetting: z.strictObject({ modelId: id, datasetId: id, relaxation, guard }),
  restoreSetting: restoreSettings.extend({ modelId: id }),
  modelZip: z.strictObject({ id }),
  addGuide: nothing,
  previewImport: importOrder,
  startImport: importOrder.extend({ name }),
  cases: nothing,
  previewSimulation: simulation,
  startSimulation: simulation.extend({ name }),
  resumeSimulation: z.strictObject({ id }),
  simulationView: z.strictObject({ id }),
  datasetCase: z.strictObject({ id }),
  previewPrediction: prediction,
  startPrediction: prediction,
  predictionOrder: z.strictObject({ runId: id }),
  checkPrediction: z.strictObject({ runId: id }),
  startFineTuning: z.strictObject({ runId: id, datasetId: id.optional(), minutes: z.number().positive() }),
  previewTraining: training,
  startTraining: training.extend({ name }),
  resumeTraining: z.strictObject({ id }),
  trainingView: z.strictObject({ id }),
  compute: nothing,
  doctor: nothing,
  examples: nothing,
  addExample: z.strictObject({ name }),
  openExample: z.strictObject({ name }),
  estimate: pair.extend({ split }),
  startRollouts: pair.extend({ split, relaxations: z.array(relaxation).min(1).max(8) }),
  startExport: exportSettings.extend({ runId: id, out: text.min(1) }),
  cancelJob: z.strictObject({ id }),
  retryJob: z.strictObject({ id }),
  clearJobs: nothing,
  window: address,
  measure: z.strictObject({ address, gauge: z.string().max(200), density: z.number().positive().optional() }),
  wallNear: z.strictObject({ address, point: z.array(z.number()).min(2).max(3) }),
  thumbnail: z.strictObject({ runId: id }),
  frame: z.union([inRun.extend(frameIn), inDataset.extend(frameIn), inTrial.extend(frameIn)]),
  series: z.strictObject({ runId: id }),
  histograms: z.strictObject({ runId: id }),
  previewStudy: studyOrder,
  startStudy: studyOrder,
  resumeStudy: z.strictObject({ id }),
  studyReport: z.strictObject({ id }),
  openStudyRows: z.strictObject({ id, rows: z.array(index).min(1).max(20) }),
  readDesigns: z.strictObject({
    file: id,
    parameters: z.array(text),
    bytes: z.instanceof(Uint8Array).refine((bytes) => bytes.length <= LIMITS.smallFileBytes),
  }),
  previewSweep: sweepOrder.extend({ id: id.optional() }),
  startSweep: sweepOrder,
  reviseSweep: sweepChange.extend({ id }),
  resumeSweep: z.strictObject({ id }),
  sweepCurves: z.strictObject({ id, gauge: text, designs: designPlaces }),
  openDesigns: z.strictObject({ id, designs: designPlaces }),
  report: z.strictObject({
    kind: z.enum(["run", "sweep", "tuning"]),
    id,
    gauges: z.array(text).optional(),
    ...sweepSettings.pick({ rank: true, highest: true }).shape,
  }),
  createTuning: pair.extend({ method: tuneSettings.shape.method }),
  previewSceneTuning: sceneTuning,
  createSceneTuning: sceneTuning.extend({ method: tuneSettings.shape.method }),
  /** Stages 0 to 2 sweep a parameter, and stage 3 runs the test split. */
  runStage: z.strictObject({
    id,
    stage: index.max(3),
    unattended: z.boolean(),
    candidates: tuneSettings.pick({ alphas: true, loopCounts: true, betas: true, method: true }),
  }),
  choose: z.strictObject({ id, stage: index.max(2), value: z.number() }),
};
