// LagrangeBench's metadata.json.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { fieldOf, flag, isRecord, numeric, parseFields } from "../../base/fields.ts";
import { LIMITS } from "../../base/limits.ts";
import { SPLITS, type SplitName } from "../../base/splits.ts";
import { LENGTH_UNIT_NAMES } from "../../base/units.ts";
import type { FlowMetadata } from "../../models/common/flow-metadata.ts";
import { boundsOf, domainWithin } from "../../space/domain.ts";
import { readJson } from "../../storage/documents.ts";

const REMEDY = "Correct it; docs/formats.md lists the fields.";

/** In dx. */
const USUAL_RADIUS = 1.45;

const positive = numeric(z.number().positive());
const numbers = z.array(numeric(z.number()));
const deviations = z.array(numeric(z.number().min(0)));

export const planeSchema = z.object({ axis: z.int().min(0).max(2), at: z.number() });

/** What an import has learned of a flow besides its particles. */
const importedSceneSchema = z.object({
  /** That of the dataset's lengths. Its times are then seconds, and `density` is in kg/m³. */
  units: z.enum(LENGTH_UNIT_NAMES).optional(),
  density: z.number().positive(),
  bodies: z.array(z.object({ name: z.string(), isWall: z.boolean() })),
  /** The time of each trajectory's first frame. */
  start_times: z.partialRecord(z.enum(SPLITS), z.array(z.number())),
});
export type ImportedScene = z.output<typeof importedSceneSchema>;

const schema = z.object({
  case: z.string().optional(),
  dim: numeric(z.literal([2, 3])),
  // LagrangeBench's conversions of the GNS data have no dx, and they and its Lennard-Jones set no write_every.
  dx: positive.optional(),
  dt: positive,
  write_every: positive.default(1),
  bounds: z.array(numbers.length(2)),
  periodic_boundary_conditions: z.array(flag).min(1),
  default_connectivity_radius: positive,
  vel_mean: numbers,
  vel_std: deviations,
  acc_mean: numbers,
  acc_std: deviations,
  g_ext_magnitude: numeric(z.number()).optional(),
  viscosity: numeric(z.number().min(0)).optional().catch(undefined),
  // These five are our own.
  scene: importedSceneSchema.optional().catch(undefined),
  periodic_per_axis: flag.optional(),
  external_force: z.string().optional(),
  external_forces: z.partialRecord(z.enum(SPLITS), z.array(z.string())).optional(),
  plane: planeSchema.optional(),
});

export interface Metadata {
  flow: FlowMetadata;
  /** Whether the file states dx. Otherwise `flow` has the one that is usual for its radius. */
  hasSpacing: boolean;
  /** `g_ext_magnitude`, or 0. Reverse Poiseuille flow is forced although it says 0. */
  forceMagnitude: number;
  viscosity?: number;
  scene?: ImportedScene;
  /** The force, in the form that the `externalForce` option takes. */
  forceText?: string;
  /** The force of each trajectory, where they differ. */
  forceTexts?: Partial<Record<SplitName, string[]>>;
}

export function refuseBadGeometry(
  path: string,
  { dx, bounds, radius }: { dx: number; bounds: number[][]; radius: number },
  usualRemedy: string,
): void {
  const refuse = (problem: string, remedy = usualRemedy) => new InputError(path, problem, remedy);
  if (bounds.some(([lower, upper]) => upper - lower < 0.9 * dx)) {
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
}

export function readMetadata(path: string): Metadata {
  const refuse = (problem: string) => new InputError(path, problem, REMEDY);
  const json = readJson(path);
  if (!isRecord(json)) throw refuse("This file does not hold a JSON object.");
  const given = Object.fromEntries(Object.keys(schema.shape).map((name) => [name, fieldOf(json, name)]));
  const fields = parseFields(path, schema, given, REMEDY);
  const { dim, bounds, default_connectivity_radius: radius, dx = radius / USUAL_RADIUS } = fields;

  for (const name of ["bounds", "vel_mean", "vel_std", "acc_mean", "acc_std"] as const) {
    if (fields[name].length !== dim) throw refuse(`${name} has ${fields[name].length} entries, but dim is ${dim}.`);
  }
  refuseBadGeometry(path, { dx, bounds, radius }, REMEDY);
  const flags = fields.periodic_boundary_conditions;
  if (fields.periodic_per_axis && flags.length < dim)
    throw refuse(`periodic_boundary_conditions has ${flags.length} entries, but dim is ${dim}.`);

  // LagrangeBench wraps every axis if any flag is set.
  const periodic = bounds.map((_, axis) => (fields.periodic_per_axis ? flags[axis] : flags.includes(true)));
  const flow: FlowMetadata = {
    case: fields.case?.trim().toUpperCase(),
    domain: domainWithin(bounds, periodic),
    dx,
    frameTime: fields.dt * fields.write_every,
    radius,
    velocity: { mean: fields.vel_mean, std: fields.vel_std },
    acceleration: { mean: fields.acc_mean, std: fields.acc_std },
    plane: dim === 2 ? fields.plane : undefined,
  };
  const { external_forces: forceTexts, external_force: forceText = Object.values(forceTexts ?? {}).flat()[0] } = fields;
  return {
    flow,
    hasSpacing: fields.dx !== undefined,
    forceMagnitude: fields.g_ext_magnitude ?? 0,
    forceText,
    forceTexts,
    viscosity: fields.viscosity,
    scene: fields.scene,
  };
}

/** 1.45 dx. LagrangeBench rounds it to two digits. */
export function usualRadius(dx: number, digits = 2): number {
  return Number((USUAL_RADIUS * dx).toPrecision(digits));
}

/** The fields that describe a flow's space and its statistics. */
export function flowFields({ domain, dx, radius, velocity, acceleration }: Omit<FlowMetadata, "frameTime">) {
  return {
    dim: domain.dim,
    dx,
    bounds: boundsOf(domain),
    default_connectivity_radius: radius,
    vel_mean: velocity.mean,
    vel_std: velocity.std,
    acc_mean: acceleration.mean,
    acc_std: acceleration.std,
  };
}

/** The fields that LagrangeBench's loader wants, from the frames of each trajectory of two splits. */
export function layoutFields(train: number[], test: number[], particles: number) {
  const shortest = (lengths: number[]) => lengths.reduce((least, length) => Math.min(least, length), lengths[0] ?? 0);
  return {
    sequence_length_train: shortest(train),
    num_trajs_train: train.length,
    sequence_length_test: shortest(test),
    num_trajs_test: test.length,
    num_particles_max: particles,
  };
}
