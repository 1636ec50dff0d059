// Trains the network of `liquid` on whole runs, by an evolution strategy: it tries a random change of the weights in
// both directions on one scene, and moves towards the one that lies closer to the solver.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { normals } from "../../src/engine/base/random.ts";
import { INPUTS, liquidSpec, OUTPUTS } from "../../src/engine/models/liquid/liquid.ts";
import { GROUPS, setupsOf } from "./scenes.ts";
import { type Lesson, lessonOf, score } from "./score.ts";

/** The setting that `liquid` is trained with, and saved with. A stronger one keeps still water from coming to rest. */
export const RELAXATION = { alpha: 0.012, loops: 2, beta: 0.02 };
const SETTINGS = { width: 12, guide: { lead: 0, swell: 0.4, fullest: 1.06 }, gate: 0.08 };
/** The training opens the gate wider, so that the network acts more often. Left so, it would damp gentle waves. */
const TRAINING_GATE = 0.05;

const ROUNDS = 120;
const KEPT_EVERY = 20;
/** The groups of the scenes of one round. Every other round also has one of the slow groups. */
const ROUND = { always: [0, 0, 0, 1, 1, 1, 2], inTurn: [3, 4, 3, 5] };
const SPREAD = 0.15;
const RATE = 0.12;
/** Ten points more of compressed fluid count as much as a depth error that is 16% higher. */
const COMPRESSION_COST = 1.5;
/** The input that is always 1. */
const BIAS = 7;

/** The hidden layer is random and stays so, because whole runs tell too little to learn more weights. Its first unit is constant. */
const HIDDEN = Float32Array.from(normals("hidden", INPUTS * SETTINGS.width), (normal, k) =>
  k % SETTINGS.width === 0 ? 1.5 * Number(k === BIAS * SETTINGS.width) : 0.4 * normal,
);

export interface Network {
  output: number[];
  gate?: number;
  deepest?: number;
}

export function modelOf(network?: Network) {
  const { output, ...own } = network ?? { width: 0, output: undefined };
  const parameters = new Map<string, Float32Array>();
  if (output) parameters.set("hidden", HIDDEN).set("output", Float32Array.from(output));
  return { spec: liquidSpec({ ...SETTINGS, ...own }), parameters };
}

export const runOf = (network?: Network, seed = 0) => ({
  model: modelOf(network),
  relaxation: RELAXATION,
  guarded: true,
  seed,
});

/** The output layer after every so many rounds. It goes on from what `folder` has. */
export async function train(folder: string): Promise<number[][]> {
  const path = join(folder, "training.json");
  const state: { round: number; output: number[]; kept: number[][] } = existsSync(path)
    ? JSON.parse(readFileSync(path, "utf8"))
    : { round: 0, output: new Array(SETTINGS.width * OUTPUTS).fill(0), kept: [] };
  if (state.round >= ROUNDS) return state.kept;
  const lessons: Lesson[][] = GROUPS.map(() => []);
  for (const [k, group] of GROUPS.entries())
    for (const setup of setupsOf(group, "train")) lessons[k].push(await lessonOf(folder, setup, 1));

  while (state.round < ROUNDS) {
    const { round, output } = state;
    const groups = [...ROUND.always, ...(round % 2 ? [] : [ROUND.inTurn[(round / 2) % ROUND.inTurn.length]])];
    const slope = output.map(() => 0);
    for (const [k, group] of groups.entries()) {
      const turn = ROUND.inTurn.includes(group) ? Math.floor(round / 8) : 3 * round + k;
      const lesson = lessons[group][turn % lessons[group].length];
      const change = normals(`change ${round} ${k}`, output.length);
      const errors: number[] = [];
      for (const sign of [1, -1]) {
        const tried = output.map((weight, at) => weight + sign * SPREAD * change[at]);
        const { error, compressed } = await score(runOf({ output: tried, gate: TRAINING_GATE }, round), lesson);
        errors.push(error * Math.exp(COMPRESSION_COST * compressed));
      }
      // The bound keeps one wild splash from deciding a round.
      const gain = Math.tanh(Math.log(errors[1] / errors[0]) / 0.3);
      for (const [at, part] of change.entries()) slope[at] += (gain * part) / groups.length;
    }
    state.output = output.map((weight, at) => weight + RATE * (1 - round / ROUNDS) * slope[at]);
    if (++state.round % KEPT_EVERY === 0) state.kept.push(state.output);
    writeFileSync(path, JSON.stringify(state));
    console.error(`Round ${state.round} of ${ROUNDS}`);
  }
  return state.kept;
}
