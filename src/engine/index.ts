/// <reference lib="esnext.disposable" preserve="true" />
// The public library. Whatever is exported here keeps working in every later release.
export { type ComputeOptions, configure } from "./compute/configure.ts";
export { type ComputeInfo, computeInfo } from "./compute/device.ts";
export { type Demo, type DemoOptions, demo } from "./demo.ts";
export { InputError, TaskError } from "./errors.ts";
export { type Export, type ExportOptions, exportRun } from "./export.ts";
export { type Dataset, type DatasetOptions, openDataset } from "./formats/dataset.ts";
export { openModel } from "./formats/model.ts";
export { openRun, type Run, type RunSeries, readSeries } from "./formats/run.ts";
export type { Study, StudyRow } from "./formats/study.ts";
export type { Tuning } from "./formats/tuning.ts";
export { type Check, type CheckOptions, checkDataset } from "./import/check.ts";
export { type Import, type ImportOptions, importData } from "./import/import.ts";
export { type DatasetInfo, type Info, info, type ModelInfo } from "./info.ts";
export type { Job, Progress } from "./job.ts";
export { METRIC_NAMES, type MetricName, type Metrics } from "./metrics/names.ts";
export type { Verdict } from "./metrics/verdict.ts";
export type { Model } from "./models/model.ts";
export { type RolloutOptions, rollout } from "./rollout/rollout.ts";
export { type SimulateJob, type SimulateOptions, type Simulation, simulate } from "./simulation/simulate.ts";
export { type RelaxOptions, relax } from "./sph/relax.ts";
export type { Relaxation } from "./sph/relaxation.ts";
export { type StudyOptions, study } from "./study/study.ts";
export type { TrainingRecord } from "./training/record.ts";
export { type Training, type TrainJob, type TrainOptions, train } from "./training/train.ts";
export type { Trial } from "./tuning/trial.ts";
export { type TuneJob, type TuneOptions, tune } from "./tuning/tune.ts";
