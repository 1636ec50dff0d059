// The public library. Whatever is exported here keeps working in every later release.
export { type ComputeOptions, configure } from "./compute/configure.ts";
export { InputError } from "./errors.ts";
export { type Export, type ExportOptions, exportRun } from "./export.ts";
export { openModel } from "./formats/checkpoint.ts";
export { type Dataset, type DatasetOptions, openDataset } from "./formats/dataset.ts";
export { openRun, type Run, type RunSeries, readSeries } from "./formats/run.ts";
export type { Tuning } from "./formats/tuning.ts";
export { type DatasetInfo, type Info, info, type ModelInfo } from "./info.ts";
export type { Job, Progress } from "./job.ts";
export { METRIC_NAMES, type MetricName, type Metrics } from "./metrics/names.ts";
export type { Verdict } from "./metrics/verdict.ts";
export type { Model } from "./models/model.ts";
export { type RolloutOptions, rollout } from "./rollout/rollout.ts";
export { type SimulateJob, type SimulateOptions, type Simulation, simulate } from "./simulation/simulate.ts";
export { type RelaxOptions, relax } from "./sph/relax.ts";
export type { Relaxation } from "./sph/relaxation.ts";
export type { Trial } from "./tuning/trial.ts";
export { type TuneJob, type TuneOptions, tune } from "./tuning/tune.ts";
