// A LagrangeBench checkpoint folder, with or without /best.

import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { fingerprintOf, type Model, type ModelSpec } from "../../models/model.ts";
import { parameterShapes } from "../../models/parameters.ts";
import { exists } from "../../storage/files.ts";
import type { NpyArray } from "../numpy/npy.ts";
import { type CheckpointConfig, readCheckpointConfig } from "./config.ts";
import { readHaikuParameters, WEIGHTS_FILE } from "./haiku.ts";
import { HAIKU_NAME } from "./weight-names.ts";

export const CONFIG_FILE = "config.yaml";

/** The config does not say which inputs the network takes, but each choice gives the encoder another width. */
function settleInputs(
  { magnitudes, ...config }: CheckpointConfig,
  shapeOf: (name: string) => number[] | undefined,
): ModelSpec | undefined {
  const isGns = config.architecture === "gns";
  const encoder = isGns ? "encoder.node.w1" : "embedding.w1";
  const dim = isGns ? (shapeOf("decoder.b2")?.[0] === 3 ? 3 : 2) : config.dim;
  const choices = [false, true];
  return choices
    .flatMap((bounds) =>
      choices.flatMap((force) => (isGns ? [true] : choices).map((types) => ({ magnitudes, bounds, force, types }))),
    )
    .map((inputs): ModelSpec => ({ ...config, dim, inputs }))
    .find((spec) => parameterShapes(spec).get(encoder)?.[0] === shapeOf(encoder)?.[0]);
}

function matchWeights(folder: string, config: CheckpointConfig, stored: Map<string, NpyArray>) {
  const { architecture, layers, width } = config;
  const disagree = (problem: string) =>
    new InputError(
      folder,
      `The weights do not match ${CONFIG_FILE} (${architecture}, num_mp_steps ${layers}, latent_dim ${width}): ${problem}.`,
      "Use the config and the weights of one and the same training run.",
    );
  const haikuName = HAIKU_NAME[architecture];
  const spec = settleInputs(config, (name) => stored.get(haikuName(name))?.shape);
  if (!spec)
    throw disagree(`no encoder fits input_seq_length ${config.history} and magnitude_features ${config.magnitudes}`);

  const parameters = new Map<string, Float32Array>();
  const unused = new Set(stored.keys());
  for (const [name, shape] of parameterShapes(spec)) {
    const array = stored.get(haikuName(name));
    if (!array) throw disagree(`${haikuName(name)} is missing`);
    if (array.shape.join() !== shape.join())
      throw disagree(`${haikuName(name)} is ${array.shape.join(" × ")}, not ${shape.join(" × ")}`);
    parameters.set(name, array.values);
    unused.delete(haikuName(name));
  }
  if (unused.size > 0) throw disagree(`${[...unused][0]} has no place in that network`);
  return { spec, parameters };
}

/** The folder with the weights: `best`, which is what LagrangeBench evaluates, or else the folder itself. */
export function checkpointFolder(folder: string): string | undefined {
  return [join(folder, "best"), folder].find((candidate) =>
    [WEIGHTS_FILE, CONFIG_FILE].some((file) => exists(join(candidate, file))),
  );
}

export function readCheckpoint(folder: string): Model {
  const configPath =
    [folder, join(folder, "..")].map((place) => join(place, CONFIG_FILE)).find(exists) ?? join(folder, CONFIG_FILE);
  const config = readCheckpointConfig(configPath);
  const stored = new Map([...readHaikuParameters(folder)].map(([name, array]) => [name.split(" ")[0], array]));
  const { spec, parameters } = matchWeights(folder, config, stored);

  const { magnitudes, force, bounds } = spec.inputs;
  if (spec.architecture === "segnn" && magnitudes && (force || bounds)) {
    // LagrangeBench stores the magnitudes before those vectors but declares them after, and so mixes them up.
    const problem =
      "The option magnitude_features: true is not supported for an SEGNN that also takes a force or bounds.";
    throw new InputError(configPath, problem, "Use a checkpoint trained without it.");
  }

  return { path: folder, spec, parameters, fingerprint: fingerprintOf({ spec, parameters }) };
}
