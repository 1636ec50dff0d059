import { type Method, methodField, type Relaxation } from "../sph/relaxation.ts";
import { lookAhead } from "./lookahead.ts";
import { type Evaluate, type Parameter, type Stage, settingWith, sweep } from "./sweep.ts";

export interface Candidates {
  alphas: number[];
  loopCounts: number[];
  betas: number[];
  method?: Method;
}

/** The paper's recipe: α with one loop, then l with that α, then β with both. */
export const RECIPE = ["alpha", "loops", "beta"] as const satisfies Parameter[];
export const CANDIDATES_OF = { alpha: "alphas", loops: "loopCounts", beta: "betas" } as const;

/** Each parameter's value until its stage chooses one. Momentum needs a few loops to show what an α does. */
function startOf(method: Method | undefined): Relaxation {
  const field = methodField(method);
  return { alpha: 0, loops: field.method ? 4 : 1, beta: 0, ...field };
}

/** A stage's values include the one it starts from, so that it cannot end worse than it began. */
export function valuesOf(candidates: Candidates, parameter: Parameter): number[] {
  return [...new Set([startOf(candidates.method)[parameter], ...candidates[CANDIDATES_OF[parameter]]])].sort(
    (a, b) => a - b,
  );
}

/** The setting once the first stages have made their `choices`. */
export function settingAfter(choices: number[], method?: Method): Relaxation {
  return choices.reduce((setting, value, index) => settingWith(setting, RECIPE[index], value), startOf(method));
}

/** The trials that the stages from `index` on add, unless their ranges are extended. */
export function trialsFrom(candidates: Candidates, index: number): number {
  return RECIPE.slice(index).reduce(
    (sum, parameter) => sum + valuesOf(candidates, parameter).length - 1,
    index === 0 ? 1 : 0,
  );
}

/**
 * The stage after those that have made their `choices`. `first` is the stage of α, once that has run, and `later` is how
 * many trials are expected after this stage.
 */
export async function runStage(
  candidates: Candidates,
  choices: number[],
  first: Stage | null | undefined,
  evaluate: Evaluate,
  later: number,
): Promise<Stage> {
  const parameter = RECIPE[choices.length];
  const base = settingAfter(choices, candidates.method);
  const seenAhead = parameter === "loops" ? (first?.lookahead ?? []).filter(({ alpha }) => alpha === base.alpha) : [];
  const values = [...new Set([...valuesOf(candidates, parameter), ...seenAhead.map(({ loops }) => loops)])];
  const stage = await sweep(parameter, base, values, evaluate, later);
  return parameter === "alpha" ? lookAhead(stage, base, Math.max(...candidates.loopCounts), evaluate, later) : stage;
}

export async function followRecipe(
  candidates: Candidates,
  evaluate: Evaluate,
): Promise<{ best: Relaxation; stages: Stage[] }> {
  const stages: Stage[] = [];
  const choices: number[] = [];
  while (choices.length < RECIPE.length && settingAfter(choices).loops > 0) {
    const stage = await runStage(candidates, choices, stages[0], evaluate, trialsFrom(candidates, choices.length + 1));
    stages.push(stage);
    choices.push(stage.chosen);
  }
  return { best: settingAfter(choices, candidates.method), stages };
}
