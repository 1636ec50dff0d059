import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { DEFAULT_ARCHITECTURE, RECOMMENDED, TRAINABLE, TRAINABLE_NAMES } from "../models/architectures.ts";
import { trainFields } from "./fields.ts";

const sizes = TRAINABLE_NAMES.map((name) => {
  const { standard } = TRAINABLE[name].sizes;
  return `${name} has ${standard.layers} layers of width ${standard.width}`;
});

export const trainSettings = z.strictObject({
  model: setting(
    z.enum(TRAINABLE_NAMES).optional(),
    "Network",
    `the network, of which ${RECOMMENDED} is the one to use; ${sizes.join(", ")}`,
    DEFAULT_ARCHITECTURE,
  ),
  ...trainFields,
  resume: setting(
    z.boolean().default(false),
    "Resume",
    "go on with the training in the output folder, with its settings; a new budget extends it",
  ),
  overwrite,
});
