import { networkName } from "../../models/architectures.ts";
import type { ModelSpec } from "../../models/model.ts";
import { parameterCount } from "../../models/parameters.ts";
import type { TrainingRecord } from "../../models/training-record.ts";
import { openModel } from "./open.ts";
import { type SavedSetting, savedFacts } from "./saved-setting.ts";

export interface ModelInfo extends ModelSpec {
  kind: "model";
  path: string;
  /** Its name, such as GNS-5-64. */
  network: string;
  /** The number of weights. */
  parameters: number;
  /** The record of the training, for a model that `train` wrote. */
  training?: TrainingRecord;
  /** The setting that is saved in its folder. */
  saved?: SavedSetting;
  warnings?: string[];
}

export async function modelInfo(path: string): Promise<ModelInfo> {
  const model = await openModel(path);
  const { isDamaged: _, ...saved } = savedFacts(model);
  return {
    kind: "model",
    path: model.path,
    ...model.spec,
    network: networkName(model.spec),
    parameters: parameterCount(model.spec),
    training: model.training,
    ...saved,
  };
}
