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
    shrink: 0.012,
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

/** Where the training starts, and how far it tries, for the pair forces between fluid particles and then at a wall. */
const PAIRS = {
  start: [0.35, 0, 0.15, 0, 0.1, 0, 0, 0, -0.2, 0, 0, 0.3, 0.1, -0.2, 0, 0],
  spread: [0.07, 0.08, 0.08, 0.025, 0.05, 0.04, 0.012, 0.012, 0.08, 0.08, 0.08, 0.06, 0.08, 0.08, 0.003, 0.003],
};
/** The same for the output layer. It starts by taking out some of the slip. */
const OUTPUT = { start: [0.3], spread: 0.12 };
/** A particle has more neighbours in 3D. */
const IN_3D = 0.85;

const OUTPUT_SIZE = UNITS.length * OUTPUTS;
/** A state is the output layer, the pair forces, and what those have besides in 3D. Each is in spreads from its start. */
export const STATE_SIZE = { 2: OUTPUT_SIZE + PAIRS.start.length, 3: OUTPUT_SIZE + 2 * PAIRS.start.length };

/** Without a state it is `untrained`. */
export function modelOf(state?: number[]) {
  const parameters = new Map<string, Float32Array>();
  if (!state) return { spec: liquidSpec({ ...SETTINGS, width: 0, speedGate: undefined }), parameters };
  const output = state.slice(0, OUTPUT_SIZE).map((moved, k) => (OUTPUT.start[k] ?? 0) + OUTPUT.spread * moved);
  const flat = PAIRS.start.map((start, k) => start + PAIRS.spread[k] * state[OUTPUT_SIZE + k]);
  const solid = flat.map((weight, k) => IN_3D * weight + PAIRS.spread[k] * state[STATE_SIZE[2] + k]);
  parameters.set("hidden", HIDDEN).set("output", Float32Array.from(output));
  return { spec: liquidSpec(SETTINGS), parameters: parameters.set("pairs", Float32Array.from([...flat, ...solid])) };
}

export const runOf = (state?: number[], seed = 0) => ({
  model: modelOf(state),
  relaxation: RELAXATION,
  guarded: true,
  seed,
});
