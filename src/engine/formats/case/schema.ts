// The fields of a case, once their numbers are plain. docs/cases.md describes them. It runs in a browser.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { flag } from "../../base/fields.ts";
import { LENGTH_UNIT_NAMES } from "../../base/units.ts";
import type { Motion } from "../../scene/motion.ts";
import type { Shape } from "../../scene/shapes.ts";
import { AXES } from "../../space/formula.ts";
import { GEOMETRY_ID } from "../geometry/names.ts";

export const REMEDY = "Correct it; docs/cases.md lists the fields.";
export const caseFault = (path: string, problem: string) => new InputError(path, problem, REMEDY);

/** Nothing in a case is nested deeper than this. */
export const DEEPEST = 7;

const positive = z.number().positive();
const amount = z.number().min(0).default(0);
const point = z.array(z.number()).min(2).max(3);
const frames = z.int().min(3).max(10_000_000);
const trajectories = z.int().min(1).max(10_000);
const text = z.preprocess(
  (value) => (Array.isArray(value) || typeof value === "number" ? String(value) : value),
  z.string().max(200),
);
const word = <S extends z.ZodType>(choices: S) => z.preprocess((value) => String(value).trim().toLowerCase(), choices);

export const unitsField = word(z.enum(LENGTH_UNIT_NAMES)).optional();

const numbers = z.array(z.number());
const signal = z.union([
  z.object({ formula: z.string() }),
  z.object({ table: z.string(), times: numbers.min(2), values: numbers.min(2) }),
  z.object({ table: z.string(), start: z.number(), step: positive, coefficients: numbers.min(4) }),
]);

/** A motion once it is plain. case-motion.ts has what is written. */
const motionSchema = z.object({
  move: z.array(signal).optional(),
  acceleration: z.array(signal).optional(),
  withGravity: z.boolean().optional(),
  turn: signal.optional(),
  about: point,
  axis: point,
}) satisfies z.ZodType<Motion>;

/** `at` moves the whole shape. */
export const shapeSchema = z.strictObject({
  name: text.optional(),
  from: point.optional(),
  to: point.optional(),
  centre: point.optional(),
  radius: positive.optional(),
  points: z.array(point.length(2)).min(3).max(200).optional(),
  z: point.length(2).optional(),
  at: point.optional(),
  motion: motionSchema.optional(),
  mesh: z
    .object({
      file: z.string(),
      id: z.string().regex(GEOMETRY_ID),
      columns: z.array(numbers.length(3)).length(3),
      cut: z.object({ axis: z.int().min(0).max(2), at: z.number() }).optional(),
    })
    .optional(),
  plugged: z.boolean().optional(),
  fill: z.object({ volume: z.number(), keepsLevel: z.boolean().optional(), seed: point.optional() }).optional(),
});

/** A new field must be optional and come last, because the JSON of a case names the trajectories of an unfinished dataset. */
export const caseSchema = z.strictObject({
  title: text.optional(),
  name: text.default("CUSTOM"),
  size: z.array(positive).min(2).max(3),
  walls: z.array(word(z.enum(AXES))).default([]),
  lid: z.number().default(0),
  margin: amount,
  fluid: z.array(shapeSchema).max(100).optional(),
  obstacles: z.array(shapeSchema).max(100).default([]),
  dx: positive,
  dt: positive.optional(),
  frameTime: positive.optional(),
  speed: positive.default(1),
  viscosity: z.number().min(0),
  artificialViscosity: amount,
  backgroundPressure: amount,
  densityEvolution: flag.default(false),
  cleanSurface: flag.optional(),
  force: text.default("none"),
  flow: z.array(text).optional(),
  duration: positive.optional(),
  spinUp: z.number().min(0).optional(),
  frames: z.array(frames).length(3).optional(),
  trajectories: trajectories.default(1),
  quick: z
    .strictObject({ dx: positive.optional(), frames: frames.optional(), trajectories: trajectories.optional() })
    .default({}),
  units: unitsField,
  up: word(z.enum(["y", "z"])).optional(),
  origin: point.optional(),
  gravity: z.number().min(0).optional(),
  density: positive.optional(),
  parameters: z.record(z.string(), z.object({ value: z.number(), dimension: point.optional() })).optional(),
  gauges: z.record(z.string(), z.string().max(200)).optional(),
  motion: motionSchema.optional(),
  absorb: point.length(2).optional(),
  container: shapeSchema.optional(),
  transportVelocity: flag.optional(),
});

/** One scene, and how to simulate it. With `units` its numbers are SI, while `flow` and `gauges` are still as they were written. */
export type Case = Omit<z.output<typeof caseSchema>, "fluid" | "obstacles" | "container"> & {
  fluid?: Shape[];
  obstacles: Shape[];
  container?: Shape;
};
