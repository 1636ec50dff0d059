// A sweep as a table, for people and for a spreadsheet. It runs in a browser.
import { short } from "../base/text.ts";
import { labelledInSI } from "../base/units.ts";
import { sheetCsv } from "../formats/csv/sheet.ts";
import type { TrustLevel } from "../trust/levels.ts";
import {
  type Criterion,
  criterionOf,
  figureLabel,
  figureUnit,
  gaugesOf,
  notToldApartFrom,
  rankingOf,
  someOf,
  spreadIn,
  unitIn,
} from "./comparison.ts";
import { FIGURE_NAMES, type Spread } from "./figures.ts";
import type { Outcome, SweepContent } from "./manifest.ts";

export interface Cell {
  text: string;
  /** What its column is sorted by. Absent for a design that has none. */
  order?: number | string;
}

export interface ComparisonTable {
  head: string[];
  /** The row of a design that has failed has only its number and its name. */
  rows: { cells: Cell[]; failure: string | null; isBest: boolean }[];
}

const TRUST_WORDS: Record<TrustLevel, string> = { inside: "Inside", edge: "Edge", outside: "Outside" };

function verdictWords({ verdict }: Outcome): string {
  if (!verdict) return "";
  return verdict.unphysicalFromStep === null ? "Physical" : `Unphysical from step ${verdict.unphysicalFromStep}`;
}

function spreadCell(spread: Spread | undefined, factor: number, hasRange: boolean): Cell {
  if (!spread) return { text: "–" };
  const [median, low, high] = [spread.median, spread.low, spread.high].map((value) => short(value * factor, 3));
  return { text: hasRange ? `${median} (${low} to ${high})` : median, order: spread.median };
}

/** The figures of one gauge, with a row for each design in the sweep's order. */
export function comparisonTable(sweep: SweepContent, criterion: Criterion): ComparisonTable {
  const { designs, relaxation } = sweep;
  const figures = FIGURE_NAMES.map((figure) => ({ ...criterion, figure }));
  const isChecked = designs.some(({ solver }) => solver);
  const [best] = rankingOf(designs, criterion);
  const words = (text: string): Cell => ({ text: text || "–", order: text || undefined });
  return {
    head: [
      "No.",
      "Design",
      ...figures.map((own) => figureLabel(sweep, own)),
      ...(isChecked ? [figureLabel(sweep, criterion, `Solver, ${criterion.figure}`)] : []),
      "Not told apart from",
      ...(relaxation ? ["Trust"] : []),
      "Verdict",
    ],
    rows: designs.map((design, place) => {
      const { name, failure, solver, trust, runs } = design;
      const named = [
        { text: String(place + 1), order: place },
        { text: name, order: name },
      ];
      const solved = solver?.failure
        ? words("Failed")
        : spreadCell(spreadIn(solver, criterion), unitIn(sweep, criterion).factor, false);
      const cells = [
        ...named,
        ...figures.map((own) => spreadCell(spreadIn(design, own), unitIn(sweep, own).factor, runs.length > 1)),
        ...(isChecked ? [solved] : []),
        words(
          someOf(
            notToldApartFrom(designs, place, criterion).map((other) => String(other + 1)),
            ", ",
          ),
        ),
        ...(relaxation ? [words(trust ? TRUST_WORDS[trust.level] : "")] : []),
        words(verdictWords(design)),
      ];
      return { cells: failure ? named : cells, failure, isBest: place === best };
    }),
  };
}

/** Every figure of every gauge, in SI. A parameter is in the unit that its heading names. */
export function sweepCsv(sweep: SweepContent): string {
  const { designs, varied } = sweep;
  const inSI = { units: sweep.units && ("m" as const) };
  const columns = gaugesOf(sweep).flatMap(({ name: gauge, unit }) =>
    FIGURE_NAMES.flatMap((figure) => {
      const head = (part: string) =>
        labelledInSI(sweep, `${gauge} ${figure} ${part}`, figureUnit(inSI, unit, figure).name);
      const parts = (["median", "low", "high"] as const).map((part) => ({
        head: head(part),
        gauge,
        figure,
        part,
        isSolver: false,
      }));
      return designs.some(({ solver }) => solver)
        ? [...parts, { ...parts[0], head: head("solver"), isSolver: true }]
        : parts;
    }),
  );
  const digits = (value: number | null | undefined, count = 7) =>
    typeof value === "number" ? Number(short(value, count)) : null;
  return sheetCsv([
    [
      ...["number", "design", ...varied.map(({ name, unit }) => (unit ? `${name} (${unit})` : name))],
      ...columns.map(({ head }) => head),
      ...["not told apart from", "runs", labelledInSI(sweep, "dx", "m"), "trust", "verdict", "failure"],
    ],
    ...designs.map((design, place) => [
      ...[place + 1, design.name, ...varied.map(({ name, factor }) => digits(design.parameters[name] * factor, 12))],
      ...columns.map((column) => digits(spreadIn(column.isSolver ? design.solver : design, column)?.[column.part])),
      notToldApartFrom(designs, place, criterionOf(sweep))
        .map((other) => other + 1)
        .join(" "),
      ...[design.runs.length, digits(design.dx), design.trust?.level, verdictWords(design), design.failure],
    ]),
  ]);
}
