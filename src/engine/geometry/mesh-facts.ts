// What can be said of a surface by itself: its parts, what they enclose, and its flaws.
import { boxOf, countOf, type Facets, lengthsOf, middleOf, normalOf } from "./facets.ts";
import { Numbering, weldedCorners } from "./welding.ts";

/** Corners that are closer than this share of the longest side are one. */
const WELD = 1e-6;

export interface MeshFacts {
  /** The triangles' area, or the segments' length. */
  area: number;
  /** What each closed part encloses, from the largest down: a volume, or in 2D an area. */
  parts: number[];
  /** Their sum, less the parts that are hollows in others. Null if none is closed. */
  volume: number | null;
  /** The edges of only one triangle, or in 2D the loose ends. */
  openEdges: number;
  /** The facets that face inwards, of the closed parts. */
  flipped: number;
}

/**
 * For each side of each facet, the side of another that it meets, or -1. Where more than two meet, as two solids do along
 * an edge, each leads on to one that runs the other way, and one that is left over has -2.
 */
function sidesMet(dim: number, corners: Int32Array, isFlat: (facet: number) => boolean): Int32Array {
  const edges = new Numbering(corners.length);
  const [firsts, met] = [new Int32Array(corners.length), new Int32Array(corners.length).fill(-1)];
  const endOf = (side: number) => corners[dim === 2 ? side : side % 3 === 2 ? side - 2 : side + 1];
  const crowds = new Map<number, number[]>();
  for (let side = 0; side < corners.length; side++) {
    if (isFlat(Math.floor(side / dim))) continue;
    const known = edges.count;
    const edge = edges.numberOf(Math.min(corners[side], endOf(side)), Math.max(corners[side], endOf(side)), 0);
    const first = firsts[edge];
    if (edge === known) firsts[edge] = side;
    else if (met[first] === -1) [met[first], met[side]] = [side, first];
    else if (!crowds.get(edge)?.push(side)) crowds.set(edge, [first, met[first], side]);
  }
  for (const sides of crowds.values()) {
    const runsUp = (side: number) => (dim === 2 ? side % 2 === 0 : corners[side] < endOf(side));
    const [up, down] = [sides.filter(runsUp), sides.filter((side) => !runsUp(side))];
    for (const [k, side] of up.entries()) met[side] = down[k] ?? -2;
    for (const [k, side] of down.entries()) met[side] = up[k] === undefined ? -2 : up[(k + 1) % up.length];
  }
  return met;
}

/** How often facets, each turned by its sign, wind around a point: about ±1 within them, and 0 outside. */
function windingOf({ dim, points }: Facets, members: number[], signs: Int8Array, point: number[]): number {
  let angle = 0;
  for (const facet of members) {
    const from = (corner: number, axis: number) =>
      axis < dim ? points[dim * (dim * facet + corner) + axis] - point[axis] : 0;
    const [a, b, c] = [0, 1, dim - 1].map((corner) => [from(corner, 0), from(corner, 1), from(corner, 2)]);
    const dot = (u: number[], v: number[]) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    const across = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    const [la, lb, lc] = [a, b, c].map((own) => Math.sqrt(dot(own, own)));
    angle +=
      signs[facet] *
      (dim === 2
        ? Math.atan2(across[2], dot(a, b))
        : Math.atan2(dot(across, c), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb));
  }
  return angle / (2 * Math.PI);
}

/** With more closed parts than this, none is taken for a hollow. */
const MOST_NESTED = 50;
const PROBES = 7;

export function meshFacts(facets: Facets): MeshFacts {
  const { dim, points } = facets;
  const count = countOf(facets);
  const box = boxOf(facets);
  const corners = weldedCorners(facets, WELD * Math.max(...lengthsOf(box)), true);
  const isFlat = (facet: number) => {
    const [a, b, c] = [corners[dim * facet], corners[dim * facet + 1], dim === 3 ? corners[dim * facet + 2] : -1];
    return a === b || b === c || a === c;
  };
  const met = sidesMet(dim, corners, isFlat);
  const signs = new Int8Array(count);
  const closed: { members: number[]; volume: number }[] = [];
  let [area, openEdges] = [0, 0];
  for (let start = 0; start < count; start++) {
    if (signs[start] || isFlat(start)) continue;
    const members = [start];
    signs[start] = 1;
    let [volume, loose, whole] = [0, 0, 0];
    /** The normals of a closed part add up to nothing. */
    const sum = [0, 0, 0];
    for (const facet of members) {
      const normal = normalOf(facets, facet);
      whole += Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + (normal[2] ?? 0) ** 2);
      for (let axis = 0; axis < dim; axis++) sum[axis] += signs[facet] * normal[axis];
      for (let axis = 0; axis < dim; axis++)
        volume += signs[facet] * normal[axis] * (points[dim * dim * facet + axis] - box.from[axis]);
      for (let side = dim * facet; side < dim * (facet + 1); side++) {
        const other = Math.floor(met[side] / dim);
        if (met[side] === -1) loose++;
        if (met[side] < 0 || signs[other]) continue;
        // Two facets that face the same way run along their common edge in opposite directions.
        const isAlike = dim === 3 ? corners[side] !== corners[met[side]] : side % 2 !== met[side] % 2;
        signs[other] = isAlike ? signs[facet] : -signs[facet];
        members.push(other);
      }
    }
    openEdges += loose;
    area += whole / (dim - 1);
    if (loose === 0 && Math.hypot(...sum) < 1e-4 * whole) closed.push({ members, volume: volume / (dim * (dim - 1)) });
  }

  closed.sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  let [volume, flipped] = [0, 0];
  for (const [k, { members, volume: own }] of closed.entries()) {
    const probes = Array.from({ length: PROBES }, (_, n) =>
      middleOf(facets, members[Math.floor((n * members.length) / PROBES)]),
    );
    const isInwards = (part: { members: number[]; volume: number }) =>
      part.members.every((facet) => signs[facet] * part.volume < 0);
    // A hollow may touch the part around it, or reach through. Its facets then tell, by all facing the other way.
    const around = (closed.length > MOST_NESTED ? [] : closed.slice(0, k)).filter((other) => {
      const isInside = (probe: number[]) => Math.abs(windingOf(facets, other.members, signs, probe)) > 0.9;
      return dim === 3 && isInwards(closed[k]) !== isInwards(other) ? probes.some(isInside) : probes.every(isInside);
    });
    const sign = around.length % 2 ? -1 : 1;
    volume += sign * Math.abs(own);
    for (const facet of members) if (sign * signs[facet] * own < 0) flipped++;
  }
  return {
    area,
    parts: closed.map((part) => Math.abs(part.volume)),
    volume: closed.length > 0 ? volume : null,
    openEdges,
    flipped,
  };
}
