import type { DatasetOptions } from "../formats/dataset/dataset.ts";
import { type DatasetInfo, datasetInfo } from "../formats/dataset/info.ts";
import { type GeometryInfo, geometryInfo } from "../formats/geometry/info.ts";
import { geometryExtension } from "../formats/geometry/names.ts";
import { type ModelInfo, modelInfo } from "../formats/model/info.ts";
import { openRun, type Run } from "../rollout/run.ts";
import { statOf } from "../storage/files.ts";
import { openStudy, type Study } from "../study/manifest.ts";
import { openSweep, type Sweep } from "../sweep/manifest.ts";
import { openTuning, type Tuning } from "../tuning/manifest.ts";
import { identify } from "./kinds.ts";

export type Info = DatasetInfo | ModelInfo | Run | Tuning | Study | Sweep | GeometryInfo;

/** The key facts of a dataset, a model, a run, a tuning, a study, a sweep or a geometry file. */
export async function info(path: string, options: DatasetOptions = {}): Promise<Info> {
  if (typeof path === "string" && geometryExtension(path) && !statOf(path)?.isDirectory()) return geometryInfo(path);
  const { folder, kind } = identify(path);
  return {
    dataset: datasetInfo,
    model: modelInfo,
    run: openRun,
    tuning: openTuning,
    study: openStudy,
    sweep: openSweep,
  }[kind](folder, options);
}
