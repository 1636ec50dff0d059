import { mean } from "../base/lists.ts";
import { counted } from "../base/text.ts";
import type { MetricName, Metrics } from "../metrics/names.ts";
import { type Series, summarise, windowMetrics } from "../metrics/series.ts";
import { type BlowUp, isNearlyCompressed, type Verdict } from "../metrics/verdict.ts";
import type { Relaxation } from "../sph/relaxation.ts";

/** How a rollout goes wrong, in an engineer's terms. */
export interface Symptoms {
  /** The mean share of the fluid that is compressed by over 2%, and the most particles that leak in a window. */
  compressedShare: number;
  leakedParticles: number;
  /** Its kinetic energy over the solver's. Null if it is not compared with the solver. */
  energyRatio: number | null;
}

/** One setting, rolled out on the validation windows. It ends at the first window that blows up. */
export interface Trial extends Relaxation {
  metrics: Metrics;
  windows: Metrics[];
  blowUp: BlowUp | null;
  /** The geometric mean of the scored errors, over the windows. Null after a blow-up. */
  score: number | null;
  /**
   * The first unphysical step, or null if there is none. A trial of format version 1 lacks this field and the next
   * two.
   */
  unphysicalFromStep?: number | null;
  /** Whether it is physical, but near the limit of compression. */
  onlyJust?: boolean;
  wallStops?: number;
  /** A trial of format versions 1 to 3 lacks this. */
  symptoms?: Symptoms;
}

export function isPhysical({ blowUp, unphysicalFromStep }: Trial): boolean {
  return !blowUp && typeof unphysicalFromStep !== "number";
}

export function isSafelyPhysical(trial: Trial): boolean {
  return isPhysical(trial) && !trial.onlyJust;
}

/** Those that are safely physical, or if there are none, those that are only just. */
export function mostPhysical(trials: Trial[]): Trial[] {
  return trials.filter(trials.some(isSafelyPhysical) ? isSafelyPhysical : isPhysical);
}

/** Whether a trial is physical, in words for a table. */
export function physicalText({ unphysicalFromStep: step, onlyJust, wallStops }: Trial): string {
  const verdict = step === undefined ? "–" : step === null ? (onlyJust ? "only just" : "yes") : `not from step ${step}`;
  return wallStops ? `${verdict}, ${counted(wallStops, "stop")}` : verdict;
}

/** Chamfer distance repeats what Sinkhorn says, and Dirichlet energy has a floor far above zero. */
const SCORED: MetricName[] = ["mse", "kineticEnergyMse", "sinkhorn", "densityMae"];
/** Density alone would reward a fluid that flies apart, which the Dirichlet energy of its new surfaces counts against. */
const SCORED_WITHOUT_REFERENCE: MetricName[] = ["densityMae", "dirichlet"];

/** Rounding alone moves the figures of a chaotic flow by about this much, so a smaller gain means nothing. */
const LEAST_SPREAD = Math.log(1.05);
/** An error of exactly 0 would otherwise decide the whole score. */
const SMALLEST_ERROR = 1e-20;

function logScore(window: Metrics): number {
  const scored = window.mse === null ? SCORED_WITHOUT_REFERENCE : SCORED;
  return mean(scored.map((name) => Math.log(Math.max(window[name] ?? 0, SMALLEST_ERROR)))) ?? 0;
}

export function scoreOf(windows: Metrics[]): number {
  return Math.exp(mean(windows.map(logScore)) ?? 0);
}

/** Negative when `a` has the lower errors, physical or not. Of two that blow up, the one that got further is better. */
export function compareTrials(a: Trial, b: Trial): number {
  if (a.blowUp && b.blowUp) return b.blowUp.window - a.blowUp.window || b.blowUp.step - a.blowUp.step;
  if (a.score === null || b.score === null) return a.score === null ? 1 : -1;
  return a.score - b.score;
}

/**
 * How much worse `trial` scores than `best`, and the spread of that: the standard error over the windows, which
 * both share. Both are shares, so 0.1 is 10%. Neither trial may have blown up.
 */
export function gapTo(best: Trial, trial: Trial): { gap: number; spread: number } {
  const gaps = trial.windows.map((window, k) => logScore(window) - logScore(best.windows[k]));
  const gap = mean(gaps) ?? 0;
  const variance = gaps.reduce((sum, value) => sum + (value - gap) ** 2, 0) / Math.max(1, gaps.length - 1);
  return { gap: Math.expm1(gap), spread: Math.expm1(Math.max(LEAST_SPREAD, Math.sqrt(variance / gaps.length))) };
}

export function clearlyBeats(a: Trial, b: Trial): boolean {
  if (a.blowUp || b.blowUp) return !a.blowUp;
  const { gap, spread } = gapTo(a, b);
  return gap > spread;
}

function symptomsOf({ compressedShare, leakedParticles }: Verdict, windows: Series[]): Symptoms {
  const energy = (name: "kineticEnergy" | "referenceKineticEnergy") =>
    mean(windows.map((series) => mean(series[name]))) ?? 0;
  const solved = energy("referenceKineticEnergy");
  return { compressedShare, leakedParticles, energyRatio: solved > 0 ? energy("kineticEnergy") / solved : null };
}

/** A setting, judged by its rollouts. */
export function trialFrom(relaxation: Relaxation, verdict: Verdict, series: Series[]): Trial {
  const windows = series.map(windowMetrics);
  const { blowUp, unphysicalFromStep, wallStops } = verdict;
  return {
    ...relaxation,
    metrics: summarise(windows).metrics,
    windows,
    blowUp,
    score: blowUp ? null : scoreOf(windows),
    unphysicalFromStep,
    ...(unphysicalFromStep === null && series.some(isNearlyCompressed) && { onlyJust: true }),
    ...(wallStops !== undefined && { wallStops }),
    symptoms: symptomsOf(verdict, series),
  };
}

export function settingOf({ alpha, loops, beta, method }: Relaxation): Relaxation {
  return { alpha, loops, beta, ...(method && { method }) };
}
