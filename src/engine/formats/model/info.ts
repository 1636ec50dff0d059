import { InputError } from "../../base/errors.ts";
import { networkName } from "../../models/architectures.ts";
import type { Model, ModelSpec } from "../../models/model.ts";
import { parameterCount } from "../../models/parameters.ts";
import type { TrainingRecord } from "../../models/training-record.ts";
import { openModel } from "./open.ts";
import { readSavedSetting, type SavedSetting, savedSettingWarnings } from "./saved-setting.ts";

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
    network: networkName(model.spec),
    parameters: parameterCount(model.spec),
    training: model.training,
    ...savedFacts(model),
  };
}
