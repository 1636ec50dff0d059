// Steerable E(3) Equivariant GNN (Brandstetter et al. 2022) at lmax = 1, as LagrangeBench builds it.

import { TYPE_SLOTS } from "../../space/particles.ts";
import type { Shapes, TrainableArchitecture } from "../common/architecture.ts";
import { PaperEncoding } from "../common/paper-encoding.ts";
import { inputMagnitudes, inputVectors, PAPER_UNROLLING, paperInputs, publishedNoise } from "../common/paper-inputs.ts";
import { segnn } from "./network.ts";

/** The hidden state is this many scalars, and as many vectors. */
const channelsOf = (width: number) => Math.ceil(width / 2);

export const SEGNN: TrainableArchitecture = {
  label: "SEGNN",
  summary: "The paper's equivariant network, several times slower than GNS.",
  guardsWalls: false,
  isGuided: false,
  unrolling: PAPER_UNROLLING,

  shapes(spec) {
    const n = channelsOf(spec.width);
    const product = (name: string, inputs: number, scalars: number): Shapes => [
      [`${name}.w0`, [inputs, scalars]],
      [`${name}.bias`, [scalars]],
      [`${name}.w1`, [inputs, n]],
    ];
    const shapes: Shapes = [
      ...product("embedding", inputVectors(spec) + inputMagnitudes(spec) + (spec.inputs.types ? TYPE_SLOTS : 0), n),
      ...product("readout0", 2 * n, 2 * n),
      ...product("readout1", 2 * n, 2 * n),
      ["output.w1", [2 * n, 1]],
    ];
    for (let layer = 0; layer < spec.layers; layer++) {
      shapes.push(
        ...product(`block${layer}.message0`, 4 * n + 2, 2 * n),
        ...product(`block${layer}.message1`, 2 * n, 2 * n),
        ...product(`block${layer}.update0`, 4 * n, 2 * n),
        ...product(`block${layer}.update1`, 2 * n, n),
      );
    }
    return shapes;
  },

  sizes: { standard: { layers: 5, width: 64 }, paper: { layers: 10, width: 64 } },
  defaults: (preset, data) => ({
    noise: publishedNoise(data),
    ...(preset === "paper" && data.flow.case === "RPF" && { adamRate: 1e-3 }),
  }),

  // Statistics by axis would undo its equivariance.
  inputs: (data) => ({ inputs: paperInputs(data, data.mixedTypes), isotropicNorm: true }),

  // As e3nn draws them: normal before a gate, and uniform elsewhere.
  drawOf: (weight) => (/message|update0|readout/.test(weight) ? "normal" : "uniform"),

  activations({ layers, width, dim = 3 }, { particles, edges }, fused) {
    const n = channelsOf(width);
    const state = (1 + dim) * n;
    return fused
      ? (3 * layers + 14) * state * particles + (3 + dim) * n * edges
      : state * (layers + 3) * 16 * (edges + particles);
  },

  encoding: (spec, flow, types) => new PaperEncoding(segnn, spec, flow, types),
};
