// From the settings that were given, and the data, to a whole recipe and the network that it trains.
import type { z } from "zod";
import { InputError } from "../errors.ts";
import type { Flow } from "../models/flow.ts";
import { flowAsTrained, type ModelSpec } from "../models/model.ts";
import type { trainSettings } from "../settings.ts";
import type { Recipe } from "./record.ts";

export type TrainSettings = Omit<z.output<typeof trainSettings>, "resume" | "overwrite">;

/** What decides the defaults. */
export interface Subject {
  flow: Flow;
  mixedTypes: boolean;
  /** Of the model to fine-tune. */
  base?: ModelSpec;
}

/** LagrangeBench's noise_std over the published dx of each case. */
const PUBLISHED_NOISE: Record<string, number> = {
  TGV2: 3e-4 / 0.02,
  RPF2: 3e-4 / 0.025,
  LDC2: 1e-3 / 0.02,
  DAM2: 1e-3 / 0.02,
  TGV3: 3e-4 / (Math.PI / 10),
  RPF3: 3e-4 / 0.05,
  LDC3: 3e-4 * 24,
};

function defaultNoise({ flow, mixedTypes }: Subject): number {
  const nearest = `${mixedTypes ? "LDC" : "RPF"}${flow.domain.dim}`;
  return Number(
    (flow.dx * (PUBLISHED_NOISE[`${flow.case}${flow.domain.dim}`] ?? PUBLISHED_NOISE[nearest])).toPrecision(3),
  );
}

const PRESETS = {
  standard: {
    layers: 5,
    width: { gns: 64, segnn: 64 },
    steps: 20_000,
    rate: 1e-3,
    rateFall: 40,
    pushforward: 0,
    windows: 10,
  },
  paper: {
    layers: 10,
    width: { gns: 128, segnn: 64 },
    steps: 500_000,
    rate: 5e-4,
    rateFall: 1e5,
    pushforward: 3,
    windows: 50,
  },
};
const FINE_TUNING_RATE = 2e-4;

function refuseContradictions(given: TrainSettings, { flow, base }: Subject): void {
  const refuse = (problem: string, remedy: string) => new InputError(undefined, problem, remedy);
  if ((given.force ?? "keep") !== "keep" && !flow.force) {
    throw refuse(
      `--force ${given.force} subtracts the external force, and the data has none.`,
      "Use --force keep, or state the force with --external-force.",
    );
  }
  if (given.alpha === undefined && (given.loops || given.beta))
    throw refuse("loops and beta do nothing without alpha.", "Give alpha too; the paper tried 0.015.");
  const fixed = { model: base?.architecture, layers: base?.layers, width: base?.width };
  for (const key of ["model", "layers", "width"] as const) {
    if (base && (given[key] ?? fixed[key]) !== fixed[key]) {
      throw refuse(`--${key} is ${given[key]}, but the model to fine-tune has ${fixed[key]}.`, "Leave it out.");
    }
  }
}

export function resolveRecipe(given: TrainSettings, subject: Subject): Recipe {
  refuseContradictions(given, subject);
  const { flow, base } = subject;
  const { preset = "standard", model = base?.architecture ?? "gns", minutes } = given;
  const defaults = PRESETS[preset];
  const steps = given.steps ?? (minutes === undefined ? defaults.steps : undefined);
  const rate = preset === "paper" && model === "segnn" && flow.case === "RPF" ? 1e-3 : defaults.rate;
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
    width: given.width ?? base?.width ?? defaults.width[model],
    steps,
    minutes,
    force: given.force ?? base?.force ?? (flow.force ? "smooth" : "keep"),
    noise: given.noise ?? base?.noiseStd ?? defaultNoise(subject),
    rate: given.rate ?? (base ? FINE_TUNING_RATE : rate),
    rateFall: given.rateFall ?? defaults.rateFall,
    pushforward: given.pushforward ?? defaults.pushforward,
    validationWindows: given.validationWindows ?? Math.min(defaults.windows, affordable),
    ...(relaxation ?? { alpha: 0, loops: 0, beta: 0 }),
    seed: given.seed ?? 0,
  };
}

export function specFor(recipe: Recipe, { flow, mixedTypes, base }: Subject): ModelSpec {
  const { model: architecture, layers, width, force, alpha, loops, beta } = recipe;
  const { dx, frameTime, radius, velocity, acceleration } = base ? flowAsTrained(base, flow) : flow;
  const { dim, periodic } = flow.domain;
  const types = architecture === "gns" || mixedTypes;
  const spread = Math.hypot(...velocity.std) / Math.sqrt(dim);
  return {
    architecture,
    layers,
    width,
    dim,
    history: base?.history ?? 6,
    inputs: base?.inputs ?? {
      magnitudes: false,
      bounds: !periodic.includes(true),
      force: flow.force !== undefined,
      types,
    },
    velocityAggregate: base?.velocityAggregate ?? "avg",
    // Statistics by axis would undo an SEGNN's equivariance.
    isotropicNorm: base?.isotropicNorm ?? architecture === "segnn",
    noiseStd: recipe.noise,
    force,
    // A model that has learned with one smoothing keeps it.
    forceSigma: force !== "smooth" ? undefined : base?.force === "smooth" ? base.forceSigma : spread,
    trainedOn: flow.case,
    scale: { dx, frameTime, radius, velocity, acceleration },
    relaxation: alpha !== 0 && loops > 0 ? { alpha, loops, beta } : undefined,
  };
}
