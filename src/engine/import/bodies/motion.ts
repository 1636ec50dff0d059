// How a set of particles moves as a whole. Each measure probes a few of them, so it is quick at any size.
import { groupBy } from "../../base/lists.ts";
import { cellsAround } from "../../sph/pressure/patches.ts";
import { boxOf, distance, type Points, pointOf, probesOf } from "../frames/cloud-overlap.ts";

/** A body that mixes has lost the arrangement of its particles, which one that only bends has not. */
export type Motion = "still" | "rigid" | "deforms" | "mixes";

const NEIGHBOURS = 8;
/** Changes of the distance between neighbours, in spacings. The first allows for positions that were printed with six digits. */
const STRAIN = { rigid: 0.005, mixed: 0.3 };
/** The shares of the probes that may be beyond those, as where two parts of a wall slide past each other. */
const MOST_SHARE = { rigid: 0.1, mixed: 0.3 };

function nearestAmong(start: Points, rows: Int32Array, row: number): number[] {
  const { positions, components } = start;
  const found: { other: number; squares: number }[] = [];
  for (const other of rows) {
    let squares = 0;
    for (let axis = 0; axis < components; axis++)
      squares += (positions[other * components + axis] - positions[row * components + axis]) ** 2;
    if (other === row || squares >= (found[NEIGHBOURS - 1]?.squares ?? Infinity)) continue;
    found.push({ other, squares });
    found.sort((a, b) => a.squares - b.squares).splice(NEIGHBOURS);
  }
  return found.map(({ other }) => other);
}

/** `rows` are those of the body's particles that move. */
export function motionOf([start, ...later]: Points[], rows: Int32Array, spacing: number): Motion {
  if (rows.length === 0) return "still";
  const spans = boxOf(start).map(([least, most]) => most - least);
  const strains = probesOf(rows.length).map((k) => {
    const row = rows[k];
    const changes = nearestAmong(start, rows, row).flatMap((other) =>
      later.flatMap((frame) => {
        const [own, theirs] = [pointOf(frame, row), pointOf(frame, other)];
        const isAcrossEdge = spans.some(
          (span, axis) => Math.abs(own[axis] - theirs[axis]) > Math.max(span / 2, 3 * spacing),
        );
        return isAcrossEdge
          ? []
          : [Math.abs(distance(own, theirs) - distance(pointOf(start, row), pointOf(start, other)))];
      }),
    );
    return Math.max(0, ...changes) / spacing;
  });
  const isBeyond = (kind: keyof typeof STRAIN) =>
    strains.filter((strain) => strain > STRAIN[kind]).length > MOST_SHARE[kind] * strains.length;
  return isBeyond("mixed") ? "mixes" : isBeyond("rigid") ? "deforms" : "rigid";
}

/** In spacings. */
const [REACH, BESIDE] = [2.1, 1.2];

/**
 * Of particles that never move, those that are a point inside the fluid, or in 3D a line, as the middle of a vortex is. A wall is
 * at least a line in 2D, and a sheet in 3D.
 */
export function loneAmong(start: Points, still: Int32Array, moving: Int32Array, spacing: number): Set<number> {
  const dim = boxOf(start).filter(([least, most]) => most - least > spacing / 2).length;
  const cellOf = (row: number) => pointOf(start, row).map((x) => Math.floor(x / (REACH * spacing)));
  /** Finds up to `enough` of `rows` within `reach` spacings of a particle. */
  const finder = (rows: Int32Array) => {
    const cells = groupBy(rows, (row) => cellOf(row).join());
    return (row: number, enough: number, reach = REACH) => {
      const found = new Set<number>();
      for (const around of [0, 1]) {
        for (const other of cellsAround(cellOf(row), around).flatMap((cell) => cells.get(cell.join()) ?? [])) {
          if (other !== row && distance(pointOf(start, row), pointOf(start, other)) < reach * spacing) found.add(other);
          if (found.size === enough) return found;
        }
      }
      return found;
    };
  };
  const ofWall = dim === 3 ? 5 : 1;
  const stillAround = finder(still);
  const apart = still.filter((row) => stillAround(row, ofWall).size < ofWall);
  if (apart.length === 0) return new Set();
  const movingAround = finder(moving);
  // A corner of a periodic box has a quarter of its neighbours.
  const lone = new Set(apart.filter((row) => movingAround(row, 4).size === 4));
  // A line goes on up to the wall that it stands on.
  for (const row of lone)
    for (const next of stillAround(row, 2, BESIDE)) if (movingAround(next, 4, BESIDE).size === 4) lone.add(next);
  return lone;
}
