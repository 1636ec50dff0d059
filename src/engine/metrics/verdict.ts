import { mean } from "../base/lists.ts";
import { counted, percent, short } from "../base/text.ts";
import type { Series } from "./series.ts";

export interface BlowUp {
  /** The index of the window. */
  window: number;
  /** The step that could not be completed. */
  step: number;
  cause: string;
}

export interface Verdict {
  /** The share of the fluid whose density is above 1.02, as a mean over steps and windows. */
  compressedShare: number;
  /** The same of the solver's own frames. */
  referenceCompressedShare: number;
  /** The most fluid particles that have passed through a wall in any one window. */
  leakedParticles: number;
  /** The moves that the guard stopped at a wall, in all the windows. Absent without a guard. */
  wallStops?: number;
  /** The earliest step, in any window, at which the rollout stops being physical. Null if it never does. */
  unphysicalFromStep: number | null;
  /** Whether the flow was compared with the solver's. If not, nothing is known of its accuracy. */
  isCompared: boolean;
  /** The earliest step, in any window, from which the flow no longer follows the solver's. Null if it always does, or is not compared. */
  inaccurateFromStep: number | null;
  /** The earliest blow-up, if any. */
  blowUp: BlowUp | null;
  /** All of this in plain words. */
  text: string;
}

export interface JudgedWindow {
  series: Series;
  fluidParticles: number;
  /** Whether the solver made it. */
  isSolver?: boolean;
  /** Whether the solver made none of its frames, and none beside them. */
  hasNoSolver?: boolean;
  /** The moves that the guard stopped. Absent without a guard. */
  wallStops?: number;
  blowUp: Omit<BlowUp, "window"> | null;
}

/** Compression is unphysical when this much more of the fluid has it than in the solver's frame… */
const EXCESS_COMPRESSION = 0.2;
/** …for this many steps in a row, or for the whole of a shorter rollout. */
const LASTING_STEPS = 5;
/** A rollout that reaches this much instead may well fail on other frames, or with other rounding. */
export const NARROW_EXCESS = 0.15;
/** A rollout is unphysical too with the loss of this share of the fluid through walls. */
const LEAKED_SHARE = 0.01;
/** A guard that stops more than this share of the moves is doing the model's work. */
const MANY_STOPS = 0.01;
/** A flow no longer follows the solver's once either figure of accuracy.ts lastingly exceeds its limit. */
export const ACCURACY_LIMITS = { misplacedShare: 0.12, velocityError: 0.4 };

function guardSentence(stops: number, moves: number): string {
  if (stops === 0) return "The guard did not have to stop any move at a wall.";
  const share = stops / Math.max(1, moves);
  const many = share > MANY_STOPS ? " That is many: the guard, and not the model, is keeping this fluid in." : "";
  return `The guard stopped ${counted(stops, "move")} at a wall, ${short(100 * share, 2)}% of all.${many}`;
}

/** The first step of a lasting run of faults, or 0. */
function lastingFrom(faults: boolean[]): number {
  const lasting = Math.min(LASTING_STEPS, faults.length);
  return 1 + faults.findIndex((_, k) => faults.slice(k, k + lasting).filter(Boolean).length === lasting);
}

/** The first step from which the compressed share lastingly exceeds the solver's by `excess`, or 0. */
function compressedFrom(series: Series, excess: number): number {
  const compressed = series.compressedShare.map(
    (share, k) => (share ?? 0) - (series.referenceCompressedShare[k] ?? 0) > excess,
  );
  return lastingFrom(compressed);
}

export function isNearlyCompressed(series: Series): boolean {
  return compressedFrom(series, NARROW_EXCESS) > 0;
}

function failures({ series, fluidParticles, blowUp }: JudgedWindow): { step: number; why: string }[] {
  const leakingFrom = series.leaked.findIndex((count) => (count ?? 0) > LEAKED_SHARE * fluidParticles);
  return [
    {
      step: compressedFrom(series, EXCESS_COMPRESSION),
      why: `the compressed share exceeds the solver's by more than ${100 * EXCESS_COMPRESSION} points`,
    },
    { step: leakingFrom + 1, why: `more than ${100 * LEAKED_SHARE}% of the fluid has passed through a wall` },
    { step: blowUp?.step ?? 0, why: "it blows up" },
  ].filter(({ step }) => step > 0);
}

function departures({ series, blowUp }: JudgedWindow): { step: number; why: string }[] {
  const beyond = (name: keyof typeof ACCURACY_LIMITS) =>
    lastingFrom(series[name].map((value) => (value ?? 0) > ACCURACY_LIMITS[name]));
  return [
    {
      step: beyond("misplacedShare"),
      why: `more than ${100 * ACCURACY_LIMITS.misplacedShare}% of the fluid is in another place`,
    },
    {
      step: beyond("velocityError"),
      why: `its velocities are off by more than ${100 * ACCURACY_LIMITS.velocityError}% of the solver's speed`,
    },
    { step: blowUp?.step ?? 0, why: "it blows up" },
  ].filter(({ step }) => step > 0);
}

function accuracySentence(
  departure: { step: number; why: string } | undefined,
  steps: number,
  frameTime: number,
  unit: string,
): string {
  const timeOf = (step: number) =>
    unit ? `${short(step * frameTime, 3)} ${unit}` : `a time of ${short(step * frameTime, 3)}`;
  if (!departure) return `It follows the solver's flow to the end, for ${timeOf(steps)}.`;
  const { step, why } = departure;
  return `It follows the solver's flow ${step === 1 ? "for no time at all" : `for ${timeOf(step - 1)}`}: from step ${step}, ${why}.`;
}

const NOT_COMPARED = "It is not compared with the solver, so nothing here says that the flow is right.";

/** `timeUnit` is that of `frameTime`, if it has one. */
export function judge(windows: JudgedWindow[], steps: number, frameTime = 1, timeUnit = ""): Verdict {
  const isSolver = windows.some((window) => window.isSolver);
  const byStep = (a: { step: number }, b: { step: number }) => a.step - b.step;
  const [blowUp = null] = windows.flatMap((w, window) => (w.blowUp ? [{ window, ...w.blowUp }] : [])).sort(byStep);
  const [failure] = windows.flatMap(failures).sort(byStep);
  const isCompared = windows.some(({ series }) => series.misplacedShare.some((value) => value !== null));
  const [departure] = isCompared ? windows.flatMap(departures).sort(byStep) : [];
  const share = (name: keyof Series) => mean(windows.map(({ series }) => mean(series[name])));
  const compressedShare = share("compressedShare");
  const referenceCompressedShare = share("referenceCompressedShare") ?? 0;
  const leakedParticles = windows.reduce((most, { series }) => Math.max(most, series.leaked.at(-1) ?? 0), 0);

  const sentences = [
    failure
      ? `The rollout stops being physical at step ${failure.step} of ${steps}: ${failure.why}.`
      : `The rollout stays physical ${steps === 1 ? "for its one step" : `for all ${steps} steps`}.`,
    ...(isCompared ? [accuracySentence(departure, steps, frameTime, timeUnit)] : isSolver ? [] : [NOT_COMPARED]),
  ];
  if (blowUp)
    sentences.push(
      `Window ${blowUp.window} blew up at step ${blowUp.step}: ${blowUp.cause}. Its figures cover only the steps before that.`,
    );
  if (compressedShare !== null) {
    const leaked = leakedParticles === 1 ? "1 particle has" : `${leakedParticles} particles have`;
    sentences.push(
      `On average ${percent(compressedShare)} of the fluid is compressed by more than 2%${isSolver || windows[0].hasNoSolver ? "" : `, against ${percent(referenceCompressedShare)} in the solver's frames`}.`,
      leakedParticles > 0
        ? `${leaked} passed through a wall${windows.length > 1 ? " in the worst window" : ""}.`
        : "No particle has passed through a wall.",
    );
  }
  const total = (count: (window: JudgedWindow) => number) => windows.reduce((sum, window) => sum + count(window), 0);
  const isGuarded = windows.some(({ wallStops }) => wallStops !== undefined);
  const wallStops = total((window) => window.wallStops ?? 0);
  if (isGuarded)
    sentences.push(
      guardSentence(
        wallStops,
        total(({ series, fluidParticles }) => series.mse.length * fluidParticles),
      ),
    );
  return {
    compressedShare: compressedShare ?? 0,
    referenceCompressedShare,
    leakedParticles,
    ...(isGuarded && { wallStops }),
    unphysicalFromStep: failure?.step ?? null,
    isCompared,
    inaccurateFromStep: departure?.step ?? null,
    blowUp,
    text: sentences.join(" "),
  };
}
