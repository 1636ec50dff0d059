// The relaxation that was tuned for a model, in relaxation.json inside its folder.

import { accessSync, constants, copyFileSync } from "node:fs";
import { join, sep } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/text.ts";
import { VERSION } from "../../base/version.ts";
import type { Model } from "../../models/model.ts";
import { meshesOf, type Scene } from "../../scene/scene.ts";
import { isThick } from "../../scene/viscosity.ts";
import { isSameSetting, relaxationSchema } from "../../sph/relaxation.ts";
import { loopCount, strength } from "../../sph/settings.ts";
import { RESOURCES } from "../../storage/examples.ts";
import { exists, writing } from "../../storage/files.ts";
import { FORMAT_VERSION, manifestFields, readManifest } from "../../storage/manifest.ts";
import { writeJsonAtomically } from "../../storage/staging.ts";

export const SAVED_SETTING_FILE = "relaxation.json";

const checkedRelaxation = z.strictObject({
  ...relaxationSchema.shape,
  alpha: strength,
  loops: loopCount,
  beta: strength,
});

const oneSettingSchema = z.object({
  relaxation: checkedRelaxation,
  /** The name of the data that it was tuned on. */
  dataset: z.string(),
  /** Absent unless the tuning switched the guard at walls on or off. */
  guard: z.boolean().optional(),
  /** The loops of a prediction with a container or a mesh, where particles crowd in the corners of the walls' steps. */
  curvedWallLoops: loopCount.optional(),
  /** The relaxation of a thick liquid, and of a viscous flow without a free surface, whose shear would clump the particles. */
  thickLiquid: checkedRelaxation.optional(),
  /** That of the model at the time. More training changes it. */
  fingerprint: z.string().optional(),
});
export const savedSettingSchema = oneSettingSchema.extend({
  /** The settings that it has replaced, the latest first. */
  replaced: z.array(oneSettingSchema).optional(),
});
export type SavedSetting = z.output<typeof savedSettingSchema>;

/** The setting as a prediction of this scene uses it. */
export function settingIn(scene: Scene, dx: number, saved: SavedSetting | undefined): SavedSetting | undefined {
  if (saved?.thickLiquid && isThick(scene, dx)) return { ...saved, relaxation: saved.thickLiquid };
  const loops = scene.container || meshesOf(scene).length > 0 ? saved?.curvedWallLoops : undefined;
  return saved && loops !== undefined ? { ...saved, relaxation: { ...saved.relaxation, loops } } : saved;
}

/** `setting` in the place of `old`, which it keeps with all that that had replaced. Each is kept once. */
export function replacing(old: SavedSetting | undefined, setting: SavedSetting): SavedSetting {
  if (!old) return setting;
  const { replaced: earlier = [], ...last } = old;
  const replaced = [last, ...earlier].filter((other) => !isSameSetting(other, setting));
  return { ...setting, ...(replaced.length > 0 && { replaced }) };
}

/** The setting that `saved` replaced `back` savings ago, in its place again. `path` is the model's. */
export function restored(path: string, saved: SavedSetting | undefined, back = 1): SavedSetting {
  const { replaced = [] } = saved ?? {};
  if (back <= replaced.length) return replacing(saved, replaced[back - 1]);
  throw new InputError(
    path,
    `This model keeps ${replaced.length > 0 ? `only ${counted(replaced.length, "replaced setting")}` : "no replaced setting"}.`,
    "neural-sph info lists its settings.",
  );
}

export function readSavedSetting({ path }: Pick<Model, "path">): SavedSetting | undefined {
  const file = join(path, SAVED_SETTING_FILE);
  if (!exists(file)) return undefined;
  const schema = savedSettingSchema.extend({ formatVersion: manifestFields.formatVersion });
  const { formatVersion: _, ...setting } = readManifest(file, schema);
  return setting;
}

/** The model's saved setting. Refuses a model that has none. */
export function requireSavedSetting(model: Model): SavedSetting {
  const saved = readSavedSetting(model);
  if (saved) return saved;
  throw new InputError(
    model.path,
    `No setting is saved with this model: it has no ${SAVED_SETTING_FILE}.`,
    "Tune it with `save` first, or give `alpha` and `loops`.",
  );
}

export function savedSettingWarnings(model: Model, { fingerprint }: SavedSetting): string[] {
  return (fingerprint ?? model.fingerprint) === model.fingerprint
    ? []
    : ["The model's weights have changed since its saved setting was tuned. Tune it again."];
}

/** Refuses a model that cannot store a setting, so that a tuning fails before it starts and not after. */
export function refuseUnsavable({ path }: Model): void {
  if (path.startsWith(RESOURCES + sep)) {
    throw new InputError(
      path,
      "This model comes with Neural SPH, so nothing is saved with it.",
      "Copy its folder, and tune the copy.",
    );
  }
  writing(path, () => accessSync(path, constants.W_OK));
}

export function savedSettingManifest(setting: SavedSetting): object {
  return { formatVersion: FORMAT_VERSION, kind: "relaxation", version: VERSION, ...setting };
}

export function writeSavedSetting(model: Model, setting: SavedSetting): void {
  refuseUnsavable(model);
  writeJsonAtomically(model.path, SAVED_SETTING_FILE, savedSettingManifest(setting));
}

/** A damaged file of the old setting is kept under another name. */
export function saveSetting(model: Model, setting: Omit<SavedSetting, "fingerprint">): void {
  refuseUnsavable(model);
  const { saved, isDamaged } = savedFacts(model);
  const file = join(model.path, SAVED_SETTING_FILE);
  if (isDamaged) writing(file, () => copyFileSync(file, `${file}.damaged`));
  writeSavedSetting(model, replacing(saved, { ...setting, fingerprint: model.fingerprint }));
}

/** The model still runs if its saved setting is damaged, so that is only a warning here. */
export function savedFacts(model: Model): { saved?: SavedSetting; warnings?: string[]; isDamaged?: true } {
  try {
    const saved = readSavedSetting(model);
    return saved ? { saved, warnings: savedSettingWarnings(model, saved) } : {};
  } catch (error) {
    if (error instanceof InputError) return { warnings: [error.message], isDamaged: true };
    throw error;
  }
}
