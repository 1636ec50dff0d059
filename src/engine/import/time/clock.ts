// When each frame of an import is, and which frames the dataset therefore gets.
import { median } from "../../base/lists.ts";
import { counted, short } from "../../base/text.ts";
import type { CachedTrajectory } from "../frames/frame-cache.ts";
import { gapsOf, risingFrames, type Stop, type Timeline, timelineOf } from "./timeline.ts";

/** How one trajectory is played. */
export interface Clock {
  /** The number of frames, and those of them that can be made from the frames that were read. */
  length: number;
  stops: (Stop & { index: number })[];
  /** The time of its first frame and between two, if the files have times. */
  times?: { start: number; gap: number };
  warnings: string[];
}

/** The numbers in the files' names need not follow the time, as where they count an adaptive solver's steps. */
type MarkKind = "time" | "step" | "name";

interface Marks {
  kind: MarkKind;
  /** For each frame that was read. */
  values: number[];
}

/** A gap between the numbers of two files that is this far off the usual one is worth a warning. */
const UNEVEN = 0.2;
/** Marks that stand still or go back more often than this are no clock, as when they are printed with too few digits. */
const MOST_RESTARTS = { count: 3, share: 0.1 };

function isClock(values: (number | undefined)[]): values is number[] {
  if (!values.every((value) => Number.isFinite(value)) || new Set(values).size < 2) return false;
  const restarts = gapsOf(values as number[]).filter((gap) => gap <= 0).length;
  return restarts <= Math.max(MOST_RESTARTS.count, MOST_RESTARTS.share * values.length);
}

function marksOf({ kept, lead }: CachedTrajectory): Marks | undefined {
  const { numbers } = lead.part;
  const named = kept.map(({ index }) => (lead.part.files.length > 1 ? numbers?.[lead.skipped + index] : undefined));
  const all: [MarkKind, (number | undefined)[]][] = [
    ["time", kept.map(({ time }) => time)],
    ["step", kept.map(({ step }) => step)],
    // A name with a fraction in it is a time, in some unit.
    [named.every(Number.isInteger) ? "name" : "step", named],
  ];
  return all.flatMap(([kind, values]) => (isClock(values) ? [{ kind, values }] : []))[0];
}

const asRead = ({ kept, length }: CachedTrajectory): Clock => ({
  length,
  stops: kept.map(({ index }, position) => ({ index, sources: [position], weights: [] })),
  warnings: [],
});

/** The start of a sentence on the gap that is furthest from the usual one, and how far that is. */
function oddest(marks: number[], usual: number, describe: (k: number) => string) {
  const gaps = gapsOf(marks);
  const odd = gaps.reduce(
    (worst, gap, k) => (Math.abs(gap - usual) > Math.abs(gaps[worst] - usual) + 1e-6 * usual ? k : worst),
    0,
  );
  return {
    share: Math.abs(gaps[odd] / usual - 1),
    text: `The frames are not evenly spaced: ${describe(odd + 1)} comes ${short(gaps[odd], 3)} after the one before, and the usual gap is ${short(usual, 3)}.`,
  };
}

function changesOf({ stops, gap, isResampled, beyondHole }: Timeline, frames: number): string[] {
  const made = stops.filter(({ weights }) => weights.length > 0).length;
  const extra = frames - beyondHole - (stops.length - made);
  return [
    ...(beyondHole > 0
      ? [`Only the longest stretch without a long hole is kept, which leaves out ${counted(beyondHole, "frame")}.`]
      : []),
    ...(isResampled
      ? [
          `They are resampled to ${counted(stops.length, "frame")} that lie ${short(gap, 4)} apart, by cubic interpolation.`,
        ]
      : [
          ...(extra > 0 ? [`${counted(extra, "frame")} off that beat ${extra > 1 ? "are" : "is"} left out.`] : []),
          ...(made > 0 ? [`${counted(made, "missing frame")} ${made > 1 ? "are" : "is"} interpolated.`] : []),
        ]),
  ];
}

function wholeClock(trajectory: CachedTrajectory, { kind, values }: Marks, wanted?: number): Clock {
  const rising = risingFrames(values);
  const marks = rising.map((k) => values[k]);
  if (marks.length < 2) return asRead(trajectory);
  const timeline = timelineOf(marks, wanted);
  const { describe } = trajectory.lead;
  const odd = oddest(marks, wanted === undefined && !timeline.isResampled ? timeline.gap : median(gapsOf(marks)), (k) =>
    describe(rising[k]),
  );
  if (kind === "name" && (timeline.isResampled || timeline.stops.length < 0.75 * marks.length)) {
    const warning = `${odd.text} The files have no times, so they are taken as they are, and a network takes all gaps to be equal.`;
    return { ...asRead(trajectory), warnings: odd.share > UNEVEN ? [warning] : [] };
  }
  const repeats = values.length - rising.length;
  const back = gapsOf(values).findIndex((gap) => gap <= 0);
  const changes = changesOf(timeline, marks.length);
  const cause = wanted === undefined ? odd.text : `The run of ${describe(0)} is saved more often than another.`;
  return {
    length: timeline.stops.length,
    stops: timeline.stops.map(({ sources, weights }, index) => ({
      index,
      sources: sources.map((k) => rising[k]),
      weights,
    })),
    times: kind === "time" ? { start: timeline.start, gap: timeline.gap } : undefined,
    warnings: [
      ...(repeats > 0
        ? [
            `The ${kind} does not rise at ${describe(back + 1)}, as after a restart. Each is kept once, which leaves out ${counted(repeats, "frame")}.`,
          ]
        : []),
      ...(changes.length > 0
        ? [[cause, ...changes, "To take the frames as they are, set `timeArray` to none."].join(" ")]
        : []),
    ],
  };
}

/** A preview has read only a few runs of frames, so it can tell the usual gap, and no more. */
function sampledClock(trajectory: CachedTrajectory, { kind, values }: Marks): Clock {
  const { kept } = trajectory;
  const gap = median(gapsOf(values).filter((_, k) => kept[k + 1].index === kept[k].index + 1));
  return { ...asRead(trajectory), times: kind === "time" && gap > 0 ? { start: values[0], gap } : undefined };
}

/** A clock for each trajectory. Those with times all get the longest gap that any has. */
export function clocksOf(cached: CachedTrajectory[], ignoresMarks: boolean): Clock[] {
  const clockOf = (trajectory: CachedTrajectory, wanted?: number) => {
    const marks = ignoresMarks ? undefined : marksOf(trajectory);
    if (!marks) return asRead(trajectory);
    return trajectory.kept.length < trajectory.length
      ? sampledClock(trajectory, marks)
      : wholeClock(trajectory, marks, wanted);
  };
  const clocks = cached.map((trajectory) => clockOf(trajectory));
  const longest = clocks.reduce((most, { times }) => Math.max(most, times?.gap ?? 0), 0);
  return clocks.map((clock, k) =>
    clock.times && clock.times.gap < 0.98 * longest ? clockOf(cached[k], longest) : clock,
  );
}

/** Undefined unless the files have times. */
export function frameTimeOf(clocks: Clock[]): number | undefined {
  const gaps = clocks.flatMap(({ times }) => times?.gap ?? []);
  return gaps.length > 0 ? Number(median(gaps).toPrecision(6)) : undefined;
}
