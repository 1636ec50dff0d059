// A GNS or an SEGNN as the files that LagrangeBench and the Neural SPH code load.
import { stringify } from "yaml";
import type { Model } from "../../models/model.ts";
import { parameterShapes } from "../../models/parameters.ts";
import { npyBytes } from "../numpy/npy-writer.ts";
import { type PickleTree, pickleBytes } from "../pickle/pickle-writer.ts";
import { CONFIG_FILE } from "./checkpoint.ts";
import { TREE_FILE, WEIGHTS_FILE } from "./haiku.ts";
import { fullHaikuName, type HAIKU_NAME } from "./weight-names.ts";

type PaperArchitecture = keyof typeof HAIKU_NAME;

const byCodes = (a: string, b: string) => Number(a > b) - Number(a < b);

function weightFiles({ spec, parameters }: Model, architecture: PaperArchitecture) {
  const leaves = [...parameterShapes(spec)]
    .map(([name, shape]) => {
      const full = fullHaikuName(architecture, name, shape);
      const cut = full.lastIndexOf("/");
      const values = parameters.get(name) ?? new Float32Array(0);
      return { module: full.slice(0, cut), leaf: full.slice(cut + 1), shape, values };
    })
    .sort((a, b) => byCodes(a.module, b.module) || byCodes(a.leaf, b.leaf));
  const tree: Record<string, PickleTree> = {};
  for (const { module, leaf } of leaves) tree[module] = { ...tree[module], [leaf]: 0 };
  return { [TREE_FILE]: pickleBytes(tree), [WEIGHTS_FILE]: Buffer.concat(leaves.map(npyBytes)) };
}

function configOf({ spec, training }: Model, architecture: PaperArchitecture) {
  const isSubtracted = spec.force !== "keep";
  return {
    // Each code takes the other's name for a file. So LagrangeBench stops at a model whose force it would leave out.
    extends: isSubtracted ? "NEURALSPH_DEFAULTS" : "LAGRANGEBENCH_DEFAULTS",
    mode: "infer",
    // The release of LagrangeBench that the Neural SPH code builds on has this in place of the next.
    dataset_path: training?.dataset ?? null,
    dataset: {
      src: training?.dataset ?? null,
      name: spec.trainedOn && spec.dim ? `${spec.trainedOn.toLowerCase()}${spec.dim}d` : null,
    },
    model: {
      name: architecture,
      input_seq_length: spec.history,
      num_mp_steps: spec.layers,
      num_mlp_layers: 2,
      latent_dim: spec.width,
      magnitude_features: spec.inputs.magnitudes,
      isotropic_norm: spec.isotropicNorm,
      velocity_aggregate: spec.velocityAggregate,
    },
    train: { noise_std: spec.noiseStd },
    // That code relaxes unless it is told not to.
    ...(isSubtracted && {
      r: { variant_p: "None", is_subtract_ext_force: true, is_smooth_force: spec.force === "smooth" },
    }),
  };
}

/** Each file's content, by its name. Neither network has a state, and the optimiser's is left empty. */
export function checkpointFiles(model: Model, architecture: PaperArchitecture): Record<string, string | Uint8Array> {
  return {
    [CONFIG_FILE]: stringify(configOf(model, architecture), { version: "1.1" }),
    ...weightFiles(model, architecture),
    "state_tree.pkl": pickleBytes({}),
    "state_array.npy": "",
    "opt_state.pkl": pickleBytes({}),
    "metadata_ckp.json": JSON.stringify({
      step: model.training?.best?.step ?? 0,
      loss: model.training?.best?.mse ?? null,
    }),
  };
}
