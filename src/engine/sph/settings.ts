import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { setting } from "../base/settings.ts";
import { METHOD_NAMES, METHODS, methodField, NO_RELAXATION, type Relaxation } from "./relaxation.ts";

export const strength = z.number().min(0);
export const loopCount = z.int().min(0).max(1000);

const methodHelp = METHOD_NAMES.map((name) => `${name}: ${METHODS[name].summary}`).join("; ");

export const relaxationSettings = z.strictObject({
  alpha: setting(strength.optional(), "Strength α", "the push of a loop, typically 0.005 to 0.05"),
  loops: setting(loopCount.optional(), "Loops l", "loops after each step, typically 1 to 5", "1 when α is given"),
  beta: setting(strength.default(0), "Viscosity β", "the viscous term, typically 0 to 1"),
  method: setting(z.enum(METHOD_NAMES).optional(), "Relaxation method", methodHelp, "paper"),
});

/** Settings that do nothing all become `NO_RELAXATION`. */
export function relaxationFrom({ alpha, loops, beta, method }: z.output<typeof relaxationSettings>): Relaxation {
  if (alpha === undefined && loops !== 0 && (loops !== undefined || beta > 0)) {
    throw new InputError(
      undefined,
      "loops and beta do nothing without alpha.",
      "Give `alpha` too; 0.02 is a common start.",
    );
  }
  return alpha && loops !== 0 ? { alpha, loops: loops ?? 1, beta, ...methodField(method) } : NO_RELAXATION;
}

export const guideSchema = z.object({
  lead: z.number().min(-1).max(1),
  swell: z.number().min(0).max(1),
  fullest: z.number().positive(),
  fullestIfFast: z.number().min(1).optional(),
  shrink: z.number().min(0).max(1).optional(),
  restore: z.number().min(0).max(1).optional(),
  calm: z.number().min(0).max(1).optional(),
  isSurfaceByDistance: z.boolean().optional(),
  leavesWalls: z.boolean().optional(),
  isViscous: z.boolean().optional(),
  shrinkIfThick: z.number().min(0).max(1).optional(),
});
