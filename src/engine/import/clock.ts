// The time between frames, and whether it is the same throughout.

import { median } from "../base/lists.ts";
import { short } from "../base/text.ts";
import type { CachedTrajectory } from "./frames/frame-cache.ts";

/** An adaptive solver writes at the first step past each due time, so its gaps differ a little. */
const UNEVEN = 0.2;

/** The time from one frame to the next. Undefined if the files have no times, or times that do not rise. */
export function frameTimeOf(cached: CachedTrajectory[]): number | undefined {
  const gaps = cached.flatMap(({ kept }) =>
    kept
      .slice(1)
      .map(({ index, time = Number.NaN }, k) => (time - (kept[k].time ?? Number.NaN)) / (index - kept[k].index)),
  );
  if (gaps.length === 0 || !gaps.every((gap) => gap > 0 && gap < Infinity)) return undefined;
  const usual = median(gaps);
  const even = gaps.filter((gap) => Math.abs(gap / usual - 1) < UNEVEN);
  return Number((even.length > 0 ? even.reduce((sum, gap) => sum + gap) / even.length : usual).toPrecision(6));
}

/** A missing or extra frame would teach a network a wrong velocity. */
export function unevenness({ kept, lead, length }: CachedTrajectory): string[] {
  const timed =
    kept.length === length && kept.every(({ time }) => time !== undefined) && kept[0].time !== kept[length - 1].time;
  const own = (all: number[] | undefined) => all?.slice(lead.skipped, lead.skipped + length);
  const marks = own(lead.part.times) ?? (timed ? kept.map(({ time }) => time ?? 0) : (own(lead.part.numbers) ?? []));
  const gaps = marks.slice(1).map((mark, k) => mark - marks[k]);
  const usual = gaps.toSorted((a, b) => a - b)[(gaps.length - 1) >> 1];
  const odd = gaps.findIndex((gap) => !(Math.abs(gap / usual - 1) < UNEVEN));
  if (odd < 0) return [];
  return [
    `The frames are not evenly spaced: ${lead.describe(odd + 1)} comes ${short(gaps[odd], 3)} after the one before, and the usual gap is ${short(usual, 3)}. One may be missing, and a network takes all gaps to be equal.`,
  ];
}
