// What earlier releases stored, brought up to date. A field that they merely lack has a default in its schema.
import { mention } from "../base/mentions.ts";
import type { Recipe } from "../models/training-record.ts";

type Defaults = Partial<Pick<Recipe, "optimiser" | "noise" | "speedNoise" | "pushforward" | "viscosity">>;

/**
 * The given settings, with those of a saved training that were an earlier release's defaults. So the command that
 * began that training still resumes it.
 */
export function withEarlierDefaults<S extends Defaults>(given: S, saved: Recipe, dx: number): S {
  const ofSteadyFlow = { noise: Number((0.01 * dx).toPrecision(3)), speedNoise: 0.035, pushforward: 3 };
  const kept = (key: keyof typeof ofSteadyFlow) =>
    saved.model === "guided" && saved[key] === ofSteadyFlow[key] ? saved[key] : undefined;
  return {
    ...given,
    optimiser: given.optimiser ?? saved.optimiser,
    noise: given.noise ?? kept("noise"),
    speedNoise: given.speedNoise ?? kept("speedNoise"),
    viscosity: given.viscosity ?? saved.viscosity,
    pushforward: given.pushforward ?? kept("pushforward"),
  };
}

const STORED_FLAGS = { "--external-force": "externalForce", "--dt": "dt", "--types": "types" };

/** The warnings of format version 1 name three settings by their flags, and later ones by their keys. */
export function withSettingKeys(warning: string): string {
  return Object.entries(STORED_FLAGS).reduce(
    (rest, [flag, key]) => rest.replaceAll(` ${flag}`, ` ${mention(key)}`),
    warning,
  );
}
