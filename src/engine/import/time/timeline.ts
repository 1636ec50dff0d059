// From the times at which frames were saved to evenly spaced ones. A mark is a frame's time, or a number that stands for that.
import { mean, median } from "../../base/lists.ts";

/** A frame of the dataset. The first source is the frame that it starts from, and the weights are for the moves to the others. */
export interface Stop {
  sources: number[];
  weights: number[];
}

export interface Timeline {
  /** The mark of the first stop, and the gap between two. */
  start: number;
  gap: number;
  stops: Stop[];
  /** Whether no even grid fits the frames, so that nearly every stop is interpolated. */
  isResampled: boolean;
  /** The frames on the far side of a long hole, which are left out. */
  beyondHole: number;
}

/** As a share of the gap: how far a frame may be off its place, which is also the error of a speed. */
const TOLERANCE = 0.02;
/** A longer hole, in gaps, is not filled in. */
const LONGEST_HOLE = 3.5;
/** An even grid must have frames at this share of its places, and take this share of the frames. */
const LEAST = { filled: 0.6, used: 0.6 };
const MOST_CANDIDATES = 6;

export const gapsOf = (marks: number[]) => marks.slice(1).map((mark, k) => mark - marks[k]);

/**
 * The frames whose marks rise. After a restart, the run that went on is kept in place of the one that was given up, unless
 * that loses more.
 */
export function risingFrames(marks: number[]): number[] {
  const [later, earlier]: number[][] = [[], []];
  for (const [k, mark] of marks.entries()) {
    while (later.length > 0 && marks[later[later.length - 1]] >= mark) later.pop();
    later.push(k);
    if (k === 0 || mark > marks[earlier[earlier.length - 1]]) earlier.push(k);
  }
  return 2 * later.length < earlier.length ? earlier : later;
}

/** The number with the fewest digits within `share` of `value`. */
const rounded = (value: number, share: number) =>
  [1, 2, 3, 4, 5]
    .map((digits) => Number(value.toPrecision(digits)))
    .find((round) => Math.abs(round / value - 1) <= share) ?? value;

/** Even, or as even as their last printed digit allows, as 0.033, 0.067 and 0.1 are. */
function areEven(marks: number[], gap: number): boolean {
  const isMultiple = (value: number, of: number) => Math.abs(value / of - Math.round(value / of)) < 1e-3;
  const digits = [0, 1].map((finer) => 10 ** (Math.floor(Math.log10(gap / 3)) - finer));
  const digit = digits.find((own) => marks.every((mark) => isMultiple(mark, own))) ?? 0;
  const allowed = Math.max(TOLERANCE * gap, digit > 0 && !isMultiple(gap, digit) ? digit : 0);
  const fits = (mark: number, k: number) => Math.abs(mark - marks[0] - k * gap) <= allowed;
  return marks.every(fits) && gapsOf(marks).every((own) => Math.abs(own - gap) <= allowed);
}

/** The commonest gaps, each with a frame that it starts from. An extra frame splits a gap, so those over one frame count too. */
function candidatesOf(marks: number[]): { gap: number; anchor: number }[] {
  const all = [1, 2].flatMap((step) =>
    marks.slice(step).map((mark, anchor) => ({ gap: mark - marks[anchor], anchor })),
  );
  const clusters: (typeof all)[] = [];
  for (const own of all.sort((a, b) => a.gap - b.gap)) {
    const last = clusters.at(-1);
    if (last && own.gap <= last[0].gap * (1 + 2 * TOLERANCE)) last.push(own);
    else clusters.push([own]);
  }
  const firstOf = (cluster: typeof all) => cluster.reduce((least, { anchor }) => Math.min(least, anchor), Infinity);
  return clusters
    .sort((a, b) => b.length - a.length || firstOf(a) - firstOf(b))
    .slice(0, MOST_CANDIDATES)
    .flatMap((cluster) => [0.5, 0, 0.99].map((share) => cluster[Math.floor(share * cluster.length)]));
}

/** The frame at each place of the grid through `anchor`, by the place's number. */
function onGrid(marks: number[], gap: number, anchor: number): Map<number, number> {
  const hits = new Map([[0, anchor]]);
  for (const step of [1, -1]) {
    for (let [k, last, place] = [anchor + step, anchor, 0]; k >= 0 && k < marks.length; k += step) {
      const ahead = (marks[k] - marks[last]) / gap;
      if (Math.round(ahead) === 0 || Math.abs(ahead - Math.round(ahead)) > TOLERANCE) continue;
      [place, last] = [place + Math.round(ahead), k];
      hits.set(place, k);
    }
  }
  return new Map([...hits].sort(([a], [b]) => a - b));
}

/** The grid that has the most frames and the fewest empty places, if any fits. */
function bestGrid(
  marks: number[],
  wanted?: number,
): { start: number; gap: number; hits: Map<number, number> } | undefined {
  const candidates =
    wanted === undefined ? candidatesOf(marks) : [0, 1, marks.length >> 1].map((anchor) => ({ gap: wanted, anchor }));
  const grids = candidates.flatMap(({ gap: tried, anchor }) => {
    const found = [...onGrid(marks, tried, anchor)];
    const [[firstPlace, first], [lastPlace, last]] = [found[0], found[found.length - 1]];
    const hits = new Map(found.map(([place, k]) => [place - firstPlace, k]));
    const [start, gap] = [marks[first], (marks[last] - marks[first]) / (lastPlace - firstPlace)];
    const places = Math.floor((marks[marks.length - 1] - marks[0]) / gap + TOLERANCE) + 1;
    const fits =
      hits.size >= Math.max(2, LEAST.filled * places, wanted === undefined ? LEAST.used * marks.length : 0) &&
      [...hits].every(([place, k]) => Math.abs(marks[k] - start - place * gap) <= TOLERANCE * gap);
    return fits ? [{ start, gap, hits, score: 2 * hits.size - places }] : [];
  });
  return grids.reduce<(typeof grids)[number] | undefined>(
    (best, grid) => (best && best.score >= grid.score ? best : grid),
    undefined,
  );
}

/** A cubic between frames `a` and `a + 1`, with the slopes of the parabolas through their neighbours. */
function interpolated(marks: number[], a: number, at: number): Stop {
  const width = marks[a + 1] - marks[a];
  const s = (at - marks[a]) / width;
  const weights = new Map([[a + 1, s * s * (3 - 2 * s)]]);
  const addSecant = (from: number, share: number) => {
    const weight = (share * width) / (marks[from + 1] - marks[from]);
    weights.set(from + 1, (weights.get(from + 1) ?? 0) + weight).set(from, (weights.get(from) ?? 0) - weight);
  };
  for (const [beside, share] of [
    [a - 1, s * (1 - s) ** 2],
    [a + 1, s * s * (s - 1)],
  ]) {
    const other = marks[beside + 1] - marks[beside];
    // Across a tiny gap, rounding would pass for a speed.
    const part = other > 0.05 * width ? width / (width + other) : 0;
    if (part > 0) addSecant(beside, share * part);
    addSecant(a, share * (1 - part));
  }
  weights.delete(a);
  return { sources: [a, ...weights.keys()], weights: [...weights.values()] };
}

/** The first and the last frame of the longest stretch without a long hole. */
function longestStretch(marks: number[], gap: number): [number, number] {
  let best: [number, number] = [0, 0];
  for (let [from, k] = [0, 0]; k < marks.length; k++) {
    if (marks[k] - marks[k - 1] > LONGEST_HOLE * gap) from = k;
    if (k - from > best[1] - best[0]) best = [from, k];
  }
  return best;
}

/** `marks` rise, and there are at least two. `wanted` is the gap that other trajectories have. */
export function timelineOf(marks: number[], wanted?: number): Timeline {
  const exact = (k: number): Stop => ({ sources: [k], weights: [] });
  const whole = (marks[marks.length - 1] - marks[0]) / (marks.length - 1);
  if (areEven(marks, whole) && Math.abs(whole / (wanted ?? whole) - 1) <= TOLERANCE)
    return { start: marks[0], gap: whole, stops: marks.map((_, k) => exact(k)), isResampled: false, beyondHole: 0 };

  const grid = bestGrid(marks, wanted);
  const gaps = gapsOf(marks);
  const middle = median(gaps);
  const usual = mean(gaps.filter((own) => Math.abs(own / middle - 1) < 0.3)) ?? middle;
  const gap = grid?.gap ?? wanted ?? rounded(usual, 0.01);
  const [from, to] = longestStretch(marks, gap);
  if (to > from && to - from < marks.length - 1) {
    const inner = timelineOf(marks.slice(from, to + 1), wanted);
    const stops = inner.stops.map(({ sources, weights }) => ({ sources: sources.map((k) => k + from), weights }));
    return { ...inner, stops, beyondHole: inner.beyondHole + marks.length - (to - from + 1) };
  }

  const origin = grid?.start ?? marks[0];
  const [first, last] = [
    Math.ceil((marks[0] - origin) / gap - 1e-6),
    Math.floor((marks[marks.length - 1] - origin) / gap + TOLERANCE),
  ];
  let before = 0;
  const stops = Array.from({ length: last - first + 1 }, (_, k) => {
    const at = origin + (first + k) * gap;
    while (before < marks.length - 2 && marks[before + 1] <= at) before++;
    const hit =
      grid?.hits.get(first + k) ?? [before, before + 1].find((near) => Math.abs(marks[near] - at) < 1e-4 * gap);
    return hit === undefined ? interpolated(marks, before, at) : exact(hit);
  });
  return { start: origin + first * gap, gap, stops, isResampled: !grid, beyondHole: 0 };
}
