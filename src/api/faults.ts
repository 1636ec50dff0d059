// The engine's messages, as the interface says them.

import { firstCause, InputError, messageOf } from "../engine/base/errors.ts";
import { wordSettings } from "../engine/base/mentions.ts";
import { fieldOfSetting } from "../engine/base/settings.ts";
import { importSettings } from "../engine/import/settings.ts";
import { predictSettings } from "../engine/prediction/settings.ts";
import { rolloutSettings } from "../engine/rollout/settings.ts";
import { simulateSettings } from "../engine/simulation/settings.ts";
import { withSettingKeys } from "../engine/storage/migrations.ts";
import { sweepSettings } from "../engine/sweep/settings.ts";
import { trainSettings } from "../engine/training/settings.ts";
import { tuneSettings } from "../engine/tuning/settings.ts";

/** The label of each setting's field, by its key. Of two settings with one key, the later counts. */
const LABELS = new Map(
  [
    ...[
      sweepSettings,
      simulateSettings,
      predictSettings,
      trainSettings,
      importSettings,
      tuneSettings,
      rolloutSettings,
    ].flatMap(({ shape }) => Object.entries(shape).map(([key, schema]) => [key, fieldOfSetting(schema).title])),
    ["externalForce", "External force"],
    ["vary", "Values"],
    ["from", "Start from"],
  ].map(([key, label]) => [key, `“${label}”`]),
);

export function inInterfaceTerms(text: string): string {
  return wordSettings(withSettingKeys(text), LABELS);
}

export function explain(thrown: unknown): string {
  const error = firstCause(thrown);
  return error instanceof InputError
    ? error.worded(inInterfaceTerms)
    : `Something went wrong inside the engine: ${messageOf(error)}`;
}
