// The engine's messages, as the interface says them.

import { firstCause, InputError, messageOf } from "../engine/base/errors.ts";
import { mention, wordSettings } from "../engine/base/mentions.ts";
import { fieldOfSetting } from "../engine/base/settings.ts";
import { importSettings } from "../engine/import/settings.ts";
import { predictSettings } from "../engine/prediction/settings.ts";
import { rolloutSettings } from "../engine/rollout/settings.ts";
import { simulateSettings } from "../engine/simulation/settings.ts";
import { trainSettings } from "../engine/training/settings.ts";
import { tuneSettings } from "../engine/tuning/settings.ts";

/** The label of each setting's field, by its key. Of two settings with one key, the later counts. */
const LABELS = new Map(
  [
    ...[simulateSettings, predictSettings, trainSettings, importSettings, tuneSettings, rolloutSettings].flatMap(
      ({ shape }) => Object.entries(shape).map(([key, schema]) => [key, fieldOfSetting(schema).title]),
    ),
    ["externalForce", "External force"],
    ["from", "Start from"],
  ].map(([key, label]) => [key, `“${label}”`]),
);

/** The warnings that format version 1 stored name these three settings by their flags. */
const STORED_FLAGS = { "--external-force": "externalForce", "--dt": "dt", "--types": "types" };

export function inInterfaceTerms(text: string): string {
  const keyed = Object.entries(STORED_FLAGS).reduce(
    (rest, [flag, key]) => rest.replaceAll(` ${flag}`, ` ${mention(key)}`),
    text,
  );
  return wordSettings(keyed, LABELS);
}

export function explain(thrown: unknown): string {
  const error = firstCause(thrown);
  return error instanceof InputError
    ? error.worded(inInterfaceTerms)
    : `Something went wrong inside the engine: ${messageOf(error)}`;
}
