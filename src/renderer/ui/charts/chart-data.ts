export interface Point {
  x: number;
  y: number | null;
  /** The 0.25 and 0.75 quantiles, unless the chart has `bandNames`. */
  band?: [number, number];
}

export interface Curve {
  name: string;
  colour: string;
  points: Point[];
  style?: "dashed" | "bold" | "dots";
}

export interface ChartData {
  title: string;
  /** A sentence on what it shows. */
  help?: string;
  xLabel: string;
  yLabel: string;
  /** That of the curves' values, for the heads of a table. */
  unit?: string;
  curves: Curve[];
  log?: boolean;
  /** A linear y axis starts at zero, unless the curves' differences are what matters. */
  tight?: boolean;
  /** Each point is the middle of a bin. */
  binned?: boolean;
  /** What the two ends of a band are called in a table. */
  bandNames?: [string, string];
  /** The x axis spans the points, and need not start at zero. */
  xTight?: boolean;
  /** The x axis reaches at least this, instead of the last point. */
  xEnd?: number;
  /** Names along the x axis. With these, x counts the names instead of measuring anything. */
  xNames?: string[];
}

/** One row for each x that any curve has, with that curve's point if it has one there. */
export function rowsOf(curves: Curve[]): { x: number; points: (Point | undefined)[] }[] {
  const byX = curves.map(({ points }) => new Map(points.map((point) => [point.x, point])));
  const xs = [...new Set(byX.flatMap((points) => [...points.keys()]))].sort((a, b) => a - b);
  return xs.map((x) => ({ x, points: byX.map((points) => points.get(x)) }));
}
