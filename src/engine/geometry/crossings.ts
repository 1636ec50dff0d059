// Where the lines of a lattice pass through a surface. However thin a wall is, it then parts the sites on its two sides.
// It needs no normals, and a surface that is open or wound both ways does as well as any. It runs in a browser.
import { pause } from "../base/pauses.ts";
import type { Facets } from "./facets.ts";
import { type Lattice, type Regions, regionsOf, sharesIn } from "./lattice.ts";

export interface Crossing {
  /** The coordinate along the line. */
  at: number;
  facet: number;
}

/** In steps, by axis. The lines are moved by this much, so that none runs along a face or through an edge that was drawn on round numbers. */
const OFFSETS = [0.0071931, 0.0053719, 0.0094357];
/** In steps: a line that slips between two facets which are this close to it has met a crack in the surface, and not a hole. */
const CRACK = 0.002;
const FACETS_PER_PAUSE = 2 ** 17;

/** What a site knows of its line along one axis. */
const [BEFORE, AFTER, ODD_BEFORE, ODD_AFTER, PARTED] = [1, 2, 4, 8, 16];

type Lines = (Crossing[] | undefined)[];

function add(lines: Lines, line: number, at: number, facet: number): void {
  lines[line] ??= [];
  lines[line].push({ at, facet });
}

function scanSegments({ points }: Facets, lattice: Lattice, axis: number, hits: Lines, grazes: Lines): void {
  const u = 1 - axis;
  const [first, step] = [lattice.rows[u][0], lattice.steps[u]];
  for (let k = 0; k < points.length; k += 4) {
    const [a, b] = [k, k + 2].map((end) => (points[end + u] - first) / step - OFFSETS[u]);
    const last = Math.min(lattice.shape[u] - 1, Math.max(a, b) + CRACK);
    for (let line = Math.max(0, Math.ceil(Math.min(a, b) - CRACK)); a !== b && line <= last; line++) {
      const share = Math.max(0, Math.min(1, (line - a) / (b - a)));
      const at = points[k + axis] + share * (points[k + 2 + axis] - points[k + axis]);
      add(a > line !== b > line ? hits : grazes, line, at, k / 4);
    }
  }
}

function scanTriangles({ points }: Facets, lattice: Lattice, axis: number, hits: Lines, grazes: Lines): void {
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  const [perU, perV] = [1 / lattice.steps[u], 1 / lattice.steps[v]];
  const [zeroU, zeroV] = [u, v].map((own) => lattice.rows[own][0] + OFFSETS[own] * lattice.steps[own]);
  const [countU, countV] = [lattice.shape[u], lattice.shape[v]];
  for (let k = 0; k < points.length; k += 9) {
    if (k % (9 * FACETS_PER_PAUSE) === 0) pause();
    const au = (points[k + u] - zeroU) * perU;
    const bu = (points[k + 3 + u] - zeroU) * perU;
    const cu = (points[k + 6 + u] - zeroU) * perU;
    const firstU = Math.max(0, Math.ceil(Math.min(au, bu, cu) - CRACK));
    const lastU = Math.min(countU - 1, Math.max(au, bu, cu) + CRACK);
    if (firstU > lastU) continue;
    const av = (points[k + v] - zeroV) * perV;
    const bv = (points[k + 3 + v] - zeroV) * perV;
    const cv = (points[k + 6 + v] - zeroV) * perV;
    const lastV = Math.min(countV - 1, Math.max(av, bv, cv) + CRACK);
    const area = (bu - au) * (cv - av) - (bv - av) * (cu - au);
    if (Math.abs(area) < 1e-14) continue;
    // How far below 0 each corner's weight may be on a line that is within a crack's width of the opposite edge.
    const slackA = (-CRACK * (Math.abs(cu - bu) + Math.abs(cv - bv))) / Math.abs(area);
    const slackB = (-CRACK * (Math.abs(au - cu) + Math.abs(av - cv))) / Math.abs(area);
    const slackC = (-CRACK * (Math.abs(bu - au) + Math.abs(bv - av))) / Math.abs(area);
    for (let j = Math.max(0, Math.ceil(Math.min(av, bv, cv) - CRACK)); j <= lastV; j++) {
      for (let i = firstU; i <= lastU; i++) {
        const a = ((bu - i) * (cv - j) - (bv - j) * (cu - i)) / area;
        const b = ((cu - i) * (av - j) - (cv - j) * (au - i)) / area;
        const c = ((au - i) * (bv - j) - (av - j) * (bu - i)) / area;
        if (a < slackA || b < slackB || c < slackC) continue;
        const isHit = a >= 0 && b >= 0 && c >= 0;
        if (!isHit && Math.min(a, b, c) < -0.5) continue;
        const [za, zb, zc] = [points[k + axis], points[k + 3 + axis], points[k + 6 + axis]];
        add(isHit ? hits : grazes, i + j * countU, za + b * (zb - za) + c * (zc - za), k / 9);
      }
    }
  }
}

function linesAlong(facets: Facets, lattice: Lattice, axis: number): Crossing[][] {
  const count = lattice.count / lattice.shape[axis];
  const [hits, grazes]: Lines[] = [new Array(count), new Array(count)];
  (facets.dim === 3 ? scanTriangles : scanSegments)(facets, lattice, axis, hits, grazes);
  const near = 0.25 * lattice.steps[axis];
  const inOrder = (a: Crossing, b: Crossing) => a.at - b.at;
  return Array.from(hits, (own = [], line) => {
    const grazed = grazes[line]?.sort(inOrder) ?? [];
    for (let k = 1; k < grazed.length; k++) {
      const { at } = grazed[k];
      if (at - grazed[k - 1].at < near / 10 && own.every((hit) => Math.abs(hit.at - at) > near)) own.push(grazed[k]);
    }
    return own.sort(inOrder);
  });
}

export class Crossings {
  /** For each axis and each of its lines, in their order along it. Those beyond the lattice's ends count too. */
  readonly lines: Crossing[][][];
  private readonly flags: Uint8Array[];

  constructor(
    readonly facets: Facets,
    readonly lattice: Lattice,
  ) {
    this.lines = lattice.rows.map((_, axis) => linesAlong(facets, lattice, axis));
    this.flags = lattice.rows.map((_, axis) => {
      const flags = new Uint8Array(lattice.count);
      this.walk(axis, (site, crossings, before, next) => {
        const after = crossings.length - before;
        flags[site] =
          (before > 0 ? BEFORE : 0) |
          (after > 0 ? AFTER : 0) |
          (before & 1 ? ODD_BEFORE : 0) |
          (after & 1 ? ODD_AFTER : 0) |
          (next > before ? PARTED : 0);
      });
      return flags;
    });
  }

  /** Visits the sites of each line that has crossings, in order, with the count of those before it and before the next site. */
  walk(axis: number, visit: (site: number, crossings: Crossing[], before: number, next: number) => void): void {
    const { lattice } = this;
    const [first, step] = [lattice.rows[axis][0], lattice.steps[axis]];
    for (const [line, crossings] of this.lines[axis].entries()) {
      if (crossings.length === 0) continue;
      const start = lattice.startOf(line, axis);
      let next = 0;
      for (let index = -1; index < lattice.shape[axis]; index++) {
        const before = next;
        while (next < crossings.length && crossings[next].at < first + (index + 1 + OFFSETS[axis]) * step) next++;
        if (index >= 0) visit(start + index * lattice.strides[axis], crossings, before, next);
      }
    }
  }

  /** Whether the surface lies anywhere in that direction. */
  isFaced(site: number, axis: number, sign: number): boolean {
    return (this.flags[axis][site] & (sign > 0 ? AFTER : BEFORE)) > 0;
  }

  /** Whether it lies between a site and the next. */
  readonly isParted = (site: number, axis: number) => (this.flags[axis][site] & PARTED) > 0;

  /** The regions into which the surface parts the sites that `open` marks. */
  regionsOf(open: Uint8Array): Regions {
    return regionsOf(this.lattice, open, this.isParted);
  }

  /** For each region, whether it lies behind an odd number of faces from both ends of some axis, as the inside of a solid does. */
  oddRegions(regions: Regions): boolean[] {
    const odd = ODD_BEFORE | ODD_AFTER;
    const shares = this.flags.map((flags) => sharesIn(regions, (site) => (flags[site] & odd) === odd));
    return regions.sizes.map((_, region) => shares.some((own) => own[region] > 0.6));
  }
}
