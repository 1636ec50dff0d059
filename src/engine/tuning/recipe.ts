import type { Relaxation } from "../sph/relaxation.ts";
import { type Evaluate, type Stage, settingWith, sweep } from "./sweep.ts";

export interface Candidates {
  alphas: number[];
  loopCounts: number[];
  betas: number[];
}

/** The paper's recipe: α with one loop, then l with that α, then β with both. */
export async function followRecipe(
  candidates: Candidates,
  evaluate: Evaluate,
): Promise<{ best: Relaxation; stages: Stage[] }> {
  // Each stage includes the choice that it starts from, so none can end worse than it began.
  const plan = [
    ["alpha", [0, ...candidates.alphas]],
    ["loops", [1, ...candidates.loopCounts]],
    ["beta", [0, ...candidates.betas]],
  ] as const;
  let best: Relaxation = { alpha: 0, loops: 1, beta: 0 };
  const stages: Stage[] = [];
  for (const [index, [parameter, values]] of plan.entries()) {
    const later = plan.slice(index + 1).reduce((sum, [, others]) => sum + new Set(others).size - 1, 0);
    const stage = await sweep(parameter, best, [...values], evaluate, later);
    stages.push(stage);
    best = settingWith(best, parameter, stage.chosen);
    if (best.loops === 0) break;
  }
  return { best, stages };
}
