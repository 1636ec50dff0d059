// LagrangeBench's config.yaml, in its nested form and its older flat one.

import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { fieldOf, flag, isRecord, numeric, parseFields, parseYaml } from "../../base/fields.ts";
import { numberIn } from "../../base/parsing.ts";
import type { ModelSpec } from "../../models/model.ts";
import { readText } from "../../storage/files.ts";

const REMEDY = "Use the config.yaml that the training run wrote.";

const schema = z.object({
  num_mp_steps: numeric(z.int().min(0).max(1000)),
  latent_dim: numeric(z.int().min(1).max(4096)),
  input_seq_length: numeric(z.int().min(2).max(100)).default(6),
  magnitude_features: flag.default(false),
  isotropic_norm: flag.default(false),
  relaxed: flag.default(false),
  noise_std: numeric(z.number().min(0)),
  is_subtract_ext_force: flag.default(false),
  is_smooth_force: flag.default(true),
});

/** The section of the nested form that holds a field, where that is not `model`. */
const SECTIONS: Record<string, string> = { noise_std: "train", is_subtract_ext_force: "r", is_smooth_force: "r" };

/** The values we can run, of options that change the network. The first is LagrangeBench's default. */
const SUPPORTED = {
  gns: { num_mlp_layers: [2] },
  segnn: {
    num_mlp_layers: [2],
    lmax_attributes: [1],
    lmax_hidden: [1],
    segnn_norm: ["none"],
    velocity_aggregate: ["avg", "last"],
  },
};

/** What the config settles. The weights settle the rest. */
export type CheckpointConfig = Omit<ModelSpec, "inputs"> & {
  architecture: keyof typeof SUPPORTED;
  magnitudes: boolean;
};

/** The case and dimension in a name such as `datasets/2D_LDC_2708_10kevery100` or `ldc2d`. */
function trainingData(names: unknown[]): Pick<ModelSpec, "dim" | "trainedOn"> {
  for (const name of names) {
    if (typeof name !== "string") continue;
    const folder = name.split(/[\\/]/).findLast((part) => part.trim() !== "") ?? "";
    const found = (
      /^(?<dim>[23])D_(?<name>[A-Z]+)(_|$)/i.exec(folder) ?? /^(?<name>TGV|RPF|LDC|DAM)_?(?<dim>[23])D$/i.exec(folder)
    )?.groups;
    if (found) return { dim: found.dim === "2" ? 2 : 3, trainedOn: found.name.toUpperCase() };
  }
  return {};
}

export function readCheckpointConfig(path: string): CheckpointConfig {
  const root = parseYaml(path, readText(path));
  const model = fieldOf(root, "model");
  const nested = isRecord(model);
  const field = (name: string) => fieldOf(fieldOf(root, SECTIONS[name] ?? "model"), name) ?? fieldOf(root, name);
  const unsupported = (name: string, value: unknown, allowed: unknown[]) =>
    new InputError(
      path,
      `The option ${name}: ${JSON.stringify(value)} is not supported.`,
      `Use a checkpoint trained with ${allowed.join(" or ")}.`,
    );
  const word = (value: unknown) => (typeof value === "string" ? numberIn(value.trim().toLowerCase()) : value);

  const name = nested ? fieldOf(model, "name") : model;
  const architecture = word(name);
  if (architecture === undefined) throw new InputError(path, "It names no model.", REMEDY);
  if (architecture !== "gns" && architecture !== "segnn")
    throw unsupported(nested ? "model.name" : "model", name, ["gns", "segnn"]);
  for (const [option, allowed] of Object.entries<unknown[]>(SUPPORTED[architecture])) {
    if (!allowed.includes(word(field(option)) ?? allowed[0])) throw unsupported(option, field(option), allowed);
  }

  const given = Object.fromEntries(Object.keys(schema.shape).map((key) => [key, field(key)]));
  const fields = parseFields(path, schema, given, REMEDY);
  if (fields.relaxed) throw unsupported("relaxed", true, ["relaxed: false"]);
  const parent = fieldOf(root, "extends");
  if (typeof parent === "string" && /\.ya?ml$/i.test(parent) && given.isotropic_norm === undefined) {
    throw new InputError(path, `isotropic_norm is left to ${parent}, and "extends" is not followed.`, REMEDY);
  }

  const dataset = fieldOf(root, "dataset");
  const subtracted = fields.is_smooth_force ? "smooth" : "raw";
  return {
    architecture,
    layers: fields.num_mp_steps,
    width: fields.latent_dim,
    history: fields.input_seq_length,
    magnitudes: fields.magnitude_features,
    velocityAggregate: word(field("velocity_aggregate")) === "last" ? "last" : "avg",
    isotropicNorm: fields.isotropic_norm,
    noiseStd: fields.noise_std,
    force: fields.is_subtract_ext_force ? subtracted : "keep",
    ...trainingData([
      fieldOf(dataset, "src"),
      fieldOf(dataset, "name"),
      fieldOf(root, "dataset_path"),
      fieldOf(root, "data_dir"),
    ]),
  };
}
