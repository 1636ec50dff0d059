// Which design is best, and which are not told apart, in the words that every host uses. It runs in a browser.
import { groupBy } from "../base/lists.ts";
import { counted, short, signedPercent } from "../base/text.ts";
import { type HasUnits, shownUnit, withUnit } from "../base/units.ts";
import { FIGURES, type FigureName, NARROWING_REPEATS, type Spread, trimmedCount } from "./figures.ts";
import type { Design, DesignGauge, Outcome, SweepContent, Varied } from "./manifest.ts";

/** What the designs are compared by. The lowest is the best, unless `highest`. */
export interface Criterion {
  gauge: string;
  figure: FigureName;
  highest?: boolean;
}

export const criterionOf = ({ rankedBy, settings }: SweepContent): Criterion => ({
  gauge: rankedBy,
  figure: "sustained",
  highest: settings.highest,
});

const valueText = ({ factor }: Varied, value: number) => short(value * factor, 9);

/** Such as "height 150 mm, period 1.2 s". */
export function designName(varied: Varied[], parameters: Design["parameters"]): string {
  return varied.map((own) => `${own.name} ${valueText(own, parameters[own.name])} ${own.unit}`.trimEnd()).join(", ");
}

/** The gauges of the case, once any design has figures. The one that ranks the designs comes first. */
export function gaugesOf({ designs, rankedBy }: SweepContent): DesignGauge[] {
  const all = designs.find(({ gauges }) => gauges.length > 0)?.gauges ?? [];
  return all.toSorted((a, b) => Number(b.name === rankedBy) - Number(a.name === rankedBy));
}

export function spreadIn(outcome: Outcome | null, { gauge, figure }: Criterion): Spread | undefined {
  return outcome?.gauges.find(({ name }) => name === gauge)?.[figure];
}

/** How to show a figure of a gauge whose SI unit is `unit`. */
export function figureUnit(owner: HasUnits, unit: string, figure: FigureName): { name: string; factor: number } {
  const { name, factor } = shownUnit(owner, unit);
  if (figure !== "impulse" || !name) return { name, factor };
  return { name: name.endsWith("/s") ? name.slice(0, -2) : name.replace(/(\/m)?$/, "·s$1"), factor };
}

export function unitIn(sweep: SweepContent, { gauge, figure }: Criterion) {
  return figureUnit(sweep, gaugesOf(sweep).find(({ name }) => name === gauge)?.unit ?? "", figure);
}

/** Such as "Sustained (N/m)". */
export function figureLabel(
  sweep: SweepContent,
  criterion: Criterion,
  words: string = FIGURES[criterion.figure],
): string {
  const { name } = unitIn(sweep, criterion);
  return name ? `${words} (${name})` : words;
}

/** The places of the designs that have figures, the best first. */
export function rankingOf(designs: Design[], criterion: Criterion): number[] {
  const medians = designs.map((design) => spreadIn(design, criterion)?.median);
  const ranked = medians.flatMap((median, place) => (median === undefined ? [] : { median, place }));
  return ranked
    .sort((a, b) => (criterion.highest ? b.median - a.median : a.median - b.median))
    .map(({ place }) => place);
}

export const overlap = (a: Spread, b: Spread) => a.low <= b.high && b.low <= a.high;

/** The places of the other designs whose ranges overlap that of the design at `place`. */
export function notToldApartFrom(designs: Design[], place: number, criterion: Criterion): number[] {
  const own = spreadIn(designs[place], criterion);
  return [...designs.keys()].filter((other) => {
    const theirs = spreadIn(designs[other], criterion);
    return other !== place && own && theirs && overlap(own, theirs);
  });
}

const MOST_NAMED = 3;

export function someOf(words: string[], separator = "; "): string {
  const more = words.length - MOST_NAMED;
  return words.slice(0, MOST_NAMED).join(separator) + (more > 0 ? ` and ${more} more` : "");
}

/** The repeats to offer, if more could part two designs or give them ranges at all. */
export function moreRepeats(
  { designs, settings: { repeats } }: SweepContent,
  criterion: Criterion,
): number | undefined {
  if (repeats === 1) return 3;
  const isOpen = designs.some((_, place) => notToldApartFrom(designs, place, criterion).length > 0);
  return isOpen ? (repeats < NARROWING_REPEATS ? NARROWING_REPEATS : 2 * repeats) : undefined;
}

function checkSentences(sweep: SweepContent, criterion: Criterion, ranking: number[]): string[] {
  if (!sweep.relaxation) return [];
  const pairs = ranking.flatMap((place) => {
    const { name, solver } = sweep.designs[place];
    const [own, solved] = [sweep.designs[place], solver].map((outcome) => spreadIn(outcome, criterion)?.median);
    return own === undefined || solved === undefined ? [] : { name, own, solved };
  });
  if (pairs.length === 0) return ["No design has been checked with the solver."];
  const best = pairs.reduce((a, b) => ((criterion.highest ? b.solved > a.solved : b.solved < a.solved) ? b : a));
  const gaps = pairs.map(
    ({ name, own, solved }) => `${signedPercent(solved === 0 ? null : own / solved - 1)} for ${name}`,
  );
  const order = best === pairs[0] ? "The solver puts the same one first" : `The solver puts ${best.name} first instead`;
  return [`Against one run of the solver, the prediction is ${someOf(gaps)}.${pairs.length > 1 ? ` ${order}.` : ""}`];
}

/** What the comparison comes to, the most important first. */
export function findingsOf(sweep: SweepContent, criterion: Criterion): string[] {
  const { designs, isFinished } = sweep;
  const ranking = rankingOf(designs, criterion);
  const best = designs[ranking[0]];
  const spread = best && spreadIn(best, criterion);
  if (!spread) return [];
  const { name: unit, factor } = unitIn(sweep, criterion);
  const tied = notToldApartFrom(designs, ranking[0], criterion).map((place) => designs[place].name);
  const what = `${criterion.highest ? "highest" : "lowest"} ${criterion.figure === "sustained" ? "sustained value" : criterion.figure}`;
  const standing = ranking.some((place) => designs[place].runs.length < 2)
    ? "One run has no range, so that may be chance."
    : tied.length > 0
      ? `It is not told apart from ${someOf(tied)}.`
      : ranking.length > 1
        ? "It is told apart from all the others."
        : "";
  const alike = [...groupBy(ranking, (place) => JSON.stringify(designs[place].gauges)).values()].find(
    ({ length }) => length > 1,
  );
  const failed = designs.filter(({ failure }) => failure).length;
  const lead = `${isFinished ? "The" : "So far, the"} ${what} of ${criterion.gauge} is ${`${short(spread.median * factor, 3)} ${unit}`.trimEnd()}, with ${best.name}.`;
  return [
    `${lead} ${standing}`.trimEnd(),
    ...(best.verdict?.unphysicalFromStep != null
      ? ["That design's flow is not physical throughout, so look at it first."]
      : []),
    ...(alike
      ? [
          `Every figure is the same for ${someOf(alike.map((place) => designs[place].name))}. They differ by less than the particles' spacing, or in nothing that a gauge reads.`,
        ]
      : []),
    ...(failed > 0 ? [`${counted(failed, "design has", "designs have")} failed.`] : []),
    ...checkSentences(sweep, criterion, ranking),
  ];
}

export const sizeSentence = (along?: string) =>
  along
    ? `All are without a sign, and of a vector only the part along ${along} counts.`
    : "All are of a reading's size, whatever its direction, so the force on a body includes the weight of the water on it.";

/** How the figures are made. */
export function methodSentence(sweep: SweepContent): string {
  const { repeats, along } = sweep.settings;
  const trimmed = trimmedCount(repeats);
  const range =
    trimmed > 0
      ? `and in brackets their range without the ${trimmed} lowest and highest`
      : "and their range in brackets";
  return (
    `The sustained value is the highest mean over ${withUnit(sweep, sweep.window, "s")}, and the impulse is the integral over the whole run. ${sizeSentence(along)} ` +
    (repeats > 1
      ? `Each is the median of ${repeats} runs from slightly different starts, ${range}. Designs whose ranges overlap are not told apart.`
      : "Each is from one run.")
  );
}
