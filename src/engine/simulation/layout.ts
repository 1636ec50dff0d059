// Puts a scene's particles on a lattice.

import { LIMITS } from "../base/limits.ts";
import { pause } from "../base/pauses.ts";
import { Lattice } from "../geometry/lattice.ts";
import { liquidOf } from "../scene/pouring.ts";
import { hasWalls, meshesOf, obstaclesOf, type Scene, sidesOf } from "../scene/scene.ts";
import { rowAlong, solidsAt } from "../scene/solids.ts";
import { FLUID, indicesWhere, MOVING_WALL, type Particles, SOLID_WALL, WALL_LAYERS } from "../space/particles.ts";
import { type Flaw, gapsIn, holesIn } from "./geometry-checks.ts";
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
  /** The places that some of those are about. */
  flaws: Flaw[];
  /** A sentence for each obstacle that is too thin to hold the fluid back. */
  thin: string[];
}

/** The sites along one axis, from the tank's corner. The far wall stands at the exact length. */
function sitesAlong(scene: Scene, axis: number, dx: number): number[] {
  const wall = (start: number) => Array.from({ length: WALL_LAYERS }, (_, k) => start + (k + 0.5) * dx);
  const { row } = rowAlong(scene, axis, dx);
  return hasWalls(scene, axis) ? [...wall(-WALL_LAYERS * dx), ...row, ...wall(scene.size[axis])] : row;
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
  const { size, liquid, container } = scene;
  const dim = size.length as 2 | 3;
  const obstacles = obstaclesOf(scene);
  const lidAxis = sidesOf(scene).find(({ speed }) => speed)?.axis ?? -1;
  const walled = size.map((_, axis) => hasWalls(scene, axis));
  const whole = new Lattice(
    size.map((_, axis) => sitesAlong(scene, axis, dx)),
    size.map(() => dx),
  );
  const { shape } = whole;
  const pointOf = (site: number) => whole.pointOf(site);
  const solids = solidsAt(scene, dx);
  const inWhole = (site: number) =>
    whole.strides.reduce(
      (sum, stride, axis) => sum + stride * (solids.lattice.indexOf(site, axis) + (walled[axis] ? WALL_LAYERS : 0)),
      0,
    );

  const kinds = new Int8Array(whole.count).map((_, site) =>
    lidAxis >= 0 && whole.indexOf(site, lidAxis) >= shape[lidAxis] - WALL_LAYERS ? MOVING_WALL : SOLID_WALL,
  );
  for (const [site, mark] of solids.tank.entries()) {
    if (site % SITES_PER_PAUSE === 0) pause();
    if (mark) kinds[inWhole(site)] = liquid ? EMPTY : FLUID;
  }
  const poured = (liquid ?? []).map((one) => liquidOf(scene, solids, one, dx));
  const wet = poured.map(({ sites }) => sites);
  const held: HeldSites = new Map([
    ...obstacles.map((one, k) => [one, solids.held[k].map(inWhole)] as const),
    ...(liquid ?? []).map((one, k) => [one, wet[k].map(inWhole)] as const),
  ]);
  const [still, moving] = [false, true].map((moves) => obstacles.filter(({ motion }) => Boolean(motion) === moves));
  for (const [shapes, kind] of [
    [liquid ?? [], FLUID],
    [moving, BODY],
    [still, SOLID_WALL],
  ] as const)
    for (const one of shapes) for (const site of held.get(one) ?? []) kinds[site] = kind;
  const warnings = checkShapes(scene, dx, held, kinds);
  const flaws = [
    ...holesIn(
      scene,
      solids,
      [...new Set(wet.flat())].filter((site) => solids.open[site]),
    ),
    ...gapsIn(scene, dx),
  ];

  const marked = (test: (kind: number) => boolean) => Uint8Array.from(kinds, (kind) => Number(test(kind)));
  const within = (marks: Uint8Array, layers: number): Uint8Array =>
    layers > 0 ? within(dilate(marks, shape), layers - 1) : marks;
  // No kernel reaches further into a container's wall or a mesh than this. Drawn shapes stay solid, and keep their results.
  const reached =
    container || meshesOf(scene).length > 0
      ? within(
          marked((kind) => kind !== SOLID_WALL),
          WALL_LAYERS,
        )
      : undefined;
  const sites = indicesWhere(kinds, (kind) => kind !== EMPTY).filter((site) => !reached || reached[site]);
  if (sites.length > LIMITS.particles) throw tooManyParticles(scene, dx, sites.length);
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
  const nearFluid = within(
    marked((kind) => kind === FLUID),
    WALL_LAYERS,
  );

  // Over a layer that is only partly full, the mould comes down to the liquid's true level, and the particles settle under that.
  const sinkings = new Map<number, number>();
  const rise = scene.up.sign * whole.strides[scene.up.axis];
  for (const { top } of poured) {
    for (const site of top && top.share < 1 ? top.sites.map(inWhole) : []) {
      if (kinds[site + rise] === FLUID) continue;
      const lack = 1 - (top?.share ?? 1);
      if (kinds[site] === FLUID) sinkings.set(site, lack / 2);
      else nearFluid[site] = 0;
      for (let above = site + rise, layer = 0; layer < WALL_LAYERS && kinds[above] === EMPTY; above += rise, layer++)
        sinkings.set(above, lack);
    }
  }

  const thickness = walled.map((is) => (is ? WALL_LAYERS * dx : 0));
  const placed = (chosen: Int32Array) => {
    const frame = new Float32Array(chosen.length * dim);
    for (const [i, site] of chosen.entries())
      frame.set(
        pointOf(site).map(
          (x, axis) =>
            x +
            corner[axis] -
            (axis === scene.up.axis ? scene.up.sign * solids.lattice.steps[axis] * (sinkings.get(site) ?? 0) : 0),
        ),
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
    warnings: [...warnings, ...flaws.map(({ text }) => text)],
    flaws,
    thin: thinObstacles(scene, dx, held, thick),
  };
}
