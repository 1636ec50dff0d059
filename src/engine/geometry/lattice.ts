// Sites in rows along each axis, and the regions that they form. It runs in a browser.
import { type Box, lengthsOf, volumeOf } from "./facets.ts";

export class Lattice {
  readonly dim: 2 | 3;
  readonly shape: number[];
  readonly strides: number[];
  readonly count: number;

  /** `rows` has the sites' coordinates along each axis, which lie `steps` apart. Sites are counted along x first. */
  constructor(
    readonly rows: number[][],
    readonly steps: number[],
  ) {
    this.dim = rows.length as 2 | 3;
    this.shape = rows.map((row) => row.length);
    this.strides = [1, this.shape[0], this.shape[0] * this.shape[1]].slice(0, this.dim);
    this.count = this.shape.reduce((product, count) => product * count);
  }

  /** About `count` cells that fill a box, with a site in the middle of each. */
  static across(box: Box, count: number): Lattice {
    const lengths = lengthsOf(box);
    const step = (volumeOf(box) / count) ** (1 / lengths.length);
    const counts = lengths.map((length) => Math.max(8, Math.min(count / 64, Math.round(length / step) || 0)));
    // Where one axis is given more than its share, the longest gives way.
    const excess = Math.max(1, counts.reduce((product, own) => product * own) / (2 * count));
    const longest = counts.indexOf(Math.max(...counts));
    counts[longest] = Math.ceil(counts[longest] / excess);
    const steps = lengths.map((length, axis) => length / Math.ceil(counts[axis]));
    return new Lattice(
      steps.map((own, axis) =>
        Array.from({ length: Math.ceil(counts[axis]) }, (_, k) => box.from[axis] + (k + 0.5) * own),
      ),
      steps,
    );
  }

  /** The same sites, spread from the middle so that the outermost move by `shift` steps along x. Along `kept` they stay, and along the third axis they move half as far, so that those at one radius do not all cross a round wall together. */
  widened(shift: number, kept: number): Lattice {
    const factors = this.shape.map((count, axis) =>
      axis === kept ? 1 : 1 + ((axis === 0 ? 2 : 1) * shift) / (count - 1),
    );
    return new Lattice(
      this.rows.map((row, axis) => row.map((x) => x + (factors[axis] - 1) * (x - (row[0] + row[row.length - 1]) / 2))),
      this.steps.map((step, axis) => step * factors[axis]),
    );
  }

  get cellVolume(): number {
    return this.steps.reduce((product, step) => product * step);
  }

  indexOf(site: number, axis: number): number {
    return Math.floor(site / this.strides[axis]) % this.shape[axis];
  }

  pointOf(site: number): number[] {
    return this.rows.map((row, axis) => row[this.indexOf(site, axis)]);
  }

  /** The next site along an axis, or -1 at the end of its row. */
  beside(site: number, axis: number, sign: number): number {
    const index = this.indexOf(site, axis) + sign;
    return index < 0 || index >= this.shape[axis] ? -1 : site + sign * this.strides[axis];
  }

  /** The site whose cell holds a point, or -1. */
  siteAt(point: ArrayLike<number>): number {
    const indices = this.rows.map((row, axis) => Math.round((point[axis] - row[0]) / this.steps[axis]));
    if (!indices.every((index, axis) => index >= 0 && index < this.shape[axis])) return -1;
    return indices.reduce((site, index, axis) => site + index * this.strides[axis], 0);
  }

  /** The sites in a box, and those up to a step beyond it, in their order. */
  sitesAround({ from, to }: Box): number[] {
    const [xs, ys, zs = [0]] = this.rows.map((row, axis) =>
      row.flatMap((x, k) =>
        x >= from[axis] - this.steps[axis] && x <= to[axis] + this.steps[axis] ? k * this.strides[axis] : [],
      ),
    );
    const sites: number[] = [];
    for (const z of zs) for (const y of ys) for (const x of xs) sites.push(x + y + z);
    return sites;
  }

  /** The rows along an axis are its lines. This gives the first site of one. */
  startOf(line: number, axis: number): number {
    const stride = this.strides[axis];
    return (line % stride) + Math.floor(line / stride) * stride * this.shape[axis];
  }
}

export interface Regions {
  /** Each site's region, or -1. */
  labels: Int32Array;
  sizes: number[];
}

/** Floods the sites that `open` marks. `isParted` says whether a wall stands between a site and the next along an axis. */
export function regionsOf(
  lattice: Lattice,
  open: Uint8Array,
  isParted: (site: number, axis: number) => boolean = () => false,
): Regions {
  const labels = new Int32Array(lattice.count).fill(-1);
  const stack = new Int32Array(lattice.count);
  const sizes: number[] = [];
  for (let start = 0; start < lattice.count; start++) {
    if (!open[start] || labels[start] >= 0) continue;
    let [top, size] = [1, 0];
    stack[0] = start;
    labels[start] = sizes.length;
    while (top > 0) {
      const site = stack[--top];
      size++;
      for (let side = 0; side < 2 * lattice.dim; side++) {
        const next = lattice.beside(site, side >> 1, side & 1 ? 1 : -1);
        if (next < 0 || !open[next] || labels[next] >= 0 || isParted(Math.min(site, next), side >> 1)) continue;
        labels[next] = sizes.length;
        stack[top++] = next;
      }
    }
    sizes.push(size);
  }
  return { labels, sizes };
}

/** For each region, the share of its sites that pass `test`. */
export function sharesIn({ labels, sizes }: Regions, test: (site: number) => boolean): number[] {
  const counts = sizes.map(() => 0);
  for (let site = 0; site < labels.length; site++) if (labels[site] >= 0 && test(site)) counts[labels[site]]++;
  return counts.map((count, region) => count / sizes[region]);
}
