import { tidy } from "../../base/units.ts";
import { networkName } from "../../models/architectures.ts";
import type { Model, ModelSpec } from "../../models/model.ts";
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
  /** The lowest and highest ν that its training data states. `viscosity` is the one that its guide has. */
  statedViscosity?: number[];
  /** The record of the training, for a model that `train` wrote. */
  training?: TrainingRecord;
  /** The setting that is saved in its folder. */
  saved?: SavedSetting;
  warnings?: string[];
}

function statedViscosity({ spec: { scale }, training }: Model): number[] | undefined {
  return scale && training?.range?.viscosity?.map((diffusion) => tidy((diffusion * scale.dx ** 2) / scale.frameTime));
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
    statedViscosity: statedViscosity(model),
    training: model.training,
    ...saved,
  };
}
