import { type Method, methodField, type Relaxation } from "../sph/relaxation.ts";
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

export async function followRecipe(
  candidates: Candidates,
  evaluate: Evaluate,
): Promise<{ best: Relaxation; stages: Stage[] }> {
  const stages: Stage[] = [];
  let best = startOf(candidates.method);
  for (const [index, parameter] of RECIPE.entries()) {
    stages.push(
      await sweep(parameter, best, valuesOf(candidates, parameter), evaluate, trialsFrom(candidates, index + 1)),
    );
    best = settingAfter(
      stages.map(({ chosen }) => chosen),
      candidates.method,
    );
    if (best.loops === 0) break;
  }
  return { best, stages };
}
