import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { LENGTH_UNIT_NAMES } from "../base/units.ts";
import { WRITER_NAMES, WRITERS } from "../formats/writers.ts";
import { windowSettings } from "../rollout/settings.ts";
import { FRAMES_OF_REFERENCE } from "../scene/laboratory.ts";

const FORMATS = WRITER_NAMES.map((name) => `${name}: ${WRITERS[name].label}`).join("; ");

export const exportSettings = z.strictObject({
  format: setting(z.enum(WRITER_NAMES).default("vtp"), "Format", FORMATS),
  trajectories: windowSettings.trajectories,
  reference: setting(
    z.boolean().default(false),
    "Reference",
    "write the solver's frames instead of the predicted ones",
  ),
  lengthUnit: setting(
    z.enum(LENGTH_UNIT_NAMES).optional(),
    "Unit of length",
    "the unit of the coordinates, for a case with units",
    "the case's",
  ),
  frame: setting(
    z.enum(FRAMES_OF_REFERENCE).default("tank"),
    "Frame of reference",
    "whether a moving tank is written in its own frame, or as the laboratory sees it",
  ),
  surface: setting(
    z.boolean().default(false),
    "Surface",
    "write the liquid's surface as closed triangles, with the tank and the bodies beside it, instead of the particles",
  ),
  overwrite,
});

/** The format of `exportModel`, which the command `export` also offers. */
export const MODEL_FORMAT = "lagrangebench";

export const exportCommandSettings = exportSettings.extend({
  format: setting(
    z.enum([...WRITER_NAMES, MODEL_FORMAT]).default("vtp"),
    "Format",
    `${FORMATS}; ${MODEL_FORMAT}: a GNS or an SEGNN as a checkpoint for the authors' code`,
  ),
});
