// A scene as a run stores it.
import { z } from "zod";
import type { Scene } from "../../scene/scene.ts";
import { caseSchema, shapeSchema } from "./schema.ts";

const vector = z.array(z.number()).min(2).max(3);
const direction = { axis: z.int().min(0).max(2), sign: z.number() };
const name = z.string();

export const sceneSchema = z.object({
  units: caseSchema.shape.units,
  isInferred: z.boolean(),
  axes: z.array(name),
  up: z.object(direction),
  origin: vector,
  size: vector,
  frameOrigin: vector,
  density: z.number().positive(),
  viscosity: z.number().optional(),
  acceleration: z
    .discriminatedUnion("kind", [
      z.object({ kind: z.literal("constant"), value: vector }),
      z.object({ kind: z.literal("step"), axis: direction.axis, threshold: z.number(), below: vector, above: vector }),
      z.object({ kind: z.literal("formula"), components: z.array(z.string()) }),
    ])
    .optional(),
  motion: caseSchema.shape.motion,
  absorb: caseSchema.shape.absorb,
  sides: z.array(z.array(name).length(2)),
  bodies: z.array(
    z.union([
      z.object({ name, shape: shapeSchema }),
      z.object({ name, side: z.object({ ...direction, at: z.number(), speed: z.number().optional() }) }),
    ]),
  ),
  container: shapeSchema.optional(),
  liquid: z.array(shapeSchema).optional(),
  hasFreeSurface: z.boolean(),
  particleBodies: z.array(z.object({ name, isWall: z.boolean() })).optional(),
  startTime: z.number().optional(),
  frameUnit: caseSchema.shape.units,
  gauges: z.record(name, z.string()),
  parameters: caseSchema.shape.parameters,
}) satisfies z.ZodType<Scene>;
