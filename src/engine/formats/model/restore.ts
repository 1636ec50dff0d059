import { z } from "zod";
import { parseSettings } from "../../base/parsing.ts";
import { count, setting } from "../../base/settings.ts";
import type { Model } from "../../models/model.ts";
import { type ModelInfo, modelInfo } from "./info.ts";
import { modelFrom } from "./open.ts";
import { readSavedSetting, restored, writeSavedSetting } from "./saved-setting.ts";

export const restoreSettings = z.strictObject({
  back: setting(count.default(1), "Back", "which of the replaced settings to restore, counted from the latest"),
});

export interface RestoreOptions extends z.input<typeof restoreSettings> {
  model: Model | string;
}

/** Makes a replaced setting the model's again. The one that gives way is kept in its turn. */
export async function restoreSetting({ model: given, ...rest }: RestoreOptions): Promise<ModelInfo> {
  const { back } = parseSettings(restoreSettings, rest);
  const model = await modelFrom(given);
  writeSavedSetting(model, restored(model.path, readSavedSetting(model), back));
  return modelInfo(model.path);
}
