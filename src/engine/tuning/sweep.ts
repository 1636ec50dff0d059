// One stage of the recipe: try the candidates for one parameter, extend the range while the best lies on its
// edge, and choose.

import { percent } from "../base/text.ts";
import { NO_RELAXATION, type Relaxation } from "../sph/relaxation.ts";
import { beforeTurn, type Parameter, standingsOf } from "./standings.ts";
import { clearlyBeats, gapTo, isPhysical, isSafelyPhysical, type Trial } from "./trial.ts";

/** Runs a trial, or recalls it. `ahead` is how many more the search expects after it. */
export interface Evaluate {
  (relaxation: Relaxation, ahead: number): Promise<Trial>;
  /** Told of the trials that are sure to be asked for, so that they can run side by side. */
  prepare?(relaxations: Relaxation[]): Promise<void>;
}

export interface TuningStage {
  parameter: Parameter;
  /** Every value tried, ascending. α = 0 is no relaxation. */
  tried: number[];
  /** Those of them that were added because the best lay on an edge. */
  extended: number[];
  chosen: number;
  reason: string;
  /** The settings with more loops that were tried as well, when no α was physical. */
  lookahead?: Pick<Relaxation, "alpha" | "loops">[];
}

/** The values that a range grows through. */
export const LADDERS: Record<Parameter, number[]> = {
  alpha: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3, 0.5],
  loops: [1, 2, 3, 5, 7, 10, 15, 20],
  beta: [0, 0.05, 0.1, 0.2, 0.5, 1, 2, 5],
};

export const SYMBOLS: Record<Parameter, string> = { alpha: "α", loops: "l", beta: "β" };

export function settingWith(base: Relaxation, parameter: Parameter, value: number): Relaxation {
  return parameter === "alpha" && value === 0 ? NO_RELAXATION : { ...base, [parameter]: value };
}

const gain = (ratio: number) => (ratio >= 2 ? `${ratio.toFixed(1)} times lower` : `${percent(1 - 1 / ratio)} lower`);

const lastingOf = ({ unphysicalFromStep }: Trial) => unphysicalFromStep ?? 0;

class Sweep {
  /** Ascending, so the cheaper and gentler settings come first. */
  trials: Trial[] = [];

  constructor(private readonly parameter: Parameter) {}

  add(trial: Trial): void {
    this.trials = [...this.trials, trial].sort((a, b) => a[this.parameter] - b[this.parameter]);
  }

  private get best(): Trial {
    return standingsOf(this.parameter, this.trials).best;
  }

  get choice(): Trial {
    return standingsOf(this.parameter, this.trials).recommended;
  }

  /** The next value to try, if the best lies on an edge and is clearly the best. */
  get extension(): number | undefined {
    const { parameter, best } = this;
    const ladder = LADDERS[parameter];
    const inRange = this.trials.filter((trial) => trial.loops > 0);
    if (best === inRange.at(-1) && best === this.choice) {
      const next = ladder.find((value) => value > best[parameter]);
      if (next !== undefined) return next;
    }
    // More loops are what cures compression, so they are tried for as long as they put it off.
    const [before, last] = inRange.slice(-2);
    if (parameter === "loops" && !isPhysical(best) && last && lastingOf(last) > lastingOf(before)) {
      return ladder.find((value) => value > last.loops);
    }
    // When every α clearly harms, a smaller one may still help. One that changes nothing ends the descent.
    const [lowest] = inRange;
    const harms = best.loops === 0 && (clearlyBeats(best, lowest) || (isPhysical(best) && !isPhysical(lowest)));
    return best === lowest || harms ? ladder.findLast((value) => value < lowest[parameter]) : undefined;
  }

  get reason(): string {
    const { best, choice, trials, parameter } = this;
    const early = beforeTurn(parameter, trials);
    const [first] = trials;
    const name = (trial: Trial) =>
      trial.loops === 0 ? "no relaxation" : `${SYMBOLS[parameter]} = ${trial[parameter]}`;
    if (best.blowUp)
      return `Every candidate blows up, and ${name(best)} lasts longest, to step ${best.blowUp.step} of window ${best.blowUp.window}.`;

    const sentences: string[] = [];
    if (choice !== best) {
      const { gap, spread } = gapTo(best, choice);
      const virtue = parameter === "alpha" && choice.loops > 0 ? "gentler" : "cheaper";
      sentences.push(
        `The lowest error is at ${name(best)}, but ${name(choice)} is ${virtue} and only ${percent(gap)} worse, within the spread of ${percent(spread)}.`,
      );
    } else if (choice === first) {
      sentences.push(
        trials.length > 1
          ? `No other candidate has a lower error than ${name(first)}.`
          : `${name(first)} is the only candidate.`,
      );
    } else {
      const gap = first.blowUp ? 0 : gapTo(best, first).gap;
      const against = gap > 0 ? `, ${gain(1 + gap)} than with ${name(first)}` : "";
      sentences.push(
        `The lowest error is at ${name(best)}${first.blowUp ? `, and ${name(first)} blows up` : against}.`,
      );
      if (best === trials.at(-1)) sentences.push("That is the end of the range that the tuner extends to.");
    }
    const exclusions: string[] = [];
    const unphysical = trials.filter((trial) => !trial.blowUp && !isPhysical(trial));
    if (isPhysical(best) && unphysical.length > 0) {
      exclusions.push(`The rollout is not physical with ${unphysical.map(name).join(", ")}.`);
    }
    const narrow = trials.filter(({ onlyJust }) => onlyJust);
    if (isSafelyPhysical(best) && narrow.length > 0) {
      exclusions.push(
        `It is only just physical with ${narrow.map(name).join(", ")}, and might not be on other frames.`,
      );
    }
    if (early.length < trials.length && early.includes(best)) {
      exclusions.push(
        `At ${name(trials[early.length])} the Dirichlet energy turns upward, a sign of overshooting, so α stays below that.`,
      );
    }
    if (exclusions.length > 0) sentences[0] = `Of the rest, ${sentences[0][0].toLowerCase()}${sentences[0].slice(1)}`;
    sentences.unshift(...exclusions);
    if (!isPhysical(best) && parameter !== "alpha") {
      sentences.push(
        "No candidate is physical. Another method of relaxation, the guard at walls or more training may help.",
      );
    }
    const blown = trials.filter((trial) => trial.blowUp && trial !== first);
    if (blown.length > 0) sentences.push(`It blows up at ${blown.map(name).join(", ")}.`);
    return sentences.join(" ");
  }
}

export async function sweep(
  parameter: Parameter,
  base: Relaxation,
  values: number[],
  evaluate: Evaluate,
  later: number,
): Promise<TuningStage> {
  const state = new Sweep(parameter);
  await evaluate.prepare?.(values.map((value) => settingWith(base, parameter, value)));
  for (const [index, value] of values.entries()) {
    state.add(await evaluate(settingWith(base, parameter, value), later + values.length - index - 1));
  }
  const extended: number[] = [];
  for (let value = state.extension; value !== undefined; value = state.extension) {
    extended.push(value);
    state.add(await evaluate(settingWith(base, parameter, value), later));
  }
  const tried = state.trials.map((trial) => trial[parameter]);
  return { parameter, tried, extended, chosen: state.choice[parameter], reason: state.reason };
}
