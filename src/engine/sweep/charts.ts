// What the charts of a sweep show, in the app and in a report alike. It runs in a browser.
import { groupBy } from "../base/lists.ts";
import { type Criterion, designName, figureLabel, spreadIn, unitIn } from "./comparison.ts";
import type { Design, SweepContent } from "./manifest.ts";

export interface DesignLine {
  name: string;
  isSolver: boolean;
  points: { x: number; y: number; band?: [number, number] }[];
}

/** The most lines, and the most curves over time, that can still be told apart. */
export const MOST_LINES = 6;

/**
 * A figure against the parameter that has the most values, with a line for each combination of the others. Where that
 * gives too many lines, or lines of one point, the designs stand in a row by their numbers.
 */
export function designChart(
  sweep: SweepContent,
  criterion: Criterion,
): { xLabel: string; yLabel: string; lines: DesignLine[] } {
  const { designs, varied } = sweep;
  const valuesOf = (name: string) => new Set(designs.map(({ parameters }) => parameters[name])).size;
  const along = varied.reduce((best, other) => (valuesOf(other.name) > valuesOf(best.name) ? other : best));
  const others = varied.filter((other) => other !== along && valuesOf(other.name) > 1);
  const groups = [...groupBy(designs, ({ parameters }) => designName(others, parameters))];
  const isByNumber = groups.length > MOST_LINES || (groups.length > 1 && groups.length === designs.length);
  const { factor } = unitIn(sweep, criterion);
  const pointsOf = (members: Design[], isSolver: boolean) =>
    members
      .flatMap((design) => {
        const spread = spreadIn(isSolver ? design.solver : design, criterion);
        const x = isByNumber
          ? designs.indexOf(design) + 1
          : Number((design.parameters[along.name] * along.factor).toPrecision(12));
        const band =
          spread && !isSolver ? { band: [spread.low * factor, spread.high * factor] as [number, number] } : {};
        return spread ? { x, y: spread.median * factor, ...band } : [];
      })
      .sort((a, b) => a.x - b.x);
  const lines = (isByNumber ? [["", designs] as const] : groups).flatMap(([name, members]) => [
    { name: name || (sweep.relaxation ? "Prediction" : "Solver"), isSolver: false, points: pointsOf(members, false) },
    { name: name ? `Solver, ${name}` : "Solver", isSolver: true, points: pointsOf(members, true) },
  ]);
  return {
    xLabel: isByNumber ? "Number of the design" : along.unit ? `${along.name} (${along.unit})` : along.name,
    yLabel: figureLabel(sweep, criterion),
    lines: lines.filter(({ points }) => points.length > 0),
  };
}
