// What the dashboard's charts show.
import {
  ACCURACY_LIMITS,
  type Band,
  type Histogram,
  type HistogramField,
  labelledInSI,
  METRIC_HELP,
  METRIC_NAMES,
  METRICS,
  type MetricName,
  type RunSeries,
  type Scene,
  type Side,
  seriesUnit,
  type Verdict,
} from "../../../api/contract.ts";
import type { ChartData, Curve, Point } from "./chart-data.ts";

export interface Plotted {
  runId: string;
  version: string;
  name: string;
  colour: string;
  /** Whether its reference differs from those of the runs before it. */
  ownReference: boolean;
  series: RunSeries;
  scene?: Scene;
}

export type Histograms = Record<Side, Record<HistogramField, Histogram>>;

const Y_LABELS: Record<MetricName, string> = {
  mse: "Squared error",
  kineticEnergyMse: "Squared error",
  sinkhorn: "Divergence",
  densityMae: "Mean |ρ − 1|",
  dirichlet: "Energy",
  chamfer: "Distance",
};

function pointsOf({ mean, lower, upper }: Band, banded: boolean, scale = 1): Point[] {
  return mean.flatMap((y, k): Point[] => {
    const band: Point["band"] = banded ? [scale * (lower[k] ?? 0), scale * (upper[k] ?? 0)] : undefined;
    return y === null ? [] : [{ x: k + 1, y: scale * y, band }];
  });
}

function withReferences<R extends Plotted>(runs: R[], grey: string, points: (run: R, side: Side) => Point[]): Curve[] {
  const references = runs.filter(({ ownReference }) => ownReference);
  return [
    ...runs.map((run) => ({ name: run.name, colour: run.colour, points: points(run, "predicted") })),
    ...references.map(
      (run): Curve => ({
        name: references.length > 1 ? `Reference of ${run.name}` : "Reference",
        colour: grey,
        style: "dashed",
        points: points(run, "reference"),
      }),
    ),
  ];
}

/** An axis with its SI unit, if the first run's scene has units. */
function axisIn([{ scene }]: Plotted[], label: string, unit: string): string {
  return labelledInSI(scene ?? {}, label, unit);
}

const TITLES = {
  misplaced: "Fluid in another place",
  velocity: "Velocity error",
  energy: "Kinetic energy",
  compressed: "Fluid compressed beyond 2%",
  leaked: "Passed through a wall",
};

/** The three of `charts` that best explain the verdicts: first those of what went wrong, and then the usual ones. */
export function explaining(charts: ChartData[], verdicts: Verdict[]): ChartData[] {
  const some = (test: (verdict: Verdict) => boolean) => verdicts.some(test);
  const isInaccurate = some(({ inaccurateFromStep }) => inaccurateFromStep !== null);
  const titles = [
    TITLES.compressed,
    ...(some(({ leakedParticles }) => leakedParticles > 0) ? [TITLES.leaked] : []),
    TITLES.misplaced,
    ...(isInaccurate ? [TITLES.velocity] : []),
    TITLES.energy,
  ];
  return titles.flatMap((title) => charts.filter((chart) => chart.title === title)).slice(0, 3);
}

export function stepCharts(runs: Plotted[], log: boolean, grey: string): ChartData[] {
  const overSteps = ({ series }: Plotted, name: keyof RunSeries["bands"], scale?: number) =>
    pointsOf(series.bands[name], series.windows.length > 1, scale);
  const own = (name: keyof RunSeries["bands"], scale?: number) =>
    runs.map((run) => ({ name: run.name, colour: run.colour, points: overSteps(run, name, scale) }));
  const axisOf = (label: string, name: keyof RunSeries["bands"]) => {
    const { units, size = [] } = runs[0].scene ?? {};
    const unit = units && seriesUnit(name, size.length);
    return { yLabel: axisIn(runs, label, unit ?? ""), unit };
  };
  return [
    {
      title: TITLES.misplaced,
      yLabel: "Share of the fluid (%)",
      help: `How much of the fluid is not where the solver's is. Beyond ${100 * ACCURACY_LIMITS.misplacedShare}%, the flow no longer follows the solver's.`,
      curves: own("misplacedShare", 100),
    },
    {
      title: TITLES.velocity,
      yLabel: "Error (%)",
      help: `How far the velocities are from the solver's at the same places, as a share of its speed. The limit is ${100 * ACCURACY_LIMITS.velocityError}%.`,
      curves: own("velocityError", 100),
    },
    {
      title: TITLES.energy,
      tight: true,
      ...axisOf("Energy", "kineticEnergy"),
      curves: withReferences(runs, grey, (run, side) =>
        overSteps(run, side === "predicted" ? "kineticEnergy" : "referenceKineticEnergy"),
      ),
    },
    {
      title: TITLES.compressed,
      yLabel: "Share of the fluid (%)",
      curves: withReferences(runs, grey, (run, side) =>
        overSteps(run, side === "predicted" ? "compressedShare" : "referenceCompressedShare", 100),
      ),
    },
    { title: TITLES.leaked, yLabel: "Particles", curves: own("leaked") },
    ...METRIC_NAMES.map((name) => ({
      title: METRICS[name],
      help: METRIC_HELP[name],
      ...axisOf(Y_LABELS[name], name),
      log,
      curves: own(name),
    })),
  ].map((chart) => ({ ...chart, xLabel: "Step" }));
}

const HISTOGRAMS: [field: HistogramField, title: string, xLabel: string, unit: string][] = [
  ["neighbours", "Neighbour count", "Neighbours within the graph radius", ""],
  ["speed", "Speed", "Speed", "m/s"],
  ["acceleration", "Acceleration", "Acceleration", "m/s²"],
];

export function histogramCharts(runs: (Plotted & { histograms: Histograms })[], grey: string): ChartData[] {
  return HISTOGRAMS.map(([field, title, xLabel, unit]) => ({
    title,
    xLabel: axisIn(runs, xLabel, unit),
    yLabel: axisIn(runs, "Probability density", unit.split("/").reverse().join("/")),
    binned: true,
    curves: withReferences(runs, grey, ({ histograms }, side) =>
      histograms[side][field].centres.map((x, bin) => ({ x, y: histograms[side][field].density[bin] })),
    ),
  }));
}
