// The relaxation of each row. A study reports every variant, so where the tuner would use none, a row gets the best that was tried.
import type { Ticker } from "../job.ts";
import { parseSettings } from "../parsing.ts";
import type { Plan } from "../rollout/plan.ts";
import { tuneSettings } from "../settings.ts";
import { type Method, methodField, NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { type Executor, trialDispatcher } from "../tasks/execute.ts";
import { evaluator } from "../tuning/evaluate.ts";
import { RECIPE, runStage, settingAfter, trialsFrom } from "../tuning/recipe.ts";
import { type Stage, settingWith } from "../tuning/sweep.ts";
import { compareTrials, mostPhysical, type Trial } from "../tuning/trial.ts";
import type { Variant } from "./plan.ts";

export type Choices = Partial<Record<Variant["relaxed"], { relaxation: Relaxation; recommended: boolean }>>;

export interface Choosing {
  valid: Plan;
  variants: Variant[];
  method: Method | undefined;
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
}: Choosing): Promise<Choices> {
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
  const values: number[] = [];
  const recommended: boolean[] = [];
  let first: Stage | undefined;
  for (const [index, parameter] of RECIPE.slice(0, stages).entries()) {
    const base = settingAfter(values, method);
    const later = trialsFrom(candidates, index + 1) - trialsFrom(candidates, stages);
    const stage = await runStage(candidates, values, first, evaluate, later);
    const { chosen, tried } = stage;
    first ??= stage;
    const others: Trial[] = [];
    for (const value of tried.filter(Boolean)) others.push(await evaluate(settingWith(base, parameter, value), 0));
    others.sort(compareTrials);
    values.push(chosen || (mostPhysical(others)[0] ?? others[0])[parameter]);
    recommended.push(chosen > 0);
  }
  const [alpha, loops, beta] = values;
  const pressure = { alpha, loops, beta: 0, ...methodField(method) };
  return {
    no: { relaxation: NO_RELAXATION, recommended: true },
    ...(stages > 1 && { pressure: { relaxation: pressure, recommended: recommended[0] } }),
    ...(stages > 2 && {
      viscous: { relaxation: { ...pressure, beta }, recommended: recommended[0] && recommended[2] },
    }),
  };
}
