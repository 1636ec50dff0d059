import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { executor } from "../cluster/settings.ts";
import { DEFAULT_ARCHITECTURE, TRAINABLE_NAMES } from "../models/architectures.ts";
import { studyFields } from "./fields.ts";

export const studySettings = z.strictObject({
  models: setting(
    z.array(z.enum(TRAINABLE_NAMES)).min(1).default([DEFAULT_ARCHITECTURE]),
    "Networks",
    `the networks to study, of ${TRAINABLE_NAMES.join(", ")}`,
  ),
  ...studyFields,
  executor,
  overwrite,
});
