/// <reference lib="esnext.disposable" preserve="true" />
// The public library. Whatever is exported here keeps working in every later release.

export { BlowUpError, InputError, TaskError } from "./base/errors.ts";
export type { Job, Progress } from "./base/job.ts";
export { type ComputeOptions, configure } from "./compute/configure.ts";
export { type ComputeInfo, computeInfo } from "./compute/device.ts";
export { type Demo, type DemoOptions, demo } from "./demo/demo.ts";
export { type Export, type ExportOptions, exportRun } from "./export/export.ts";
export { type Dataset, type DatasetOptions, openDataset } from "./formats/dataset/dataset.ts";
export { openTrajectory, type TrajectoryOptions, type TrajectoryReader } from "./formats/dataset/frames.ts";
export type { DatasetInfo } from "./formats/dataset/info.ts";
export type { ModelInfo } from "./formats/model/info.ts";
export { openModel } from "./formats/model/open.ts";
export type { SavedSetting } from "./formats/model/saved-setting.ts";
export { type PackOptions, packModel } from "./formats/model/zip.ts";
export { type Check, type CheckOptions, checkDataset } from "./import/check.ts";
export { type Import, type ImportOptions, importData } from "./import/import.ts";
export { type Info, info } from "./info/info.ts";
export { METRIC_NAMES, type MetricName, type Metrics } from "./metrics/names.ts";
export { type FrameScores, type ScoreOptions, scoreFrames } from "./metrics/score.ts";
export type { Verdict } from "./metrics/verdict.ts";
export type { Model } from "./models/model.ts";
export type { TrainingRecord } from "./models/training-record.ts";
export { createStepper, type ModelStepper, type StepperOptions } from "./rollout/model-stepper.ts";
export { type RolloutOptions, rollout } from "./rollout/rollout.ts";
export { openRun, type Run, type RunSeries, readSeries } from "./rollout/run.ts";
export { type SimulateJob, type SimulateOptions, type Simulation, simulate } from "./simulation/simulate.ts";
export type { ParticleOptions } from "./space/given.ts";
export { createRelaxer, type FrameRelaxer, type RelaxerOptions, type RelaxOptions, relax } from "./sph/relax.ts";
export type { Relaxation } from "./sph/relaxation.ts";
export type { Study, StudyRow } from "./study/manifest.ts";
export { type StudyOptions, study } from "./study/study.ts";
export { type Training, type TrainJob, type TrainOptions, train } from "./training/train.ts";
export type { Tuning } from "./tuning/manifest.ts";
export type { Trial } from "./tuning/trial.ts";
export { type TuneJob, type TuneOptions, tune } from "./tuning/tune.ts";
