// A model of our own: model.json, and the weights beside it in model.safetensors.

import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { VERSION } from "../../base/version.ts";
import { TRAINABLE_NAMES } from "../../models/architectures.ts";
import { GUIDE_SPEC } from "../../models/guided/guided.ts";
import { liquidSpec } from "../../models/liquid/liquid.ts";
import { fingerprintOf, type Model, type ModelSpec, type WeightedSpec } from "../../models/model.ts";
import { parameterShapes } from "../../models/parameters.ts";
import { type TrainingRecord, trainingRecordSchema } from "../../models/training-record.ts";
import { firstNonFinite } from "../../space/domain.ts";
import { relaxationSchema } from "../../sph/relaxation.ts";
import { guideSchema } from "../../sph/settings.ts";
import { FORMAT_VERSION, manifestFields, parseManifest, readManifest } from "../../storage/manifest.ts";
import { writeAtomically, writeJsonAtomically } from "../../storage/staging.ts";
import { readSafetensors, safetensorsBytes, type Tensors } from "../safetensors/safetensors.ts";

export const MODEL_FILES = {
  manifest: "model.json",
  weights: "model.safetensors",
  /** The state of the training, which only resuming needs. */
  checkpoint: "checkpoint.safetensors",
} as const;

const positive = z.number().positive();
const statistics = z.object({ mean: z.array(z.number()), std: z.array(z.number().min(0)) });

const specSchema = z
  .object({
    architecture: z.enum(TRAINABLE_NAMES),
    layers: z.int().min(0).max(1000),
    width: z.int().min(1).max(4096),
    dim: z.literal([2, 3]),
    history: z.int().min(2).max(100),
    inputs: z.object({ magnitudes: z.boolean(), bounds: z.boolean(), force: z.boolean(), types: z.boolean() }),
    velocityAggregate: z.enum(["avg", "last"]),
    isotropicNorm: z.boolean(),
    noiseStd: z.number().min(0),
    force: z.enum(["keep", "raw", "smooth"]),
    forceSigma: z.number().min(0).optional(),
    viscosity: positive.optional(),
    trainedOn: z.string().optional(),
    scale: z.object({
      dx: positive,
      frameTime: positive,
      radius: positive,
      velocity: statistics,
      acceleration: statistics,
    }),
    relaxation: relaxationSchema.extend({ loops: z.int().min(1).max(1000) }).optional(),
  })
  .refine(
    ({ dim, scale }) =>
      [scale.velocity, scale.acceleration].every(({ mean, std }) => mean.length === dim && std.length === dim),
    "its statistics need one entry for each axis",
  )
  .refine(({ scale }) => scale.radius <= LIMITS.radius * scale.dx, `its radius is over ${LIMITS.radius} dx`);

export const modelManifestSchema = z.object({
  ...manifestFields,
  kind: z.literal("model"),
  spec: specSchema,
  training: trainingRecordSchema,
});

export function modelManifest(spec: ModelSpec, training: TrainingRecord) {
  return {
    formatVersion: FORMAT_VERSION,
    kind: "model",
    version: VERSION,
    spec,
    training,
    files: [MODEL_FILES.weights],
  };
}

/** The weights as the entries of a safetensors file, with `prefix` before each name. */
export function tensorEntries({ spec, parameters }: WeightedSpec, prefix = "") {
  const shapes = parameterShapes(spec);
  return [...parameters].map(([name, values]) => [prefix + name, { shape: shapes.get(name) ?? [], values }] as const);
}

/** The reverse of `tensorEntries`. `path` names the file in messages. */
export function parametersIn(
  path: string,
  { arrays }: Tensors,
  spec: ModelSpec,
  prefix = "",
): Map<string, Float32Array> {
  const disagree = (problem: string) =>
    new InputError(
      path,
      `These weights do not match ${MODEL_FILES.manifest}: ${problem}.`,
      "Use the two files of one and the same training.",
    );
  const shapes = parameterShapes(spec);
  const stray = [...arrays.keys()].find((name) => name.startsWith(prefix) && !shapes.has(name.slice(prefix.length)));
  if (stray !== undefined) throw disagree(`${stray} has no place in that network`);
  return new Map(
    [...shapes].map(([name, shape]) => {
      const array = arrays.get(prefix + name);
      if (!array) throw disagree(`${name} is missing`);
      if (array.shape.join() !== shape.join())
        throw disagree(`${name} is ${array.shape.join(" × ")}, not ${shape.join(" × ")}`);
      if (firstNonFinite(array.values) >= 0)
        throw new InputError(
          path,
          `${name} holds NaN or infinity.`,
          "Use the weights of a training that did not diverge.",
        );
      return [name, array.values];
    }),
  );
}

const guideManifestSchema = z.object({ spec: z.object({ architecture: z.literal("guide") }) });
const guideViscositySchema = z.object({ spec: z.object({ viscosity: positive.optional() }) });

const liquidKindSchema = z.object({ spec: z.object({ architecture: z.literal("liquid") }) });
const liquidManifestSchema = z.object({
  ...manifestFields,
  spec: z.object({
    width: z.int().min(0).max(256).multipleOf(4),
    guide: guideSchema,
    gate: positive,
    speedGate: positive.optional(),
    isMoulded: z.boolean().optional(),
    isGuardInelastic: z.boolean().optional(),
    deepest: positive.optional(),
  }),
});

function readModelManifest(folder: string): { spec: ModelSpec; training?: TrainingRecord } {
  const path = join(folder, MODEL_FILES.manifest);
  const json = readManifest(path, z.unknown());
  if (liquidKindSchema.safeParse(json).success)
    return { spec: liquidSpec(parseManifest(path, json, liquidManifestSchema).spec) };
  return guideManifestSchema.safeParse(json).success
    ? { spec: { ...GUIDE_SPEC, ...parseManifest(path, json, guideViscositySchema).spec } }
    : parseManifest(path, json, modelManifestSchema);
}

export function readModelFolder(folder: string): Model {
  const { spec, training } = readModelManifest(folder);
  const path = join(folder, MODEL_FILES.weights);
  const parameters = parametersIn(path, readSafetensors(path, LIMITS.largeFileBytes), spec);
  return { path: folder, spec, parameters, fingerprint: fingerprintOf({ spec, parameters }), training };
}

/** Each file is replaced in one step, and the manifest last. */
export function writeModelFolder(folder: string, model: WeightedSpec, training: TrainingRecord): void {
  writeAtomically(
    folder,
    MODEL_FILES.weights,
    safetensorsBytes({ arrays: new Map(tensorEntries(model)), metadata: {} }),
    { flush: true },
  );
  writeJsonAtomically(folder, MODEL_FILES.manifest, modelManifest(model.spec, training));
}
