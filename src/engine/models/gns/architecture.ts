// Graph Network Simulator (Sanchez-Gonzalez et al. 2020), as LagrangeBench builds it.
import { TYPE_SLOTS } from "../../space/particles.ts";
import type { Shapes, TrainableArchitecture } from "../architecture.ts";
import type { ModelSpec } from "../model.ts";
import { inputMagnitudes, inputVectors, PAPER_UNROLLING, paperInputs, publishedNoise } from "../paper-inputs.ts";

const TYPE_EMBEDDING_WIDTH = 16;

/** For any network of GNS's blocks, given how many numbers it takes for a node, its type aside, and for an edge. */
export function messagePassingShapes({ layers, width, dim = 3 }: ModelSpec, node: number, edge: number): Shapes {
  const mlp = (name: string, inputs: number, outputs = width): Shapes => [
    [`${name}.w1`, [inputs, width]],
    [`${name}.b1`, [width]],
    [`${name}.w2`, [width, outputs]],
    [`${name}.b2`, [outputs]],
  ];
  const normed = (name: string, inputs: number): Shapes => [
    ...mlp(name, inputs),
    [`${name}.scale`, [width]],
    [`${name}.offset`, [width]],
  ];
  const shapes: Shapes = [
    ["embedding", [TYPE_SLOTS, TYPE_EMBEDDING_WIDTH]],
    ...normed("encoder.node", node + TYPE_EMBEDDING_WIDTH),
    ...normed("encoder.edge", edge),
    ...mlp("decoder", width, dim),
  ];
  for (let layer = 0; layer < layers; layer++) {
    shapes.push(...normed(`block${layer}.edge`, 3 * width), ...normed(`block${layer}.node`, 2 * width));
  }
  return shapes;
}

export const GNS: TrainableArchitecture = {
  label: "GNS",
  summary: "The paper's graph network, which has to learn the pressure too.",
  guardsWalls: false,
  isGuided: false,
  unrolling: PAPER_UNROLLING,

  shapes(spec) {
    const { dim = 3 } = spec;
    return messagePassingShapes(spec, inputVectors(spec) * dim + inputMagnitudes(spec), dim + 1);
  },

  defaults: (preset, data) =>
    preset === "paper"
      ? { layers: 10, width: 128, optimiser: "adamw", noise: publishedNoise(data), adamRate: 5e-4 }
      : { layers: 5, width: 64, optimiser: "soap", noise: publishedNoise(data), adamRate: 1e-3 },

  inputs: (data) => ({ inputs: paperInputs(data, true), isotropicNorm: false }),

  // As Haiku draws them.
  drawOf: () => "truncated normal",

  activations: ({ layers, width }, { particles, edges }, fused) =>
    fused
      ? width * ((layers + 4) * edges + (2 * layers + 6) * particles)
      : width * (layers + 3) * 12 * (edges + particles),
};
