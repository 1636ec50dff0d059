// How clouds of particles lie to each other. Each measure probes a few particles, so it is quick at any size.
import { median } from "../../base/lists.ts";
import { type Cloud, countOf } from "../../formats/particles/cloud.ts";

export type Points = Pick<Cloud, "positions" | "components">;

const PROBES = 64;
/** In spacings. Particles of one simulation hardly come this close, and those of two runs in one place often do. */
const TOO_CLOSE = 0.4;
/** In spacings. A copy may have been written with fewer digits. */
const SAME_PLACE = 1e-3;

/** Some of the numbers below `count`. The golden ratio keeps them from following the rows of a lattice. */
export function probesOf(count: number): number[] {
  if (count <= PROBES) return [...new Array(count).keys()];
  return Array.from({ length: PROBES }, (_, k) => Math.floor(count * (((k + 0.5) * 0.618033988749895) % 1)));
}

export function pointOf({ positions, components }: Points, row: number): number[] {
  return Array.from({ length: components }, (_, axis) => positions[row * components + axis]);
}

export const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, axis) => x - (b[axis] ?? 0)));

/** The particle that is nearest to `point`. With `apart`, those at the point itself do not count. */
export function nearest({ positions, components }: Points, point: number[], apart = false) {
  let [row, least] = [-1, Infinity];
  for (let at = 0; at < positions.length; at += components) {
    let squares = 0;
    for (let axis = 0; axis < components; axis++) squares += (positions[at + axis] - (point[axis] ?? 0)) ** 2;
    if (squares < least && !(apart && squares === 0)) [row, least] = [at / components, squares];
  }
  return { row, distance: Math.sqrt(least) };
}

const spacings = new WeakMap<object, number>();

/** The usual distance to the nearest particle. It is infinite for one particle. */
export function spacingOf(points: Points): number {
  const gaps = () => probesOf(countOf(points)).map((row) => nearest(points, pointOf(points, row), true).distance);
  const spacing =
    spacings.get(points.positions) ??
    (countOf(points) > 1 ? median(gaps().filter(Number.isFinite)) || Infinity : Infinity);
  spacings.set(points.positions, spacing);
  return spacing;
}

/** The least and the most on each axis. */
export function boxOf({ positions, components }: Points): number[][] {
  const box = Array.from({ length: components }, () => [Infinity, -Infinity]);
  for (let k = 0; k < positions.length; k++) {
    const edges = box[k % components];
    if (positions[k] < edges[0]) edges[0] = positions[k];
    if (positions[k] > edges[1]) edges[1] = positions[k];
  }
  return box;
}

const commonSpacing = (a: Points, b: Points) => {
  const least = Math.min(spacingOf(a), spacingOf(b));
  return Number.isFinite(least) ? least : 1;
};

/** The gap between the boxes around two clouds, and the largest distance between their like faces, in spacings. */
export function boxesApart(a: Points, b: Points): { gap: number; shift: number } {
  const [one, other, dx] = [boxOf(a), boxOf(b), commonSpacing(a, b)];
  const most = (measure: (own: number[], theirs: number[]) => number) =>
    Math.max(...one.map((edges, axis) => measure(edges, other[axis] ?? edges))) / dx;
  return {
    gap: most((own, theirs) => Math.max(own[0] - theirs[1], theirs[0] - own[1])),
    shift: most((own, theirs) => Math.max(Math.abs(own[0] - theirs[0]), Math.abs(own[1] - theirs[1]))),
  };
}

/** The shares of the smaller cloud's particles that have one of the other too close, and at their very place. */
export function overlapOf(a: Points, b: Points): { close: number; copied: number } {
  const [small, large] = countOf(a) <= countOf(b) ? [a, b] : [b, a];
  if (countOf(small) === 0 || boxesApart(a, b).gap > TOO_CLOSE) return { close: 0, copied: 0 };
  const dx = commonSpacing(a, b);
  const gaps = probesOf(countOf(small)).map((row) => nearest(large, pointOf(small, row)).distance / dx);
  const share = (limit: number) => gaps.filter((gap) => gap < limit).length / gaps.length;
  return { close: share(TOO_CLOSE), copied: share(SAME_PLACE) };
}

/** More than this share of overlap means that two clouds fill the same space. */
export const MOST_OVERLAP = 0.1;

export const overlaps = (a: Points, b: Points) => overlapOf(a, b).close > MOST_OVERLAP;

/** Marks each particle that is at the very place of an earlier one from another piece. */
export function copiesAmong(
  { positions, components }: Points,
  pieces: ArrayLike<number>,
  order?: number[],
): Uint8Array {
  const isCopy = new Uint8Array(pieces.length);
  const seen = new Map<number, number>();
  const coordinate = (row: number, axis: number) =>
    axis < components ? Math.fround(positions[row * components + axis]) : 0;
  for (let k = 0; k < pieces.length; k++) {
    const row = order?.[k] ?? k;
    const key = coordinate(row, 0) + Math.PI * coordinate(row, 1) + Math.E * coordinate(row, 2);
    const other = seen.get(key);
    if (other === undefined) seen.set(key, row);
    else if (
      pieces[other] !== pieces[row] &&
      [0, 1, 2].every((axis) => coordinate(other, axis) === coordinate(row, axis))
    )
      isCopy[row] = 1;
  }
  return isCopy;
}
