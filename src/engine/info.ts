import { InputError } from "./errors.ts";
import { type DatasetOptions, importWarnings, openDataset, openSplit } from "./formats/dataset.ts";
import { formatForce } from "./formats/force-text.ts";
import { identify } from "./formats/kinds.ts";
import { openModel } from "./formats/model.ts";
import { openRun, type Run } from "./formats/run.ts";
import { readSavedSetting, type SavedSetting, savedSettingWarnings } from "./formats/saved-setting.ts";
import { openStudy, type Study } from "./formats/study.ts";
import { openTuning, type Tuning } from "./formats/tuning.ts";
import type { Plane, Statistics } from "./models/flow.ts";
import type { Model, ModelSpec } from "./models/model.ts";
import { parameterCount } from "./models/parameters.ts";
import type { SplitName } from "./settings.ts";
import { boundsOf } from "./space/domain.ts";
import { FLUID, isWall } from "./space/particles.ts";
import type { TrainingRecord } from "./training/record.ts";

export interface DatasetInfo {
  kind: "dataset";
  path: string;
  case: string | null;
  dim: 2 | 3;
  /** In the largest trajectory. */
  particles: number;
  /** In the first trajectory. */
  types: { fluid: number; wall: number; other: number };
  dx: number;
  frameTime: number;
  radius: number;
  bounds: number[][];
  periodic: boolean[];
  /** Of a 2D flow that was imported from 3D files. */
  plane?: Plane;
  /** In the form that the `externalForce` option takes. */
  externalForce: string;
  velocity: Statistics;
  acceleration: Statistics;
  /** `frames` is that of the shortest trajectory. */
  splits: Partial<Record<SplitName, { trajectories: number; frames: number }>>;
  warnings: string[];
}

export interface ModelInfo extends ModelSpec {
  kind: "model";
  path: string;
  /** The number of weights. */
  parameters: number;
  /** Of a model that `train` wrote. */
  training?: TrainingRecord;
  /** The setting that is saved in its folder. */
  saved?: SavedSetting;
  warnings?: string[];
}

export type Info = DatasetInfo | ModelInfo | Run | Tuning | Study;

export async function datasetInfo(path: string, options: DatasetOptions): Promise<DatasetInfo> {
  const dataset = await openDataset(path, options);
  const { domain, force, case: name = null, plane, ...flow } = dataset.flow;
  const splits: DatasetInfo["splits"] = {};
  let particles = 0;
  let types: Int32Array | undefined;
  for (const split of dataset.splits) {
    using file = await openSplit(dataset, split);
    const shapes = file.shapes();
    splits[split] = {
      trajectories: shapes.length,
      frames: shapes.reduce((least, { frames }) => Math.min(least, frames), Infinity),
    };
    particles = shapes.reduce((most, shape) => Math.max(most, shape.particles), particles);
    const first = file.trajectory(shapes[0].name);
    // One frame shows that the split can be read, and not only listed.
    first.frame(0);
    types ??= first.types;
  }
  const count = (test: (type: number) => boolean) => types?.filter(test).length ?? 0;
  return {
    kind: "dataset",
    path: dataset.path,
    case: name,
    dim: domain.dim,
    particles,
    types: {
      fluid: count((type) => type === FLUID),
      wall: count(isWall),
      other: count((type) => type !== FLUID && !isWall(type)),
    },
    ...flow,
    bounds: boundsOf(domain),
    periodic: domain.periodic,
    externalForce: formatForce(force),
    plane,
    splits,
    warnings: [
      ...new Set([
        ...dataset.warnings,
        ...importWarnings(dataset.path).filter((warning) => !force || !warning.startsWith("No external force")),
      ]),
    ],
  };
}

/** The model still runs if its saved setting is damaged, so that is only a warning here. */
function savedFacts(model: Model): Pick<ModelInfo, "saved" | "warnings"> {
  try {
    const saved = readSavedSetting(model);
    return saved ? { saved, warnings: savedSettingWarnings(model, saved) } : {};
  } catch (error) {
    if (error instanceof InputError) return { warnings: [error.message] };
    throw error;
  }
}

export async function modelInfo(path: string): Promise<ModelInfo> {
  const model = await openModel(path);
  return {
    kind: "model",
    path: model.path,
    ...model.spec,
    parameters: parameterCount(model.spec),
    training: model.training,
    ...savedFacts(model),
  };
}

/** The key facts of a dataset, a model, a run, a tuning or a study. */
export async function info(path: string, options: DatasetOptions = {}): Promise<Info> {
  const { folder, kind } = identify(path);
  return { dataset: datasetInfo, model: modelInfo, run: openRun, tuning: openTuning, study: openStudy }[kind](
    folder,
    options,
  );
}
