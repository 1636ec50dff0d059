// Why a trial is recommended, in one sentence and in an engineer's words. It runs in a browser.
import { counted, percent, short } from "../base/text.ts";
import { type Exclusion, isBetter, type Parameter, type Standings } from "./standings.ts";
import { SYMBOLS } from "./sweep.ts";
import { compareTrials, isPhysical, type Trial } from "./trial.ts";

/** A figure has changed enough to be named once it is this many times higher or lower. */
const NOTABLE = 1.15;
/** Less compressed fluid than this, and a smaller error in the energy, are not worth a word. */
const LEAST = { compressed: 0.01, energy: 0.03 };

/** Sinkhorn measures the clumps against the solver's particles. Without those, the Dirichlet energy does. */
export const clumpingOf = ({ metrics }: Trial) => metrics.sinkhorn ?? metrics.dirichlet ?? 0;
const energyErrorOf = ({ symptoms }: Trial) => Math.abs((symptoms?.energyRatio ?? 1) - 1);

export function trialName(parameter: Parameter, trial: Trial, withLoops = false): string {
  if (trial.loops === 0) return "no relaxation";
  return `${SYMBOLS[parameter]} = ${trial[parameter]}${withLoops ? ` with ${counted(trial.loops, "loop")}` : ""}`;
}

/** What is better in `trial` than in `before`, the gravest first. */
function gains(trial: Trial, before: Trial): string[] {
  if (before.blowUp) return ["keeps the flow from blowing up"];
  const [now, then] = [trial.symptoms, before.symptoms];
  const found: string[] = [];
  if (now && then && then.leakedParticles > NOTABLE * now.leakedParticles) {
    const leaks = `cuts the leaks from ${then.leakedParticles} to ${counted(now.leakedParticles, "particle")}`;
    found.push(now.leakedParticles === 0 ? "stops the leaks" : leaks);
  }
  if (now && then && then.compressedShare > Math.max(NOTABLE * now.compressedShare, LEAST.compressed))
    found.push(`cuts the compressed fluid from ${percent(then.compressedShare)} to ${percent(now.compressedShare)}`);
  if (clumpingOf(before) > NOTABLE * clumpingOf(trial)) {
    const left = clumpingOf(trial) / clumpingOf(before);
    found.push(`leaves ${left < 0.01 ? `${short(100 * left, 1)}%` : percent(left)} of the clumping`);
  }
  if (energyErrorOf(before) > Math.max(NOTABLE * energyErrorOf(trial), LEAST.energy))
    found.push("keeps the flow's energy closer to the solver's");
  return found.length > 0 ? found : ["keeps the particles closer to the solver's"];
}

/** What is wrong with a trial that is not physical. */
export function faultOf({ blowUp, symptoms }: Trial): string {
  if (blowUp) return `blows up at step ${blowUp.step}`;
  if (!symptoms) return "is not physical";
  const { leakedParticles, compressedShare } = symptoms;
  const leaks = `lets ${counted(leakedParticles, "particle")} leak`;
  const compression = `leaves ${percent(compressedShare)} of the fluid compressed`;
  return leakedParticles === 0 ? compression : compressedShare < 0.1 ? leaks : `${compression} and ${leaks}`;
}

/** What is worse in `trial` than in the recommended one. */
function lossOf(trial: Trial, recommended: Trial): string {
  if (!isPhysical(trial) && (trial.blowUp || isPhysical(recommended))) return faultOf(trial);
  const ratio = trial.symptoms?.energyRatio ?? 1;
  if (energyErrorOf(trial) > Math.max(NOTABLE * energyErrorOf(recommended), LEAST.energy))
    return ratio < 1
      ? `loses ${percent(1 - ratio)} of the flow's energy`
      : `adds ${percent(ratio - 1)} to the flow's energy`;
  return clumpingOf(trial) > NOTABLE * clumpingOf(recommended) ? "leaves more clumps" : "does no better";
}

const OBJECTIONS: Record<Exclusion, (trial: Trial) => string> = {
  blowsUp: faultOf,
  unphysical: faultOf,
  onlyJust: () => "is close to compressing the fluid",
  overshoots: () => "pushes so hard that it shakes the fluid",
  withinNoise: () => "only by as much as chance gives",
};

/** What the recommended trial cures, and what is wrong with its strongest rival. It calls the recommended trial "it". */
export function plainReason(parameter: Parameter, { all, recommended }: Standings): string {
  if (recommended.blowUp) return `Every trial blows up, and it lasts longest, to step ${recommended.blowUp.step}.`;
  const at = all.findIndex(({ trial }) => trial === recommended);
  const { isAhead } = all[at];
  const cure = at === 0 ? undefined : gains(recommended, all[0].trial).slice(0, 2).join(" and ");
  if (!isPhysical(recommended))
    return `No trial is physical: it ${cure ?? "does best"}, but it still ${faultOf(recommended)}.`;

  const byError = all.toSorted((a, b) => compareTrials(a.trial, b.trial));
  const [lowest] = byError;
  const rival = lowest.exclusion ? lowest : isAhead ? byError.find((other) => !other.isAhead) : all[at + 1];
  const own = cure && `${isAhead ? `With ${recommended.loops} loops it` : "It"} ${cure}`;
  if (!rival) return own ? `${own}.` : "It is the only candidate.";
  const name = trialName(parameter, rival.trial, rival.isAhead || (isAhead && rival.trial.loops > 0));
  const objection = lowest.exclusion
    ? `has a lower error but ${OBJECTIONS[lowest.exclusion](lowest.trial)}`
    : lossOf(rival.trial, recommended);
  return `${own ? `${own}, while` : "More does not help:"} ${name} ${objection}.`;
}

/** What the test shows of the new setting: beside no relaxation, and beside the saved setting if that is another. */
export function testSentence(plain: Trial, fresh: Trial, saved?: Trial): string {
  if (saved && isBetter(saved, fresh)) {
    const why = isPhysical(fresh) ? `it ${gains(saved, fresh)[0]}` : `the new one ${faultOf(fresh)}`;
    return `Keep the old setting: ${why}.`;
  }
  const beside = saved ? " It does better than the old one." : "";
  if (fresh.loops === 0) return `The model does best without relaxation.${beside}`;
  if (!isBetter(fresh, plain)) return "In the test, the model does better without relaxation. Tune on more steps.";
  const rest = isPhysical(fresh) ? "" : `, but it still ${faultOf(fresh)}`;
  return `The new setting ${gains(fresh, plain).slice(0, 2).join(" and ")}${rest}.${beside}`;
}
