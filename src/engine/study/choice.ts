// The relaxation of each row. A study reports every variant, so where the tuner would use none, a row gets the best that was tried.

import type { Ticker } from "../base/job.ts";
import { parseSettings } from "../base/parsing.ts";
import type { Executor } from "../cluster/settings.ts";
import type { Plan } from "../rollout/plan.ts";
import { type MethodName, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { evaluator } from "../tuning/evaluate.ts";
import { trialsFrom } from "../tuning/recipe.ts";
import { search } from "../tuning/search.ts";
import { tuneSettings } from "../tuning/settings.ts";
import { settingWith, type TuningStage } from "../tuning/sweep.ts";
import { compareTrials, mostPhysical, type Trial } from "../tuning/trial.ts";
import { trialDispatcher } from "../tuning/trial-task.ts";
import type { Variant } from "./plan.ts";

export type Choices = Partial<Record<Variant["relaxed"], { relaxation: Relaxation; recommended: boolean }>>;

export interface ChoiceInputs {
  valid: Plan;
  variants: Variant[];
  method: MethodName | undefined;
  executor: Executor;
  /** Where the trials are saved. */
  folder: string;
  ticker: Ticker;
}

/** The stages of the recipe that `variants` need. */
function stagesFor(variants: Variant[]): number {
  return variants.some(({ relaxed }) => relaxed === "viscous")
    ? 3
    : variants.some(({ relaxed }) => relaxed === "pressure")
      ? 2
      : 0;
}

/** Unless a range is extended. */
export function trialsFor(variants: Variant[]): number {
  const candidates = parseSettings(tuneSettings, {});
  return stagesFor(variants) && trialsFrom(candidates, 0) - trialsFrom(candidates, stagesFor(variants));
}

export async function chooseRelaxations({
  valid,
  variants,
  method,
  executor,
  folder,
  ticker,
}: ChoiceInputs): Promise<Choices> {
  const candidates = parseSettings(tuneSettings, { method });
  const evaluate = evaluator({
    plan: valid,
    folder,
    ticker,
    afterwards: 0,
    dispatch: trialDispatcher(executor, valid, folder, ticker),
    onTrial() {},
  });
  const stages = stagesFor(variants);
  const choose = async ({ parameter, chosen, tried }: TuningStage, base: Relaxation) => {
    if (chosen > 0) return chosen;
    const others: Trial[] = [];
    for (const value of tried.filter(Boolean)) others.push(await evaluate(settingWith(base, parameter, value), 0));
    others.sort(compareTrials);
    return (mostPhysical(others)[0] ?? others[0])[parameter];
  };
  const { best, settled } = await search(candidates, evaluate, { stages, choose });
  const recommended = settled.map(({ result }) => result.chosen > 0);
  const pressure = { ...best, beta: 0 };
  return {
    no: { relaxation: NO_RELAXATION, recommended: true },
    ...(stages > 1 && { pressure: { relaxation: pressure, recommended: recommended[0] } }),
    ...(stages > 2 && {
      viscous: { relaxation: best, recommended: recommended[0] && recommended[2] },
    }),
  };
}
