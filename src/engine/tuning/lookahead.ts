// A few strong loops can score best and still leave the fluid compressed, where more and gentler ones would not. So when
// no α is physical, the first stage looks ahead to more loops before it chooses.
import type { Relaxation } from "../sph/relaxation.ts";
import { standingsOf } from "./standings.ts";
import { type Evaluate, LADDERS, settingWith, type TuningStage } from "./sweep.ts";
import { compareTrials, isPhysical, isSafelyPhysical, type Trial } from "./trial.ts";

/** The best α and this many gentler ones are tried, at most. */
const GENTLER = 3;
/** Each α is tried with two counts of loops. */
export const MOST_AHEAD = 2 * (1 + GENTLER);

const listed = (values: number[]) => values.join(", ").replace(/, (?=[^,]*$)/, " and ");

/**
 * `stage` is that of α, and `base` its setting. `mostLoops` is the largest candidate for l. Returns the stage as it
 * is if one of its trials is safely physical.
 */
export async function lookAhead(
  stage: TuningStage,
  base: Relaxation,
  mostLoops: number,
  evaluate: Evaluate,
  later: number,
): Promise<TuningStage> {
  const trials: Trial[] = [];
  for (const value of stage.tried) trials.push(await evaluate(settingWith(base, "alpha", value), later));
  if (trials.some(isSafelyPhysical)) return stage;
  const [best] = trials.filter(({ loops }) => loops > 0).sort(compareTrials);
  const strongest = stage.chosen || best.alpha;
  const below = (values: number[]) => values.filter((alpha) => alpha > 0 && alpha < strongest).reverse();
  const gentler = below(stage.tried).length > 0 ? below(stage.tried) : below(LADDERS.alpha);
  const alphas = [strongest, ...gentler.slice(0, GENTLER)];
  const first = Math.max(mostLoops, 2 * base.loops);
  const ahead: Trial[] = [];
  for (const loops of [first, 2 * first]) {
    for (const [index, alpha] of alphas.entries()) {
      ahead.push(await evaluate({ ...base, alpha, loops }, later));
      if (index > 0 && ahead.some(isSafelyPhysical)) break;
    }
    if (ahead.some(isSafelyPhysical)) break;
  }

  const { recommended } = standingsOf("alpha", trials, ahead);
  const winner = ahead.find((trial) => trial === recommended);
  const valuesOf = (key: "alpha" | "loops") => listed([...new Set(ahead.map((trial) => trial[key]))]);
  const why = `No candidate is ${trials.some(isPhysical) ? "safely " : ""}physical with l = ${base.loops}, and more but gentler loops often are, so α = ${valuesOf("alpha")} were tried with l = ${valuesOf("loops")} as well.`;
  const outcome = winner
    ? `The best physical one is α = ${winner.alpha} with l = ${winner.loops}, so the search goes on with that α.`
    : "None of those is physical, so they change nothing.";
  return {
    ...stage,
    chosen: winner?.alpha ?? stage.chosen,
    lookahead: ahead.map(({ alpha, loops }) => ({ alpha, loops })),
    reason: winner ? `${why} ${outcome}` : `${why} ${outcome} ${stage.reason}`,
  };
}
