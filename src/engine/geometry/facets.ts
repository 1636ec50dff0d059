// A surface as loose triangles, or in 2D an outline as loose segments. Their order and their winding mean nothing. It runs in a browser.

export interface Facets {
  dim: 2 | 3;
  /** Each facet has `dim` corners of `dim` coordinates. */
  points: Float64Array;
}

export interface Box {
  from: number[];
  to: number[];
}

export const countOf = ({ dim, points }: Facets) => points.length / dim ** 2;
export const lengthsOf = ({ from, to }: Box) => to.map((x, axis) => x - from[axis]);
export const centreOf = ({ from, to }: Box) => to.map((x, axis) => (x + from[axis]) / 2);
export const volumeOf = (box: Box) => lengthsOf(box).reduce((product, length) => product * Math.max(0, length), 1);

export function boxOf({ dim, points }: Facets): Box {
  const [from, to] = [new Array<number>(dim).fill(Infinity), new Array<number>(dim).fill(-Infinity)];
  for (let k = 0; k < points.length; k += dim) {
    for (let axis = 0; axis < dim; axis++) {
      if (points[k + axis] < from[axis]) from[axis] = points[k + axis];
      if (points[k + axis] > to[axis]) to[axis] = points[k + axis];
    }
  }
  return { from, to };
}

/** To about a millionth of its size, which takes off what a file's float32 has added. */
export function roundedBox(box: Box): Box {
  const step = 10 ** Math.round(Math.log10(Math.max(...lengthsOf(box))) - 6);
  const rounded = (x: number) => Number((step * Math.round(x / step)).toPrecision(15)) || 0;
  return step > 0 && step < Infinity ? { from: box.from.map(rounded), to: box.to.map(rounded) } : box;
}

/** At right angles to a facet, to either side. Its length is a segment's length, or twice a triangle's area. */
export function normalOf({ dim, points }: Facets, facet: number): number[] {
  const k = facet * dim * dim;
  if (dim === 2) return [points[k + 3] - points[k + 1], points[k] - points[k + 2]];
  const [ux, uy, uz] = [points[k + 3] - points[k], points[k + 4] - points[k + 1], points[k + 5] - points[k + 2]];
  const [vx, vy, vz] = [points[k + 6] - points[k], points[k + 7] - points[k + 1], points[k + 8] - points[k + 2]];
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
}

export function middleOf({ dim, points }: Facets, facet: number): number[] {
  const corners = points.subarray(dim * dim * facet, dim * dim * (facet + 1));
  return Array.from({ length: dim }, (_, axis) =>
    corners.reduce((sum, x, k) => (k % dim === axis ? sum + x / dim : sum), 0),
  );
}

export function unitNormalOf(facets: Facets, facet: number): number[] {
  const normal = normalOf(facets, facet);
  const length = Math.hypot(...normal) || 1;
  return normal.map((part) => part / length);
}

/** Each point p goes to Σ pₖ columnsₖ + offset. Coordinates past `dim` are left out. */
export function transformed({ dim, points }: Facets, columns: number[][], offset = [0, 0, 0]): Facets {
  const out = new Float64Array(points.length);
  for (let axis = 0; axis < dim; axis++) {
    const [a, b, c] = [columns[0][axis], columns[1][axis], dim === 3 ? columns[2][axis] : 0];
    const constant = offset[axis];
    for (let k = 0; k < points.length; k += dim)
      out[k + axis] = constant + a * points[k] + b * points[k + 1] + c * points[k + dim - 1];
  }
  return { dim, points: out };
}

/** Stretched and moved so that `box` is the box around them. */
export function fittedInto(facets: Facets, box: Box): Facets {
  const own = boxOf(facets);
  const [lengths, wanted] = [lengthsOf(own), lengthsOf(box)];
  const factors = wanted.map((length, axis) => (lengths[axis] > 0 ? length / lengths[axis] : 0));
  return transformed(
    facets,
    factors.map((factor, axis) => factors.map((_, other) => (other === axis ? factor : 0))),
    box.from.map((x, axis) => x - factors[axis] * own.from[axis]),
  );
}

/** Where triangles meet the plane that lies across `axis` at `at`, in the other two coordinates. */
export function sectionOf({ points }: Facets, axis: number, at: number): Facets {
  const others = [0, 1, 2].filter((other) => other !== axis);
  const ends: number[] = [];
  for (let k = 0; k < points.length; k += 9) {
    for (let corner = 0; corner < 3; corner++) {
      const [a, b] = [k + 3 * corner, k + 3 * ((corner + 1) % 3)];
      if (points[a + axis] > at === points[b + axis] > at) continue;
      // From the lower corner, so that the two triangles of an edge get the very same point.
      const [low, high] = points[a + axis] > at ? [b, a] : [a, b];
      const share = (at - points[low + axis]) / (points[high + axis] - points[low + axis]);
      for (const other of others) ends.push(points[low + other] + share * (points[high + other] - points[low + other]));
    }
  }
  return { dim: 2, points: Float64Array.from(ends) };
}

/** Segments as upright strips between two values of z. */
export function extruded({ points }: Facets, low: number, high: number): Facets {
  const out = new Float64Array(4.5 * points.length);
  for (let k = 0; k < points.length; k += 4) {
    const [ax, ay, bx, by] = points.subarray(k, k + 4);
    out.set([ax, ay, low, bx, by, low, bx, by, high, ax, ay, low, bx, by, high, ax, ay, high], 4.5 * k);
  }
  return { dim: 3, points: out };
}
