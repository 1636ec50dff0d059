// LagrangeBench's metadata.json.
import { z } from "zod";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Flow } from "../models/flow.ts";
import { fieldOf, flag, isRecord, numeric, parseFields, readJson } from "./documents.ts";

const REMEDY = "Correct it; docs/formats.md lists the fields.";

const positive = numeric(z.number().positive());
const numbers = z.array(numeric(z.number()));
const deviations = z.array(numeric(z.number().min(0)));

const schema = z.object({
  case: z.string().optional(),
  dim: numeric(z.literal([2, 3])),
  dx: positive,
  dt: positive,
  write_every: positive,
  bounds: z.array(numbers.length(2)),
  periodic_boundary_conditions: z.array(flag).min(1),
  default_connectivity_radius: positive,
  vel_mean: numbers,
  vel_std: deviations,
  acc_mean: numbers,
  acc_std: deviations,
  g_ext_magnitude: numeric(z.number()).optional(),
});

export interface Metadata {
  flow: Flow;
  /** `g_ext_magnitude`, or 0. Reverse Poiseuille flow is forced although it says 0. */
  forceMagnitude: number;
}

export function readMetadata(path: string): Metadata {
  const refuse = (problem: string, remedy = REMEDY) => new InputError(path, problem, remedy);
  const json = readJson(path);
  if (!isRecord(json)) throw refuse("This file does not hold a JSON object.");
  const given = Object.fromEntries(Object.keys(schema.shape).map((name) => [name, fieldOf(json, name)]));
  const fields = parseFields(path, schema, given, REMEDY);
  const { dim, dx, bounds, default_connectivity_radius: radius } = fields;

  for (const name of ["bounds", "vel_mean", "vel_std", "acc_mean", "acc_std"] as const) {
    if (fields[name].length !== dim) throw refuse(`${name} has ${fields[name].length} entries, but dim is ${dim}.`);
  }
  if (bounds.some(([lower, upper]) => upper - lower < dx)) {
    throw refuse(`bounds ${JSON.stringify(bounds)} must give [lower, upper] for each axis, at least dx = ${dx} apart.`);
  }
  if (bounds.flat().some((edge) => Math.abs(edge) > LIMITS.reach * dx)) {
    throw refuse(
      `bounds lie more than ${LIMITS.reach} dx from the origin, which float32 cannot resolve.`,
      "Check dx, or shift the data to the origin.",
    );
  }
  if (radius > LIMITS.radius * dx) {
    throw refuse(
      `default_connectivity_radius is over the limit of ${LIMITS.radius} dx.`,
      "Check that it and dx are in the same units; 1.45 dx is usual.",
    );
  }

  // LagrangeBench wraps every axis if any flag is set.
  const periodic = fields.periodic_boundary_conditions.includes(true);
  const flow: Flow = {
    case: fields.case?.trim().toUpperCase(),
    domain: {
      dim,
      lower: bounds.map(([lower]) => lower),
      upper: bounds.map(([, upper]) => upper),
      periodic: bounds.map(() => periodic),
    },
    dx,
    frameTime: fields.dt * fields.write_every,
    radius,
    velocity: { mean: fields.vel_mean, std: fields.vel_std },
    acceleration: { mean: fields.acc_mean, std: fields.acc_std },
  };
  return { flow, forceMagnitude: fields.g_ext_magnitude ?? 0 };
}
