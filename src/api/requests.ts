// The parameters of every request. The worker refuses whatever does not match.
import { z } from "zod";
import { exportSettings, rolloutSettings, simulateSettings, trainSettings, tuneSettings } from "../engine/settings.ts";

/** The files of our formats. A dropped folder's other files are not sent. */
export const UPLOADED_FILE =
  /^((best|baseline|tuned)\/)?((metadata|model|run|series|tuning)\.json|(train|valid|test|rollout|reference)\.h5|model\.safetensors|force\.py|config\.yaml|params_tree\.pkl|params_array\.npy|metrics\.csv)$/;
export const UPLOAD_CHUNK = 4 * 2 ** 20;

const text = z.string().max(4096);
const id = z.string().min(1).max(255);
const name = z.string().trim().min(1).max(120);
const index = z.int().min(0);
const nothing = z.strictObject({});
const item = z.strictObject({ kind: z.enum(["dataset", "model", "run", "tuning"]), id });
const upload = z.strictObject({
  upload: z.uuid(),
  folder: id.regex(/^(?!\.\.?$)[^/\\:\0]+$/),
});

const { alpha, loops, beta, steps, trajectories, split } = rolloutSettings.shape;
const relaxation = z.strictObject({ alpha: alpha.unwrap(), loops: loops.unwrap(), beta });
const pair = z.strictObject({ datasetId: id, modelId: id, steps, trajectories });
const place = z.strictObject({ runId: id, window: index });

const simulation = z.strictObject({
  caseText: z.string().max(65_536),
  settings: simulateSettings.omit({ overwrite: true }),
});

const training = z.strictObject({
  datasetId: id,
  fromId: id.optional(),
  settings: trainSettings.omit({ resume: true, overwrite: true }),
});

export const REQUESTS = {
  workspace: nothing,
  preferences: nothing,
  /** Checked against the workspace's own schema. */
  setPreferences: z.record(z.string(), z.unknown()),
  browse: z.strictObject({ path: text.optional() }),
  open: z.strictObject({ path: text }),
  upload: upload.extend({
    file: z.string().regex(UPLOADED_FILE),
    offset: index,
    bytes: z.instanceof(Uint8Array).refine((bytes) => bytes.length <= UPLOAD_CHUNK),
  }),
  finishUpload: upload,
  rename: item.extend({ name }),
  remove: item,
  setForce: z.strictObject({ id, externalForce: text.optional() }),
  saveSetting: z.strictObject({ modelId: id, datasetId: id, relaxation }),
  cases: nothing,
  previewSimulation: simulation,
  startSimulation: simulation.extend({ name }),
  resumeSimulation: z.strictObject({ id }),
  simulationView: z.strictObject({ id }),
  previewTraining: training,
  startTraining: training.extend({ name }),
  resumeTraining: z.strictObject({ id }),
  trainingView: z.strictObject({ id }),
  compute: nothing,
  examples: nothing,
  openExample: z.strictObject({ name }),
  estimate: pair.extend({ split }),
  startRollouts: pair.extend({ split, relaxations: z.array(relaxation).min(1).max(8) }),
  startExport: exportSettings.extend({ runId: id, out: text.min(1) }),
  cancelJob: z.strictObject({ id }),
  retryJob: z.strictObject({ id }),
  clearJobs: nothing,
  window: place,
  frame: place.extend({ side: z.enum(["predicted", "reference"]), index }),
  series: z.strictObject({ runId: id }),
  histograms: z.strictObject({ runId: id }),
  createTuning: pair,
  /** Stages 0 to 2 sweep a parameter, and stage 3 runs the test split. */
  runStage: z.strictObject({
    id,
    stage: index.max(3),
    unattended: z.boolean(),
    candidates: tuneSettings.pick({ alphas: true, loopCounts: true, betas: true }),
  }),
  choose: z.strictObject({ id, stage: index.max(2), value: z.number() }),
};
