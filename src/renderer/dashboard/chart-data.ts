export interface Point {
  x: number;
  y: number | null;
  /** The 0.25 and 0.75 quantiles. */
  band?: [number, number];
}

export interface Curve {
  name: string;
  colour: string;
  points: Point[];
  style?: "dashed" | "bold";
}

export interface ChartData {
  title: string;
  xLabel: string;
  yLabel: string;
  curves: Curve[];
  log?: boolean;
  /** A linear y axis starts at zero, unless the curves' differences are what matters. */
  tight?: boolean;
  /** Each point is the middle of a bin. */
  binned?: boolean;
  /** The x axis reaches at least this, instead of the last point. */
  xEnd?: number;
  /** With these, x counts the names instead of measuring anything. */
  xNames?: string[];
}

/** More decades than this would flatten everything else for the sake of a value near zero. */
const MOST_DECADES = 8;

export interface Axis {
  domain: [number, number];
  ticks: number[];
}

export function linearAxis(low: number, high: number, count = 5): Axis {
  const rough = (high - low || Math.abs(high) || 1) / count;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((multiple) => multiple * unit >= rough) ?? 10);
  const first = Math.floor(low / step);
  const ticks = Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(12)),
  );
  return { domain: [ticks[0], ticks[ticks.length - 1]], ticks };
}

export function logAxis(low: number, high: number): Axis {
  if (high < 4 * low) {
    const { ticks } = linearAxis(low, high, 4);
    if (ticks[0] > 0) return { domain: [ticks[0], ticks[ticks.length - 1]], ticks };
  }
  const top = Math.ceil(Math.log10(high));
  const bottom = Math.max(top - MOST_DECADES, Math.min(top - 1, Math.floor(Math.log10(low))));
  const multiples = top - bottom <= 2 ? [1, 2, 5] : [1];
  const all = Array.from({ length: top - bottom + 1 }, (_, k) =>
    multiples.map((m) => Number(`${m}e${bottom + k}`)),
  ).flat();
  const ticks = all.slice(
    Math.max(
      0,
      all.findLastIndex((tick) => tick <= low),
    ),
    all.findIndex((tick) => tick >= high) + 1,
  );
  return { domain: [ticks[0], ticks[ticks.length - 1]], ticks };
}

export function tickText(value: number): string {
  const size = Math.abs(value);
  return size === 0 || (size >= 0.01 && size < 10_000)
    ? String(Number(value.toPrecision(4)))
    : Number(value.toPrecision(3)).toExponential().replace("+", "");
}

/** One row for each x that any curve has, with that curve's point if it has one there. */
export function rowsOf(curves: Curve[]): { x: number; points: (Point | undefined)[] }[] {
  const byX = curves.map(({ points }) => new Map(points.map((point) => [point.x, point])));
  const xs = [...new Set(byX.flatMap((points) => [...points.keys()]))].sort((a, b) => a - b);
  return xs.map((x) => ({ x, points: byX.map((points) => points.get(x)) }));
}
