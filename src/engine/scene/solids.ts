// Which sites of a lattice lie in a scene's tank, in each of its obstacles and in its drawn liquid. It runs in a browser.
import { Recent } from "../base/recent.ts";
import { type Cavity, cavitySites, surveyCavity } from "../geometry/cavity.ts";
import { Crossings } from "../geometry/crossings.ts";
import { transformed } from "../geometry/facets.ts";
import { Lattice, sharesIn } from "../geometry/lattice.ts";
import { placedFacets } from "../geometry/shelf.ts";
import { grownSites } from "../geometry/thin-walls.ts";
import { applied, moverOf } from "./motion.ts";
import { hasWalls, obstaclesOf, type Scene } from "./scene.ts";
import { boxAround, contains, isMesh, type MeshShape, type Shape } from "./shapes.ts";

/** A thinner wall of a mesh is grown to this many particles. Fewer would hold the liquid too, but a cell of the pressure solve would then span the wall, and its load come out wrong. */
const LEAST_MESH_LAYERS = 3;
/** A region lies in or under a mesh if this share of it has the mesh overhead. */
const COVERED = 0.98;

/**
 * On a lattice a round wall is a staircase, whose area can be off by several percent, and the level with it. If it is by more than
 * the tolerance, the sites are judged as if the outermost lay this many steps further out, or further in.
 */
const VOLUME_TOLERANCE = 0.01;
const RIM_SHIFTS = [0.06, 0.12, 0.18, 0.26, 0.35];

const cavities = new Recent<Cavity | undefined>(20);

/** `up` is the upright axis. */
export function cavityOf({ mesh, from, to }: MeshShape, up: number): Cavity | undefined {
  return cavities.get([mesh, from, to, up], () => surveyCavity(placedFacets(mesh, { from, to }), up));
}

/** The layers of a fill lie no further from a spacing apart than this share, because the walls' particles must stay close. */
const MOST_STRETCH = 0.1;

/**
 * The sites along one axis, from the tank's corner. With units, those of a level axis share its length evenly. A fill's
 * layers make up for that, so that it starts with its true density, and does not sink or rise.
 */
export function rowAlong(scene: Scene, axis: number, dx: number): { row: number[]; step: number } {
  const { size, units, up, liquid } = scene;
  const stretchOf = (own: number) => (units && own !== up.axis ? size[own] / Math.round(size[own] / dx) / dx : 1);
  const crowding = 1 / size.reduce((product, _, own) => product * stretchOf(own), 1);
  const makesUp = axis === up.axis && hasWalls(scene, axis) && liquid?.some(({ fill }) => fill);
  const layer = makesUp ? dx * Math.max(1 - MOST_STRETCH, Math.min(1 + MOST_STRETCH, crowding)) : dx;
  const count = Math.round(size[axis] / layer);
  const step = units && axis !== up.axis ? size[axis] / count : layer;
  return { row: Array.from({ length: count }, (_, k) => (k + 0.5) * step), step };
}

/** The sites on which a scene's particles start, within the tank's box and in the scene's coordinates. */
function tankLattice(scene: Scene, dx: number): Lattice {
  const { origin, units } = scene;
  // Otherwise rounding would decide a site that lies right on a face, and differently for each origin.
  const starts = origin.map((x) => x + (units || origin.some(Boolean) ? 1e-6 * dx : 0));
  const along = origin.map((_, axis) => rowAlong(scene, axis, dx));
  return new Lattice(
    along.map(({ row }, axis) => row.map((x) => x + starts[axis])),
    along.map(({ step }) => step),
  );
}

export class Solids {
  /** 1 at each site inside the tank, and at each of those that no obstacle holds. */
  readonly tank: Uint8Array;
  readonly open: Uint8Array;
  /** The sites of each obstacle at the start. */
  readonly held: number[][];
  /** One more than the index of the obstacle that holds a site, or 0. One that stands still comes first. */
  private readonly owners: Uint8Array;

  /** `layers` is the least thickness of a mesh's walls. */
  constructor(
    private readonly scene: Scene,
    readonly lattice: Lattice,
    private readonly layers: number,
  ) {
    this.tank = this.tankSites();
    const obstacles = obstaclesOf(scene);
    this.held = obstacles.map((shape) => this.sitesOf(shape, true));
    this.owners = new Uint8Array(lattice.count);
    for (const moves of [true, false])
      for (const [index, { motion }] of obstacles.entries())
        if (Boolean(motion) === moves) for (const site of this.held[index]) this.owners[site] = index + 1;
    this.open = this.tank.map((mark, site) => Number(mark && !this.owners[site]));
  }

  /** The obstacle whose particle starts at this point of the scene. */
  obstacleAt(point: ArrayLike<number>): number | undefined {
    const owner = this.owners[this.lattice.siteAt(point)];
    return owner ? owner - 1 : undefined;
  }

  /** The sites of the tank that a drawn shape or a mesh holds. */
  sitesOf(shape: Shape, isSolid = false): number[] {
    const { lattice, scene, tank } = this;
    if (isMesh(shape)) return this.meshSites(shape, isSolid);
    const back = shape.motion && moverOf(shape.motion, scene).inversePoseAt(0);
    const near = back ? [...tank.keys()] : lattice.sitesAround(boxAround(shape, scene.size));
    return near.filter((site) => {
      const point = lattice.pointOf(site);
      return tank[site] && contains(shape, back ? applied(back, point).slice(0, lattice.dim) : point);
    });
  }

  private tankSites(): Uint8Array {
    const { lattice, scene } = this;
    const { container, up } = scene;
    const all = new Uint8Array(lattice.count).fill(1);
    if (!container) return all;
    if (!isMesh(container)) return all.map((_, site) => Number(contains(container, lattice.pointOf(site))));
    const cavity = cavityOf(container, up.axis);
    const sitesIn = (own: Lattice) => {
      const crossings = new Crossings(placedFacets(container.mesh, container), own);
      const { inside } = cavitySites(crossings, up.axis, cavity?.isSkin);
      const layer = scene.size[up.axis] / lattice.shape[up.axis];
      const volume =
        (inside.reduce((sum, mark) => sum + mark, 0) * lattice.cellVolume * layer) / lattice.steps[up.axis];
      return { crossings, inside, error: volume / (cavity?.volume ?? volume) - 1 };
    };
    let best = sitesIn(lattice);
    const sign = Math.sign(best.error);
    for (const shift of RIM_SHIFTS) {
      if (sign * best.error < VOLUME_TOLERANCE) break;
      const other = sitesIn(lattice.widened(sign * shift, up.axis));
      if (Math.abs(other.error) < Math.abs(best.error) - VOLUME_TOLERANCE / 10) best = other;
    }
    const { crossings, inside } = best;
    for (const site of grownSites(crossings, inside, this.layers)) inside[site] = 0;
    return inside;
  }

  /** The tank's walls help to close a mesh, so a ramp that is only a sheet is solid underneath. */
  private meshSites(shape: MeshShape, isSolid: boolean): number[] {
    const { lattice, scene, tank } = this;
    const drawn = placedFacets(shape.mesh, shape);
    const pose = shape.motion && moverOf(shape.motion, scene).poseAt(0);
    const crossings = new Crossings(pose ? transformed(drawn, pose.columns, pose.offset) : drawn, lattice);
    const regions = crossings.regionsOf(tank);
    const isCovered = sharesIn(regions, (site) => crossings.isFaced(site, scene.up.axis, scene.up.sign)).map(
      (share) => share >= COVERED,
    );
    if (isSolid) {
      const isOdd = crossings.oddRegions(regions);
      for (const region of this.regionsForLiquid(regions.labels, isCovered, isOdd)) isCovered[region] = false;
    }
    const open = tank.map((mark, site) => Number(mark && !isCovered[regions.labels[site]]));
    if (isSolid) for (const site of grownSites(crossings, open, this.layers)) open[site] = 0;
    const sites: number[] = [];
    for (let site = 0; site < open.length; site++) if (tank[site] && !open[site]) sites.push(site);
    return sites;
  }

  /** The covered regions that are meant for liquid all the same: one with a seed in it, and a hollow where liquid has no other place. */
  private regionsForLiquid(labels: Int32Array, isCovered: boolean[], isOdd: boolean[]): number[] {
    const { lattice, scene } = this;
    const hollows = [...isCovered.keys()].filter((region) => isCovered[region] && !isOdd[region]);
    return (scene.liquid ?? [undefined]).flatMap((shape) => {
      if (shape?.fill?.seed) return labels[lattice.siteAt(shape.fill.seed)] ?? [];
      if (hollows.length === 0) return [];
      const own = new Set(shape && !shape.fill ? this.sitesOf(shape).map((site) => labels[site]) : labels);
      return [...own].some((region) => region >= 0 && !isCovered[region])
        ? []
        : hollows.filter((region) => own.has(region));
    });
  }
}

const laid = new Recent<Solids>(100e6, ({ tank }) => 1e6 + 10 * tank.length);

/** As the particles of a scene lie at this spacing. */
export function solidsAt(scene: Scene, dx: number): Solids {
  const { units, parameters, origin, size, up, container, liquid } = scene;
  return laid.get(
    [dx, units, parameters, origin, size, up, container, liquid, scene.bodies],
    () => new Solids(scene, tankLattice(scene, dx), LEAST_MESH_LAYERS),
  );
}
