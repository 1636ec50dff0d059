import { type MethodName, methodField, methodOf, type Relaxation } from "../sph/relaxation.ts";
import { MOST_AHEAD } from "./lookahead.ts";
import { type Parameter, type Standings, standingsOf } from "./standings.ts";
import { LADDERS, settingWith } from "./sweep.ts";
import type { Trial } from "./trial.ts";

export interface Candidates {
  alphas: number[];
  loopCounts: number[];
  betas: number[];
  method?: MethodName;
}

/** The paper's recipe: α with one loop, then l with that α, then β with both. */
export const RECIPE = ["alpha", "loops", "beta"] as const satisfies Parameter[];
export const CANDIDATES_OF = { alpha: "alphas", loops: "loopCounts", beta: "betas" } as const;

/** Each parameter's value until its stage chooses one. */
function startOf(method: MethodName | undefined): Relaxation {
  return { alpha: 0, loops: methodOf(method).firstLoops, beta: 0, ...methodField(method) };
}

/** A stage's values include the one it starts from, so that it cannot end worse than it began. */
export function valuesOf(candidates: Candidates, parameter: Parameter): number[] {
  return [...new Set([startOf(candidates.method)[parameter], ...candidates[CANDIDATES_OF[parameter]]])].sort(
    (a, b) => a - b,
  );
}

/** The setting once the first stages have made their `choices`. */
export function settingAfter(choices: number[], method?: MethodName): Relaxation {
  return choices.reduce((setting, value, index) => settingWith(setting, RECIPE[index], value), startOf(method));
}

/** The trials that the stages from `index` on add, unless their ranges are extended. */
export function trialsFrom(candidates: Candidates, index: number): number {
  return RECIPE.slice(index).reduce(
    (sum, parameter) => sum + valuesOf(candidates, parameter).length - 1,
    index === 0 ? 1 : 0,
  );
}

/** The index of the stage that follows these `choices`. It is past the last if the search is over, as when no relaxation has won. */
export function nextStage(choices: number[]): number {
  return settingAfter(choices).loops === 0 ? RECIPE.length : choices.length;
}

/** The most trials that the stage `index` can add: its range may grow to the ends of its ladder, and that of α may look ahead. */
export function mostTrialsIn(candidates: Candidates, index: number): number {
  const parameter = RECIPE[index];
  const values = valuesOf(candidates, parameter).filter((value) => parameter !== "alpha" || value > 0);
  const beyond = LADDERS[parameter].filter((value) => value < values[0] || value > values[values.length - 1]);
  return (
    trialsFrom(candidates, index) - trialsFrom(candidates, index + 1) + beyond.length + (index === 0 ? MOST_AHEAD : 0)
  );
}

/** The standings of the `trials` of the stage `index`, so far. */
export function stageStandings(index: number, trials: Trial[], method?: MethodName): Standings {
  const isAhead = ({ loops }: Trial) => index === 0 && loops > startOf(method).loops;
  return standingsOf(
    RECIPE[index],
    trials.filter((trial) => !isAhead(trial)),
    trials.filter(isAhead),
  );
}
