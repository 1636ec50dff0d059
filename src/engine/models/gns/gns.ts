// Graph Network Simulator (Sanchez-Gonzalez et al. 2020), as LagrangeBench builds it.

import type { TrainableArchitecture } from "../common/architecture.ts";
import { type Column, interleave } from "../common/features.ts";
import { messagePassing, messagePassingActivations, messagePassingShapes } from "../common/message-passing.ts";
import { PaperEncoding, type PaperNetwork } from "../common/paper-encoding.ts";
import { inputMagnitudes, inputVectors, PAPER_UNROLLING, paperInputs, publishedNoise } from "../common/paper-inputs.ts";

const network: PaperNetwork = (spec, weights, features) => {
  const { count, dim } = features;
  const columns: Column[] = [
    ...features.velocities.map((values) => ({ values, width: dim })),
    ...features.magnitudes.map((values) => ({ values, width: 1 })),
    ...features.extraVectors.map((values) => ({ values, width: dim })),
  ];
  return messagePassing(spec, weights, { ...features, nodes: interleave(count, columns) });
};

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

  sizes: { standard: { layers: 5, width: 64 }, paper: { layers: 10, width: 128 } },
  defaults: (_, data) => ({ noise: publishedNoise(data) }),

  inputs: (data) => ({ inputs: paperInputs(data, true), isotropicNorm: false }),

  // As Haiku draws them.
  drawOf: () => "truncated normal",

  activations: messagePassingActivations,

  encoding: (spec, flow, types) => new PaperEncoding(network, spec, flow, types),
};
