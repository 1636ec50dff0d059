// Our own model: a pressure solve on a coarse grid guides each step, and a small network of GNS's blocks learns the rest.
import type { Architecture, TrainableArchitecture } from "../common/architecture.ts";
import { messagePassingActivations, messagePassingShapes } from "../common/message-passing.ts";
import type { NetworkSpec } from "../common/spec.ts";
import { GuidedEncoding } from "./encoding.ts";
import { GuideEncoding } from "./guide.ts";
import { inputWidths } from "./inputs.ts";

/** The SPH sums have about this many neighbours for each edge, and the node's inputs are held twice. */
const INPUT_FLOATS = { edge: 30, particle: 200 };
const MOST_UNROLLED = 16;
const SIZE = { layers: 3, width: 32 };

export const GUIDED: TrainableArchitecture = {
  label: "Guided",
  summary: "A pressure solve and a small network. A few minutes of training are enough.",
  guardsWalls: true,
  isGuided: true,
  // Its own frames are smoother than the solver's, and only from those can it learn its bias on them.
  unrolling: {
    choices: [{ odds: 7, from: 0 }, ...new Array(MOST_UNROLLED).fill({ odds: 1, from: 0.3 })],
    target: "move",
  },

  shapes(spec) {
    const { node, edge } = inputWidths(spec);
    return messagePassingShapes(spec, node, edge);
  },

  sizes: { standard: SIZE, paper: SIZE },
  // A steady flow must learn to undo its own drift, which also stands in for half the noise. In a splashing one, the
  // pull towards the data only damps the splash.
  defaults: (_, { steady }) => (steady ? { noise: 0.005, pushforward: 12 } : { noise: 0.01 }),

  inputs: ({ flow }) => ({
    inputs: { magnitudes: false, bounds: false, force: flow.force !== undefined, types: true },
    isotropicNorm: true,
  }),

  // An untrained network adds nothing, so a training starts from the guide alone.
  drawOf: (weight) => (weight === "decoder.w2" ? "zero" : "truncated normal"),

  activations: (spec, graph, fused) =>
    messagePassingActivations(spec, graph, fused) +
    INPUT_FLOATS.edge * graph.edges +
    INPUT_FLOATS.particle * graph.particles,

  encoding: (...given) => new GuidedEncoding(...given),
};

export const GUIDE_ALONE: Architecture = {
  label: "Guide alone",
  shapes: () => [],
  guardsWalls: true,
  isGuided: true,
  encoding: (...given) => new GuideEncoding(...given),
};

/** It needs only two frames. It takes six, so that its windows are those of the models that it is compared with. */
export const GUIDE_SPEC: NetworkSpec & { architecture: "guide" } = {
  architecture: "guide",
  layers: 0,
  width: 0,
  history: 6,
  inputs: { magnitudes: false, bounds: false, force: false, types: true },
  velocityAggregate: "avg",
  isotropicNorm: true,
  noiseStd: 0,
  force: "smooth",
};
