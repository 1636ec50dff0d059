// Which trial of a step is recommended, and why each other is not. The search chooses by this, and the wizard draws it.
import { clearlyBeats, compareTrials, isPhysical, isSafelyPhysical, mostPhysical, type Trial } from "./trial.ts";

export type Parameter = "alpha" | "loops" | "beta";

/**
 * Why a trial cannot be recommended. `overshoots`: its α is past the turn of the Dirichlet energy. `withinNoise`: its error
 * is lower than that of a gentler or cheaper trial, but not clearly.
 */
export type Exclusion = "blowsUp" | "unphysical" | "onlyJust" | "overshoots" | "withinNoise";

export interface Standing {
  trial: Trial;
  /** Whether it is a look ahead to more loops than its step has. */
  isAhead: boolean;
  exclusion?: Exclusion;
}

export interface Standings {
  /** By ascending value, and then the looks ahead. */
  all: Standing[];
  /** The lowest error among those that only the noise could exclude. */
  best: Trial;
  recommended: Trial;
}

/** The Dirichlet energy has turned upward once it is this much above its lowest at any smaller α. */
const DIRICHLET_TURN = 1.01;

/** The authors stop raising α where the Dirichlet energy turns upward: the loop has begun to overshoot. */
export function beforeTurn(parameter: Parameter, ascending: Trial[]): Trial[] {
  let lowest = Infinity;
  const turn = ascending.findIndex((trial) => {
    const energy = trial.blowUp ? null : trial.metrics.dirichlet;
    if (parameter !== "alpha" || trial.alpha === 0 || energy === null) return false;
    lowest = Math.min(lowest, energy);
    return energy > DIRICHLET_TURN * lowest;
  });
  return turn < 0 ? ascending : ascending.slice(0, turn);
}

/** Any physical trial goes before an unphysical one, even past the turn. */
function contendersIn(parameter: Parameter, ascending: Trial[]): Trial[] {
  const [early, physical] = [beforeTurn(parameter, ascending), mostPhysical(ascending)];
  return [physical.filter((trial) => early.includes(trial)), physical].find(({ length }) => length > 0) ?? early;
}

/** The first that none beats by more than the spread, and that is lower than all before it. */
function cheapestOfTheBest(contenders: Trial[]): Trial | undefined {
  return contenders.find(
    (trial, k) =>
      !trial.blowUp &&
      !contenders.some((other, at) => clearlyBeats(other, trial) || (at < k && compareTrials(other, trial) < 0)),
  );
}

/** `trials` must not be empty. `ahead` are the looks ahead, of which the best physical one wins. */
export function standingsOf(parameter: Parameter, trials: Trial[], ahead: Trial[] = []): Standings {
  const ascending = trials.toSorted((a, b) => a[parameter] - b[parameter]);
  const physicalAhead = mostPhysical([...trials, ...ahead]).filter((trial) => ahead.includes(trial));
  const isWonAhead = physicalAhead.length > 0;
  const contenders = isWonAhead ? physicalAhead : contendersIn(parameter, ascending);
  const [best] = contenders.toSorted(compareTrials);
  const recommended = (isWonAhead ? undefined : cheapestOfTheBest(contenders)) ?? best;

  const exclusionOf = (trial: Trial): Exclusion | undefined => {
    if (trial === recommended) return undefined;
    if (trial.blowUp) return "blowsUp";
    if (contenders.includes(trial)) return compareTrials(trial, recommended) < 0 ? "withinNoise" : undefined;
    if (!isPhysical(trial) && (isPhysical(best) || ahead.includes(trial))) return "unphysical";
    return trial.onlyJust && (isSafelyPhysical(best) || isWonAhead) ? "onlyJust" : "overshoots";
  };
  const all = [...ascending, ...ahead].map((trial) => ({
    trial,
    isAhead: ahead.includes(trial),
    exclusion: exclusionOf(trial),
  }));
  return { all, best, recommended };
}

/** Whether `a` is the better of two whole settings: the more physical, or else the one with the lower error. */
export function isBetter(a: Trial, b: Trial): boolean {
  const physical = mostPhysical([a, b]);
  return physical.length === 1 ? physical[0] === a : compareTrials(a, b) < 0;
}
