// Puts a scene's particles on a lattice.

import { LIMITS } from "../base/limits.ts";
import { pause } from "../base/pauses.ts";
import { applied, moverOf } from "../scene/motion.ts";
import { hasWalls, obstaclesOf, type Scene, sidesOf } from "../scene/scene.ts";
import { contains, type Shape } from "../scene/shapes.ts";
import { FLUID, indicesWhere, MOVING_WALL, type Particles, SOLID_WALL, WALL_LAYERS } from "../space/particles.ts";
import { checkShapes, type HeldSites, thinObstacles } from "./shape-checks.ts";
import { tooManyParticles } from "./spacing-limits.ts";

const EMPTY = -2;
/** A site of a body that moves. Its particle is a moving wall, as the lid's is. */
const BODY = -3;
const SITES_PER_PAUSE = 2 ** 16;

export interface Layout {
  particles: Particles;
  positions: Float32Array;
  /** The particles that a dataset keeps: the fluid, the innermost layer of the walls, and the whole of each moving body. */
  kept: Int32Array;
  /** Empty sites around the fluid, which hold it in while it settles. */
  mould: Float32Array;
  /** What is doubtful about the shapes at this spacing. */
  warnings: string[];
  /** A sentence for each obstacle that is too thin to hold the fluid back. */
  thin: string[];
}

/** The sites along one axis, from the tank's corner. The far wall stands at the exact length, and `spread` sites share that evenly. */
function sitesAlong(length: number, dx: number, walled: boolean, spread: boolean): number[] {
  const row = (count: number, start: number, step = dx) =>
    Array.from({ length: count }, (_, k) => start + (k + 0.5) * step);
  const count = Math.round(length / dx);
  const inside = row(count, 0, spread ? length / count : dx);
  return walled ? [...row(WALL_LAYERS, -WALL_LAYERS * dx), ...inside, ...row(WALL_LAYERS, length)] : inside;
}

/** Marks each site that has a marked one within a step along every axis, wrapping around. */
function dilate(marks: Uint8Array, shape: number[]): Uint8Array {
  let stride = 1;
  return shape.reduce((current, count) => {
    pause();
    const step = stride;
    stride *= count;
    return current.map((mark, site) => {
      const index = Math.floor(site / step) % count;
      return (
        mark |
        current[site + step * (index === 0 ? count - 1 : -1)] |
        current[site + step * (index === count - 1 ? 1 - count : 1)]
      );
    });
  }, marks);
}

/** The size of the domain, which the scenes of a family share. */
export interface Room {
  size: number[];
  margin: number;
}

/** `corner` is where the tank's low corner goes in the frames. */
export function layOut(scene: Scene, dx: number, corner: number[], room: Room): Layout {
  const { size, origin, liquid, units, up } = scene;
  const dim = size.length as 2 | 3;
  const obstacles = obstaclesOf(scene);
  const lidAxis = sidesOf(scene).find(({ speed }) => speed)?.axis ?? -1;
  const walled = size.map((_, axis) => hasWalls(scene, axis));
  const rows = size.map((length, axis) =>
    sitesAlong(length, dx, walled[axis], units !== undefined && axis !== up.axis),
  );
  // Otherwise rounding would decide a site that lies right on a face, and differently for each origin.
  const starts = origin.map((x) => x + (units || origin.some(Boolean) ? 1e-6 * dx : 0));
  const shape = rows.map((row) => row.length);
  const pointOf = (site: number) =>
    rows.map(
      (row, axis) =>
        row[Math.floor(site / (axis === 0 ? 1 : axis === 1 ? shape[0] : shape[0] * shape[1])) % row.length],
    );
  const held: HeldSites = new Map([...obstacles, ...(liquid ?? [])].map((one) => [one, []]));
  const poses = new Map(obstacles.map((one) => [one, one.motion && moverOf(one.motion, scene).inversePoseAt(0)]));
  const drawnPlace = (one: Shape, point: number[]) => {
    const back = poses.get(one);
    return back ? applied(back, point).slice(0, dim) : point;
  };
  const [still, moving] = [false, true].map((moves) => obstacles.filter(({ motion }) => Boolean(motion) === moves));
  const inAny = (shapes: Shape[], site: number, point: number[]) => {
    const hits = shapes.filter((one) => contains(one, drawnPlace(one, point)));
    for (const hit of hits) held.get(hit)?.push(site);
    return hits.length > 0;
  };

  const kinds = new Int8Array(shape.reduce((product, count) => product * count)).map((_, site) => {
    if (site % SITES_PER_PAUSE === 0) pause();
    const local = pointOf(site);
    if (lidAxis >= 0 && local[lidAxis] > size[lidAxis]) return MOVING_WALL;
    if (local.some((x, axis) => x < 0 || x > size[axis])) return SOLID_WALL;
    const point = local.map((x, axis) => x + starts[axis]);
    const isWet = !liquid || inAny(liquid, site, point);
    const isMoving = inAny(moving, site, point);
    return inAny(still, site, point) ? SOLID_WALL : isMoving ? BODY : isWet ? FLUID : EMPTY;
  });
  const sites = indicesWhere(kinds, (kind) => kind !== EMPTY);
  const warnings = checkShapes(scene, dx, held, kinds);
  if (sites.length > LIMITS.particles) throw tooManyParticles(scene, dx, sites.length);

  const marked = (test: (kind: number) => boolean) => Uint8Array.from(kinds, (kind) => Number(test(kind)));
  const besideOpen = dilate(
    marked((kind) => kind === FLUID || kind === EMPTY),
    shape,
  );
  const thick = dilate(
    besideOpen.map((mark) => 1 - mark),
    shape,
  );
  // A body uncovers the walls that it touches.
  const exposed =
    moving.length > 0
      ? dilate(
          marked((kind) => kind === FLUID || kind === EMPTY || kind === BODY),
          shape,
        )
      : besideOpen;
  // The lid keeps its whole width, because it travels through the corners.
  const isKept = (site: number) =>
    kinds[site] === MOVING_WALL ? pointOf(site)[lidAxis] < size[lidAxis] + dx : exposed[site];
  let nearFluid: Uint8Array = marked((kind) => kind === FLUID);
  for (let layer = 0; layer < WALL_LAYERS; layer++) nearFluid = dilate(nearFluid, shape);

  const thickness = walled.map((is) => (is ? WALL_LAYERS * dx : 0));
  const placed = (chosen: Int32Array) => {
    const frame = new Float32Array(chosen.length * dim);
    for (const [i, site] of chosen.entries())
      frame.set(
        pointOf(site).map((x, axis) => x + corner[axis]),
        i * dim,
      );
    return frame;
  };
  const upper = room.size.map(
    (length, axis) => length + (walled[axis] ? corner[axis] + thickness[axis] + room.margin : corner[axis]),
  );
  return {
    // As in LagrangeBench, every axis wraps: the walls keep the fluid from the edges, and the lid needs it.
    particles: {
      domain: { dim, lower: corner.map((x, axis) => x - thickness[axis]), upper, periodic: upper.map(() => true) },
      dx,
      types: sites.map((site) => (kinds[site] === BODY ? MOVING_WALL : kinds[site])),
    },
    positions: placed(sites),
    kept: indicesWhere(sites, (site) => Boolean(isKept(site))),
    mould: placed(indicesWhere(kinds, (kind) => kind === EMPTY).filter((site) => nearFluid[site])),
    warnings,
    thin: thinObstacles(scene, dx, held, thick),
  };
}
