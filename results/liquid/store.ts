// Writes `liquid` and `untrained` into resources/models.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../src/engine/base/version.ts";
import { MODEL_FILES, tensorEntries } from "../../src/engine/formats/model/folder.ts";
import { SAVED_SETTING_FILE, savedSettingManifest } from "../../src/engine/formats/model/saved-setting.ts";
import { safetensorsBytes } from "../../src/engine/formats/safetensors/safetensors.ts";
import { jsonText } from "../../src/engine/storage/documents.ts";
import { bundledModel } from "../../src/engine/storage/examples.ts";
import { FORMAT_VERSION } from "../../src/engine/storage/manifest.ts";
import { modelOf, RELAXATION } from "./network.ts";

export function storeModels(state: number[]): void {
  for (const [name, model] of Object.entries({ liquid: modelOf(state), untrained: modelOf() })) {
    const folder = bundledModel(name);
    const { architecture, width, guide, gate, speedGate, isMoulded, isGuardInelastic } = model.spec;
    const spec = { architecture, width, guide, gate, speedGate, isMoulded, isGuardInelastic };
    const manifest = {
      formatVersion: FORMAT_VERSION,
      kind: "model",
      version: VERSION,
      spec,
      files: [MODEL_FILES.weights],
    };
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, MODEL_FILES.manifest), jsonText(manifest));
    writeFileSync(
      join(folder, MODEL_FILES.weights),
      safetensorsBytes({ arrays: new Map(tensorEntries(model)), metadata: {} }),
    );
    writeFileSync(
      join(folder, SAVED_SETTING_FILE),
      jsonText(
        savedSettingManifest({
          relaxation: RELAXATION,
          curvedWallLoops: 2,
          thickLiquid: { alpha: 0.03, loops: 3, beta: 0, method: "accelerated" },
          dataset: "dam breaks and sloshing",
        }),
      ),
    );
  }
}
