// Finds the corners that facets share. It runs in a browser.
import { groupBy } from "../base/lists.ts";
import { boxOf, type Facets, lengthsOf, unitNormalOf } from "./facets.ts";

/** Numbers lists of up to three whole numbers in the order in which they first come. */
export class Numbering {
  count = 0;
  private readonly slots: Int32Array;
  private readonly keys: Int32Array;

  constructor(most: number) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2))).fill(-1);
    this.keys = new Int32Array(3 * most);
  }

  /** -1 if it has not come, and is not to be added. */
  numberOf(a: number, b: number, c: number, adds = true): number {
    const { slots, keys } = this;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca77) ^ Math.imul(c, 0xc2b2ae3d);
    for (let slot = (hash ^ (hash >>> 15)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const number = slots[slot];
      if (number >= 0 && keys[3 * number] === a && keys[3 * number + 1] === b && keys[3 * number + 2] === c)
        return number;
      if (number >= 0) continue;
      if (!adds) return -1;
      keys[3 * this.count] = a;
      keys[3 * this.count + 1] = b;
      keys[3 * this.count + 2] = c;
      slots[slot] = this.count;
      return this.count++;
    }
  }
}

/**
 * For each corner, the first corner that is about as near as `width`. With `looksAround`, that also holds across the
 * borders of the cells in which corners are looked for, which takes longer.
 */
export function weldedCorners(facets: Facets, width: number, looksAround: boolean): Int32Array {
  const { dim, points } = facets;
  const { from } = boxOf(facets);
  const count = points.length / dim;
  const cells = new Numbering(count);
  const [firsts, welded] = [new Int32Array(count), new Int32Array(count)];
  for (let corner = 0; corner < count; corner++) {
    const x = (points[dim * corner] - from[0]) / width + 0.5;
    const y = (points[dim * corner + 1] - from[1]) / width + 0.5;
    const z = dim === 3 ? (points[dim * corner + 2] - from[2]) / width + 0.5 : 0.5;
    const known = cells.count;
    const cell = cells.numberOf(x | 0, y | 0, z | 0);
    if (cell === known) firsts[cell] = corner;
    for (let side = 1; looksAround && cell === known && side < 2 ** dim; side++) {
      const toward = (own: number, bit: number) => (own | 0) + (side & bit ? (own % 1 < 0.5 ? -1 : 1) : 0);
      const other = cells.numberOf(toward(x, 1), toward(y, 2), toward(z, 4), false);
      if (other >= 0) firsts[cell] = firsts[other];
    }
    welded[corner] = firsts[cell];
  }
  return welded;
}

/** Fewer facets, for a picture: corners that share a cell of this width become one. A closed surface stays closed. */
export function coarsened(facets: Facets, width: number): Facets {
  const { dim, points } = facets;
  const welded = weldedCorners(facets, width, false);
  const kept: number[] = [];
  for (let first = 0; first < welded.length; first += dim) {
    const [a, b, c] = [welded[first], welded[first + 1], dim === 3 ? welded[first + 2] : -1];
    if (a === b || b === c || a === c) continue;
    for (let corner = first; corner < first + dim; corner++)
      for (let axis = 0; axis < dim; axis++) kept.push(points[dim * welded[corner] + axis]);
  }
  return { dim, points: Float64Array.from(kept) };
}

/** Segments joined end to end, as far as they go. A closed chain ends where it began. */
export function chainsOf(segments: Facets): number[][][] {
  const { points } = segments;
  const welded = weldedCorners(segments, 1e-6 * Math.max(...lengthsOf(boxOf(segments))) || 1, true);
  const ends = groupBy(welded.keys(), (end) => welded[end]);
  const isUsed = new Uint8Array(welded.length / 2);
  const chains: number[][][] = [];
  const loose = [...ends.values()].filter(({ length }) => length === 1).flat();
  for (const start of [...loose, ...welded.keys()]) {
    const chain = [start];
    for (let end: number | undefined = start; end !== undefined && !isUsed[end >> 1]; ) {
      isUsed[end >> 1] = 1;
      chain.push(end ^ 1);
      end = ends.get(welded[end ^ 1])?.find((next) => !isUsed[next >> 1]);
    }
    if (chain.length > 1) chains.push(chain.map((end) => [points[2 * end], points[2 * end + 1]]));
  }
  return chains;
}

/** The two ends of each edge at which triangles end, or meet at more than `degrees`, whichever way they are wound. */
export function creasesOf(triangles: Facets, degrees: number): number[] {
  const welded = weldedCorners(triangles, 1e-5 * Math.max(...lengthsOf(boxOf(triangles))), true);
  const endOf = (side: number) => (side % 3 === 2 ? side - 2 : side + 1);
  const edges = groupBy(welded.keys(), (side) => [welded[side], welded[endOf(side)]].sort().join());
  return [...edges.values()].flatMap((sides) => {
    const [a, b] = sides.map((side) => unitNormalOf(triangles, Math.floor(side / 3)));
    const isSmooth =
      sides.length === 2 && Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) > Math.cos((degrees * Math.PI) / 180);
    return isSmooth
      ? []
      : [sides[0], endOf(sides[0])].flatMap((corner) => [...triangles.points.subarray(3 * corner, 3 * corner + 3)]);
  });
}
