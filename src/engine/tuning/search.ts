// The one driver of the search for α, then l, then β. `tune`, a study and the wizard differ only in how they choose.
import type { Relaxation } from "../sph/relaxation.ts";
import { lookAhead } from "./lookahead.ts";
import { type Candidates, nextStage, RECIPE, settingAfter, trialsFrom, valuesOf } from "./recipe.ts";
import { type Evaluate, sweep, type TuningStage } from "./sweep.ts";

/** A stage that has run, and the value that the search goes on with. */
export interface SettledStage {
  result: TuningStage;
  choice: number;
}

export interface SearchOptions {
  /** The stages that have been settled before. */
  earlier?: SettledStage[];
  /** How many stages there are to be in all, at most. */
  stages?: number;
  /** Overrules a stage's recommendation. `base` is the setting whose parameter the stage varied. */
  choose?(result: TuningStage, base: Relaxation): Promise<number>;
}

/** Runs the stages that are left, and returns all of them with the setting that they end at. */
export async function search(
  candidates: Candidates,
  evaluate: Evaluate,
  { earlier = [], stages = RECIPE.length, choose }: SearchOptions = {},
): Promise<{ best: Relaxation; settled: SettledStage[] }> {
  const settled = [...earlier];
  const choices = () => settled.map(({ choice }) => choice);
  for (let index = nextStage(choices()); index < stages; index = nextStage(choices())) {
    const parameter = RECIPE[index];
    const base = settingAfter(choices(), candidates.method);
    const later = trialsFrom(candidates, index + 1) - trialsFrom(candidates, stages);
    // The loops with which the chosen α was found physical must be among the candidates for l.
    const seenAhead = (parameter === "loops" && settled[0].result.lookahead) || [];
    const ahead = seenAhead.flatMap(({ alpha, loops }) => (alpha === base.alpha ? [loops] : []));
    let result = await sweep(
      parameter,
      base,
      [...new Set([...valuesOf(candidates, parameter), ...ahead])],
      evaluate,
      later,
    );
    if (parameter === "alpha")
      result = await lookAhead(result, base, Math.max(...candidates.loopCounts), evaluate, later);
    settled.push({ result, choice: (await choose?.(result, base)) ?? result.chosen });
  }
  return { best: settingAfter(choices(), candidates.method), settled };
}
