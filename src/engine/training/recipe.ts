// From the settings that were given, and the data, to a whole recipe and the network that it trains.

import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { mention } from "../base/mentions.ts";
import { DEFAULT_ARCHITECTURE, TRAINABLE } from "../models/architectures.ts";
import type { TrainingData } from "../models/common/architecture.ts";
import { quadraticMean } from "../models/common/flow-metadata.ts";
import { flowAsTrained } from "../models/common/spec.ts";
import type { TrainableSpec } from "../models/model.ts";
import type { Recipe } from "../models/training-record.ts";
import type { trainSettings } from "./settings.ts";

export type TrainSettings = Omit<z.output<typeof trainSettings>, "resume" | "overwrite">;

/** What decides the defaults. */
export interface RecipeInputs extends TrainingData {
  /** The spec of the model to fine-tune. */
  base?: TrainableSpec;
}

/** What is the same for every architecture. */
const PRESETS = {
  standard: { optimiser: "soap", adamRate: 1e-3, steps: 20_000, rateFall: 40, pushforward: 0, windows: 10 },
  paper: { optimiser: "adamw", adamRate: 5e-4, steps: 500_000, rateFall: 1e5, pushforward: 3, windows: 50 },
} as const;
const SOAP_RATE = 3e-3;
const FINE_TUNING_RATE = { adamw: 2e-4, soap: 6e-4 };

const noiseOf = (spacings: number, dx: number) => Number((dx * spacings).toPrecision(3));

function refuseContradictions(given: TrainSettings, { flow, base }: RecipeInputs): void {
  const refuse = (problem: string, remedy: string) => new InputError(undefined, problem, remedy);
  if ((given.force ?? "keep") !== "keep" && !flow.force) {
    throw refuse(
      `\`force\` ${given.force} subtracts the external force, and the data has none.`,
      "Use `force` keep, or state the force with `externalForce`.",
    );
  }
  if (given.alpha === undefined && (given.loops || given.beta))
    throw refuse("loops and beta do nothing without alpha.", "Give `alpha` too; the paper tried 0.015.");
  const fixed = { model: base?.architecture, layers: base?.layers, width: base?.width };
  for (const key of ["model", "layers", "width"] as const) {
    if (base && (given[key] ?? fixed[key]) !== fixed[key]) {
      throw refuse(`${mention(key)} is ${given[key]}, but the model to fine-tune has ${fixed[key]}.`, "Leave it out.");
    }
  }
}

function refuseLongUnrolling(model: Recipe["model"], pushforward: number): void {
  const { label, unrolling } = TRAINABLE[model];
  const most = unrolling.choices.length - 1;
  if (pushforward <= most) return;
  throw new InputError(
    undefined,
    `\`pushforward\` is ${pushforward}, and a training of the model ${label} unrolls at most ${most} steps.`,
    `Give a number from 0 to ${most}.`,
  );
}

export function resolveRecipe(given: TrainSettings, data: RecipeInputs): Recipe {
  refuseContradictions(given, data);
  const { flow, base } = data;
  const { preset = "standard", model = base?.architecture ?? DEFAULT_ARCHITECTURE, minutes } = given;
  const defaults = {
    ...PRESETS[preset],
    ...TRAINABLE[model].sizes[preset],
    ...TRAINABLE[model].defaults(preset, data),
  };
  const { optimiser = defaults.optimiser, pushforward = defaults.pushforward } = given;
  refuseLongUnrolling(model, pushforward);
  if (given.viscosity && !TRAINABLE[model].isGuided) {
    throw new InputError(
      undefined,
      `\`viscosity\` is that of a guide, and the model ${TRAINABLE[model].label} has none.`,
      "Leave it out, or train a guided model.",
    );
  }
  const steps = given.steps ?? (minutes === undefined ? defaults.steps : undefined);
  const rate = optimiser === "soap" ? SOAP_RATE : defaults.adamRate;
  // A window costs as much as five steps, so a short training gets fewer.
  const affordable = Math.ceil(Math.min((steps ?? Infinity) / 100, 4 * (minutes ?? Infinity)));
  const relaxation =
    given.alpha === undefined
      ? base?.relaxation
      : { alpha: given.alpha, loops: given.loops ?? 1, beta: given.beta ?? 0 };
  return {
    preset,
    model,
    layers: given.layers ?? base?.layers ?? defaults.layers,
    width: given.width ?? base?.width ?? defaults.width,
    steps,
    minutes,
    force: given.force ?? base?.force ?? (flow.force ? "smooth" : "keep"),
    noise: given.noise ?? base?.noiseStd ?? noiseOf(defaults.noise, flow.dx),
    speedNoise: given.speedNoise ?? 0,
    viscosity: given.viscosity ?? base?.viscosity ?? 0,
    optimiser,
    schedule: given.schedule ?? (optimiser === "soap" && given.rateFall === undefined ? "linear" : "exponential"),
    rate: given.rate ?? (base ? FINE_TUNING_RATE[optimiser] : rate),
    rateFall: given.rateFall ?? defaults.rateFall,
    pushforward,
    validationWindows: given.validationWindows ?? Math.min(defaults.windows, affordable),
    ...(relaxation ?? { alpha: 0, loops: 0, beta: 0 }),
    seed: given.seed ?? 0,
  };
}

export function specFor(recipe: Recipe, data: RecipeInputs): TrainableSpec {
  const { flow, base } = data;
  const { model: architecture, layers, width, force, alpha, loops, beta } = recipe;
  const { dx, frameTime, radius, velocity, acceleration } = base ? flowAsTrained(base, flow) : flow;
  const { inputs, isotropicNorm } = base ?? TRAINABLE[architecture].inputs(data);
  return {
    architecture,
    layers,
    width,
    dim: flow.domain.dim,
    history: base?.history ?? 6,
    inputs,
    velocityAggregate: base?.velocityAggregate ?? "avg",
    isotropicNorm,
    noiseStd: recipe.noise,
    force,
    // A model that has learned with one smoothing keeps it.
    forceSigma:
      force !== "smooth" ? undefined : base?.force === "smooth" ? base.forceSigma : quadraticMean(velocity.std),
    viscosity: recipe.viscosity || undefined,
    trainedOn: flow.case,
    scale: { dx, frameTime, radius, velocity, acceleration },
    relaxation: alpha !== 0 && loops > 0 ? { alpha, loops, beta } : undefined,
  };
}

/** The settings in which a saved training differs from one that is planned. */
export function differences(planned: Recipe, saved: Recipe): (keyof Recipe)[] {
  return (Object.keys(planned) as (keyof Recipe)[]).filter((key) => planned[key] !== saved[key]);
}
