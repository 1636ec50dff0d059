// Whether particles keep their rows from frame to frame, judged by their motion alone.
import { mean } from "../../base/lists.ts";
import { countOf, rowsById } from "../../formats/particles/cloud.ts";
import { boxOf, nearest, type Points, pointOf, probesOf, spacingOf } from "./cloud-overlap.ts";
import type { Frame } from "./id-and-type-arrays.ts";

/** For each row of `after`, its row in `before`. Undefined if a particle is new, or cannot be told. */
function sourcesBy(before: Points, after: Points, [earlier, ids]: (ArrayLike<number> | undefined)[]) {
  const count = countOf(after);
  if (!earlier || !ids) return count === countOf(before) ? new Int32Array(count).map((_, row) => row) : undefined;
  const rows = rowsById(earlier);
  const sources = Int32Array.from(ids, (id) => rows.get(id) ?? -1);
  return sources.includes(-1) || new Set(sources).size < count ? undefined : sources;
}

/** All in spacings: a change of move that is a jump, a place that is hit, and how far neighbours must slip to have parted. */
const [JUMP, HIT, PARTED] = [0.6, 0.15, 0.8];
/** In spacings. A mean slip below this is as smooth as a flow can be. */
const SMOOTH = 0.05;

const spansOf = (points: Points) => boxOf(points).map(([least, most]) => most - least);

/**
 * How differently some of `rows` have moved from their nearest neighbours, in spacings. That is little in any flow, however
 * fast. `sourceOf` gives a row's place in `before`. A difference of a whole span is a periodic edge, and does not count.
 */
function slipsOf(before: Points, after: Points, rows: ArrayLike<number>, dx: number) {
  const spans = spansOf(after);
  const pairs = probesOf(rows.length).map((k) => [rows[k], nearest(after, pointOf(after, rows[k]), true).row]);
  return (sourceOf: (row: number) => number) =>
    pairs.map(([row, other]) => {
      const [own, theirs] = [row, other < 0 ? row : other].map((each) => {
        const from = pointOf(before, sourceOf(each));
        return pointOf(after, each).map((x, axis) => x - from[axis]);
      });
      const gaps = own.map((move, axis) => Math.abs(move - theirs[axis]));
      return Math.hypot(...gaps.map((gap, axis) => (gap > Math.max(spans[axis] - dx, 2 * dx) ? 0 : gap))) / dx;
    });
}

/**
 * The index of a rival array that makes the flow at least twice as smooth as the present ids do, or -1.
 * Unless the frames are `adjacent`, a rival wins only where those ids fail.
 */
export function betterRival(before: Frame, after: Frame, adjacent: boolean): number {
  if (after.rivals.length === 0) return -1;
  let [best, sources] = [-1, sourcesBy(before, after, [before.ids, after.ids])];
  if (sources && !adjacent) return -1;
  for (const [k, ids] of after.rivals.entries()) {
    const own = ids && before.rivals[k] && sourcesBy(before, after, [before.rivals[k], ids]);
    if (!own) continue;
    const present = sources;
    const differing = own.map((_, row) => row).filter((row) => own[row] !== present?.[row]);
    if (differing.length === 0) continue;
    const slips = slipsOf(before, after, differing, spacingOf(after));
    const roughness = (rows: Int32Array) => mean(slips((row) => rows[row]).map((slip) => Math.min(slip, 3))) ?? 0;
    if (!present || roughness(present) > Math.max(SMOOTH, 2 * roughness(own))) [best, sources] = [k, own];
  }
  return best;
}

/** Takes the consecutive frames of one part, with each particle in its row. */
export class OrderCheck {
  private frames: Points[] = [];
  private dx = 0;

  /** Returns how many particles seem to have been taken for others, in this frame or the one before. */
  add(frame: Points, follows: boolean): number {
    this.frames = follows ? [...this.frames.slice(-2), frame] : [frame];
    const [third, second, first] = this.frames.toReversed();
    this.dx ||= spacingOf(frame);
    if (!second || !Number.isFinite(this.dx)) return 0;
    const jumpers = this.jumpers(first, second, third);
    if (jumpers.length < 2) return 0;

    // A steady move of a whole spacing also lands on other particles, so swaps show only against another move.
    const swapped =
      first && (this.areSwapped(first, second, third, jumpers) || this.areSwapped(third, second, first, jumpers));
    return swapped || this.areScattered(second, third, jumpers) ? jumpers.length : 0;
  }

  /** The particles whose move differs from the one before, or from rest if there is none. */
  private jumpers(first: Points | undefined, { positions: second }: Points, third: Points): number[] {
    const { positions, components } = third;
    const rows: number[] = [];
    for (let at = 0; at < positions.length; at += components) {
      let squares = 0;
      for (let k = at; k < at + components; k++)
        squares += (positions[k] - 2 * second[k] + (first ? first.positions[k] : second[k])) ** 2;
      if (squares > (JUMP * this.dx) ** 2) rows.push(at / components);
    }
    return rows;
  }

  /** Whether most of those that jump leave their expected place to another that does. */
  private areSwapped(first: Points, second: Points, third: Points, jumpers: number[]): boolean {
    const spans = spansOf(second);
    const landed = { ...third, positions: jumpers.flatMap((row) => pointOf(third, row)) };
    const verdicts = probesOf(jumpers.length).flatMap((k) => {
      const [a, b, c] = [first, second, third].map((frame) => pointOf(frame, jumpers[k]));
      const crosses = (from: number[], to: number[]) =>
        spans.some((span, axis) => Math.abs(to[axis] - from[axis]) > Math.max(0.6 * span, 2.5 * this.dx));
      // It may have crossed a periodic edge.
      if (crosses(a, b) || crosses(b, c)) return [];
      const hit = nearest(
        landed,
        b.map((x, axis) => 2 * x - a[axis]),
      );
      return [hit.row !== k && hit.distance < HIT * this.dx];
    });
    return verdicts.length > 1 && verdicts.filter(Boolean).length >= 0.6 * verdicts.length;
  }

  /** Whether many jump, and most of those part from their nearest neighbour. */
  private areScattered(before: Points, after: Points, jumpers: number[]): boolean {
    if (jumpers.length < Math.max(10, 0.1 * countOf(after))) return false;
    const slips = slipsOf(before, after, jumpers, this.dx)((row) => row);
    return slips.filter((slip) => slip > PARTED).length >= 0.5 * slips.length;
  }
}
