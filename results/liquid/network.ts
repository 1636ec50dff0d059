// The model `liquid` from the numbers that the training moves.
import { INPUTS, liquidSpec, OUTPUTS } from "../../src/engine/models/liquid/liquid.ts";

/** The setting that `liquid` is trained with, and saved with. A stronger one keeps still water from coming to rest. */
export const RELAXATION = { alpha: 0.016, loops: 1, beta: 0.02 };
const SETTINGS = {
  width: 4,
  guide: {
    lead: -0.06,
    swell: 0.6,
    fullest: 1.07,
    fullestIfFast: 1.02,
    restore: 0.1,
    calm: 0.2,
    isSurfaceByDistance: true,
    leavesWalls: true,
    isViscous: true,
    shrinkIfThick: 0.3,
  },
  gate: 0.08,
  speedGate: 0.3,
  isMoulded: true,
  isGuardInelastic: true,
};

/**
 * The hidden layer is fixed, because whole runs tell too little to learn more weights. Each unit takes one input of
 * compute/assembly/correction.ts: the constant, the lack of fill, the rise of the fill, and the pressure's push.
 */
const UNITS = [
  { input: 7, weight: 1 },
  { input: 3, weight: -1 },
  { input: 2, weight: 1 },
  { input: 1, weight: 1 },
];
const HIDDEN = Float32Array.from({ length: INPUTS * UNITS.length }, (_, k) => {
  const { input, weight } = UNITS[k % UNITS.length];
  return Math.floor(k / UNITS.length) === input ? weight : 0;
});

/** How far the training tries the pair forces, between fluid particles and then at a wall. */
const PAIR_SPREAD = [
  0.07, 0.08, 0.08, 0.025, 0.05, 0.04, 0.012, 0.012, 0.08, 0.08, 0.08, 0.06, 0.08, 0.08, 0.003, 0.003,
];
const OUTPUT_SIZE = UNITS.length * OUTPUTS;
/**
 * A state has the output layer, and the pair forces in 2D and in 3D, each in spreads from its start. The starts are the rounded
 * weights of a longer training on such scenes, which this one then only has to fit to the guide.
 */
const START = [
  [1.1, 0.08, -0.12, -0.2, -0.13, -0.31, 0.04, -0.06, -0.17, -0.15, -0.05, -0.1, 0.06, 0.48, 0.08, -0.04],
  [0.39, 0.46, -0.15, 0.08, 0.12, -0.07, 0.006, -0.006, -0.28, 0.29, -0.08, 0.55, 0.15, -0.32, 0.003, -0.004],
  [0.38, 0.44, -0.04, 0.07, 0.17, -0.1, -0.027, -0.007, -0.16, 0.24, 0, 0.26, 0.2, -0.35, 0.004, -0.006],
].flat();
const SPREAD = [...new Array<number>(OUTPUT_SIZE).fill(0.12), ...PAIR_SPREAD, ...PAIR_SPREAD];

export const STATE_SIZE = START.length;

/** A scene in 3D moves only its own pair forces, and one in 2D all the rest. */
export const isMovedBy = (dim: number, index: number) => index >= STATE_SIZE - PAIR_SPREAD.length === (dim === 3);

/** Without a state it is `untrained`. */
export function modelOf(state?: number[]) {
  const parameters = new Map<string, Float32Array>();
  if (!state) return { spec: liquidSpec({ ...SETTINGS, width: 0, speedGate: undefined }), parameters };
  const weights = Float32Array.from(state, (moved, k) => START[k] + SPREAD[k] * moved);
  parameters.set("hidden", HIDDEN).set("output", weights.slice(0, OUTPUT_SIZE));
  return { spec: liquidSpec(SETTINGS), parameters: parameters.set("pairs", weights.slice(OUTPUT_SIZE)) };
}

export const runOf = (state?: number[], seed = 0) => ({
  model: modelOf(state),
  relaxation: RELAXATION,
  guarded: true,
  seed,
});
