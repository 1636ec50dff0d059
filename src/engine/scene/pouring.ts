// Pours liquid into the open sites of a lattice, from the lowest up. It runs in a browser.
import { groupBy } from "../base/lists.ts";
import { volumeOf } from "../geometry/facets.ts";
import type { Lattice } from "../geometry/lattice.ts";
import { type LiquidSurface, liquidSurface } from "../geometry/liquid-surface.ts";
import { type Scene, tankBox, type Up } from "./scene.ts";
import { boxAround, type Shape } from "./shapes.ts";
import { type Solids, solidsAt } from "./solids.ts";

/** Sites of one layer that fill together. Layers count from the bottom. */
interface Sheet {
  sites: number[];
  layer: number;
  /** The layer that the liquid must have reached for that. It is higher than `layer` beyond a weir. */
  reached: number;
}

export interface Poured {
  sites: number[];
  /** The coordinate of the highest liquid. */
  level: number;
  /** The layer that was filled last, and the share of it that is liquid. */
  top: { sites: number[]; share: number };
}

/** Multiples of these spread evenly over a plane, so that a layer which is not full has no heaps and no hollows. */
const SPREAD = [0.7548776662, 0.569840291];

export class Pouring {
  private readonly layers: number;

  /** With `start`, only what that site is connected to under the liquid's surface is filled. */
  constructor(
    private readonly lattice: Lattice,
    private readonly open: Uint8Array,
    private readonly up: Up,
    private readonly start?: number,
  ) {
    this.layers = lattice.shape[up.axis];
  }

  /** The open site nearest to a point, if there is one within two steps. */
  static siteNear(lattice: Lattice, open: Uint8Array, point: number[]): number | undefined {
    const distance = (site: number) => Math.hypot(...lattice.pointOf(site).map((x, axis) => x - point[axis]));
    const [from, to] = [-1, 1].map((sign) => point.map((x, axis) => x + sign * lattice.steps[axis]));
    return lattice
      .sitesAround({ from, to })
      .filter((site) => open[site])
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  /** `level` is a coordinate. Without it, the volume of all that can be filled. */
  volumeBelow(level = this.up.sign * Infinity): number {
    const depth = (this.up.sign * (level - this.levelAt(0))) / this.lattice.steps[this.up.axis];
    let count = 0;
    for (const { sites, layer, reached } of this.sheets()) {
      if (reached >= depth) break;
      const share = Math.min(1, depth - reached);
      count += sites.length * (layer < reached ? Math.round(share) : share);
    }
    return count * this.lattice.cellVolume;
  }

  /** The first `count` sites, or all if there are fewer. */
  take(count: number): Poured {
    const { lattice, up } = this;
    const across = [...lattice.shape.keys()].filter((axis) => axis !== up.axis);
    const rankOf = (site: number) =>
      across.reduce((sum, axis, k) => sum + SPREAD[k] * lattice.indexOf(site, axis), 0) % 1;
    const taken: number[][] = [];
    let [left, depth, top] = [count, 0, { sites: [] as number[], share: 1 }];
    for (const { sites, layer } of this.sheets()) {
      if (left <= 0) break;
      taken.push(left >= sites.length ? sites : sites.sort((a, b) => rankOf(a) - rankOf(b)).slice(0, Math.ceil(left)));
      depth = Math.max(depth, layer + Math.min(1, left / sites.length));
      top = { sites, share: Math.min(1, left / sites.length) };
      left -= sites.length;
    }
    return { sites: taken.flat(), level: this.levelAt(depth), top };
  }

  /** The coordinate of the top of so many layers. */
  private levelAt(depth: number): number {
    const { axis, sign } = this.up;
    return this.lattice.rows[axis][sign > 0 ? 0 : this.layers - 1] + sign * (depth - 0.5) * this.lattice.steps[axis];
  }

  private layerOf(site: number): number {
    const index = this.lattice.indexOf(site, this.up.axis);
    return this.up.sign > 0 ? index : this.layers - 1 - index;
  }

  private *sheets(): Generator<Sheet> {
    const { lattice, open, up, start } = this;
    if (start === undefined) {
      for (let layer = 0; layer < this.layers; layer++) {
        const offset = (up.sign > 0 ? layer : this.layers - 1 - layer) * lattice.strides[up.axis];
        const sites: number[] = [];
        for (let line = 0; line < lattice.count / this.layers; line++)
          if (open[lattice.startOf(line, up.axis) + offset]) sites.push(lattice.startOf(line, up.axis) + offset);
        if (sites.length > 0) yield { sites, layer, reached: layer };
      }
      return;
    }
    let foot = start;
    while (open[lattice.beside(foot, up.axis, -up.sign)]) foot = lattice.beside(foot, up.axis, -up.sign);
    const seen = new Uint8Array(lattice.count);
    seen[foot] = 1;
    for (let [reached, waiting] = [this.layerOf(foot), [foot]]; waiting.length > 0; reached++) {
      const [flooded, above]: number[][] = [waiting, []];
      for (const site of flooded) {
        for (let side = 0; side < 2 * lattice.dim; side++) {
          const next = lattice.beside(site, side >> 1, side & 1 ? 1 : -1);
          if (!open[next] || seen[next]) continue;
          seen[next] = 1;
          (this.layerOf(next) > reached ? above : flooded).push(next);
        }
      }
      // The first pool is reached from its own floor, wherever on a slope the seed lies.
      const isFirst = flooded[0] === foot;
      for (const [layer, sites] of [...groupBy(flooded, (site) => this.layerOf(site))].sort(([a], [b]) => a - b))
        yield { sites, layer, reached: isFirst ? layer : reached };
      waiting = above;
    }
  }
}

/** The sites of one shape of a scene's liquid. A fill gets as many particles as its volume takes, also where the sites do not lie exactly a spacing apart. */
export function liquidOf(
  { up, size }: Scene,
  solids: Solids,
  shape: Shape,
  dx: number,
): Pick<Poured, "sites"> & Partial<Poured> {
  const { fill } = shape;
  if (!fill) return { sites: solids.sitesOf(shape) };
  const { lattice, open } = solids;
  const start = fill.seed && Pouring.siteNear(lattice, open, fill.seed);
  if (fill.seed && start === undefined) return { sites: [] };
  const pouring = new Pouring(lattice, open, up, start);
  const level = boxAround(shape, size)[up.sign > 0 ? "to" : "from"][up.axis];
  return pouring.take(Math.round((fill.keepsLevel ? pouring.volumeBelow(level) : fill.volume) / dx ** size.length));
}

/** A picture is made on no more sites than this, by dimension. */
const PICTURE_SITES = { 2: 20_000, 3: 40_000 };

/** The surface of some shapes of a scene's liquid at the start, measured from the tank's low corner. */
export function startingSurface(scene: Scene, shapes: Shape[], spacing = 0): LiquidSurface {
  const dim = scene.size.length as 2 | 3;
  const dx = Math.min(
    Math.max(spacing, (volumeOf(tankBox(scene)) / PICTURE_SITES[dim]) ** (1 / dim)),
    ...scene.size.map((length) => length / 4),
  );
  const solids = solidsAt(scene, dx);
  const poured = shapes.map((shape) => liquidOf(scene, solids, shape, dx));
  // A layer that is partly full would look like foam.
  const sparse = new Set(poured.flatMap(({ top }) => (top && top.share < 0.5 ? top.sites : [])));
  const sites = [...new Set(poured.flatMap(({ sites: own, top }) => [...own, ...(top?.sites ?? [])]))].filter(
    (site) => solids.open[site] && !sparse.has(site),
  );
  const positions = sites.flatMap((site) => solids.lattice.pointOf(site).map((x, axis) => x - scene.origin[axis]));
  return liquidSurface({ dim, dx, positions, ids: [...sites.keys()] });
}
