// The ranges and ticks of a chart, the same in the app and in a report.

/** More decades than this would flatten everything else for the sake of a value near zero. */
const MOST_DECADES = 8;
/** The digits of a tick's label. Ticks are never so close that two would get the same. */
const TICK_DIGITS = 6;

export interface Axis {
  domain: [number, number];
  ticks: number[];
}

export function linearAxis(low: number, high: number, count = 5): Axis {
  const finest = Math.max(-low, high) * 10 ** (2 - TICK_DIGITS);
  const rough = Math.max((high - low || Math.abs(high) || 1) / count, finest);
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
  const rounded = Number(value.toPrecision(TICK_DIGITS));
  return size === 0 || (size >= 0.01 && size < 10_000) ? String(rounded) : rounded.toExponential().replace("+", "");
}
