// Puts a case's particles on a lattice.

import { InputError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { short } from "../base/text.ts";
import type { Case } from "../formats/case/case-file.ts";
import { contains, type Shape } from "../scene/shapes.ts";
import { AXES } from "../space/formula.ts";
import { WALL_LAYERS } from "../space/origin.ts";
import { FLUID, indicesWhere, MOVING_WALL, type Particles, SOLID_WALL } from "../space/particles.ts";
import { checkShapes, type HeldSites, thinObstacles } from "./shape-checks.ts";

const FEWEST_CELLS = 4;
/** The most sites of the lattice. Empty ones cost time too. */
const MOST_SITES = 4 * LIMITS.particles;
const EMPTY = -2;

export interface Layout {
  particles: Particles;
  positions: Float32Array;
  /** The particles that a dataset keeps: the fluid, and the innermost layer of the walls. */
  kept: Int32Array;
  /** Where the case's own origin lies in the domain, which includes the walls. */
  origin: number[];
  /** Empty sites around the fluid, which hold it in while it settles. */
  mould: Float32Array;
  /** What is doubtful about the shapes at this spacing. */
  warnings: string[];
  /** A sentence for each obstacle that is too thin to hold the fluid back. */
  thin: string[];
}

/**
 * The spacing nearest to `wanted` that divides every length that must hold whole particles: a period, a side that
 * the fluid fills, or the lid's. Any other would leave the fluid too dense or too thin. The lengths along `freeAxes` will
 * be made to fit.
 */
export function fittingSpacing(flow: Case, wanted: number, freeAxes: number[] = []): number {
  const refuse = (problem: string, remedy: string) => new InputError(undefined, `dx = ${wanted} ${problem}.`, remedy);
  const sites = flow.size.reduce((product, length) => product * (length / wanted), 1);
  if (sites > MOST_SITES) throw refuse(`would give more than ${LIMITS.particles} particles`, "Use a larger one.");
  if (Math.min(...flow.size) < FEWEST_CELLS * wanted * 0.999)
    throw refuse(`leaves fewer than ${FEWEST_CELLS} particles across the domain`, "Use a smaller one.");
  const lengths = flow.size.filter(
    (_, axis) =>
      !freeAxes.includes(axis) && (!flow.fluid || !flow.walls.includes(AXES[axis]) || (axis === 0 && flow.lid !== 0)),
  );
  const divides = (dx: number) => lengths.every((length) => Math.abs(length / dx - Math.round(length / dx)) < 1e-4);
  if (lengths.length === 0) return wanted;
  const cells = lengths[0] / wanted;
  const nearest = Array.from({ length: Math.ceil(0.5 * cells) + 1 }, (_, k) => Math.ceil(0.75 * cells) + k).sort(
    (a, b) => Math.abs(a - cells) - Math.abs(b - cells),
  );
  const fitting = nearest.map((count) => lengths[0] / count).find(divides);
  if (fitting === undefined)
    throw refuse(
      `does not divide the lengths ${lengths.map((length) => short(length)).join(" and ")}, and nothing near it does`,
      "Make them multiples of one spacing.",
    );
  return fitting;
}

/** The sites along one axis, in the case's coordinates. The far wall stands at the exact length. */
function sitesAlong(length: number, dx: number, walled: boolean): number[] {
  const row = (count: number, start: number) => Array.from({ length: count }, (_, k) => start + (k + 0.5) * dx);
  const inside = row(Math.round(length / dx), 0);
  return walled ? [...row(WALL_LAYERS, -WALL_LAYERS * dx), ...inside, ...row(WALL_LAYERS, length)] : inside;
}

/** Marks each site that has a marked one within a step along every axis, wrapping around. */
function dilate(marks: Uint8Array, shape: number[]): Uint8Array {
  let stride = 1;
  return shape.reduce((current, count) => {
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

export interface Placing {
  /** The size of the domain, which the scenes of a family share. */
  room?: Pick<Case, "size" | "margin">;
  /** Whether the case's origin stays at 0, with the walls below it. */
  keepsCoordinates?: boolean;
}

export function layOut(flow: Case, dx: number, { room = flow, keepsCoordinates }: Placing = {}): Layout {
  const dim = flow.size.length as 2 | 3;
  const walled = flow.size.map((_, axis) => flow.walls.includes(AXES[axis]));
  const rows = flow.size.map((length, axis) => sitesAlong(length, dx, walled[axis]));
  const shape = rows.map((row) => row.length);
  const pointOf = (site: number) =>
    rows.map(
      (row, axis) =>
        row[Math.floor(site / (axis === 0 ? 1 : axis === 1 ? shape[0] : shape[0] * shape[1])) % row.length],
    );
  const held: HeldSites = new Map([...flow.obstacles, ...(flow.fluid ?? [])].map((one) => [one, []]));
  const inAny = (shapes: Shape[], site: number, point: number[]) => {
    const hits = shapes.filter((one) => contains(one, point));
    for (const hit of hits) held.get(hit)?.push(site);
    return hits.length > 0;
  };

  const kinds = new Int8Array(shape.reduce((product, count) => product * count)).map((_, site) => {
    const point = pointOf(site);
    if (flow.lid !== 0 && point[1] > flow.size[1]) return MOVING_WALL;
    if (point.some((x, axis) => x < 0 || x > flow.size[axis])) return SOLID_WALL;
    const isWet = !flow.fluid || inAny(flow.fluid, site, point);
    return inAny(flow.obstacles, site, point) ? SOLID_WALL : isWet ? FLUID : EMPTY;
  });
  const sites = indicesWhere(kinds, (kind) => kind !== EMPTY);
  const warnings = checkShapes(flow, dx, held, kinds);
  if (sites.length > LIMITS.particles)
    throw new InputError(
      undefined,
      `dx = ${short(dx)} gives more than ${LIMITS.particles} particles.`,
      "Use a larger one.",
    );

  const marked = (test: (kind: number) => boolean) => Uint8Array.from(kinds, (kind) => Number(test(kind)));
  const besideOpen = dilate(
    marked((kind) => kind === FLUID || kind === EMPTY),
    shape,
  );
  const thick = dilate(
    besideOpen.map((mark) => 1 - mark),
    shape,
  );
  // The lid keeps its whole width, because it travels through the corners.
  const isKept = (site: number) =>
    kinds[site] === MOVING_WALL ? pointOf(site)[1] < flow.size[1] + dx : besideOpen[site];
  let nearFluid: Uint8Array = marked((kind) => kind === FLUID);
  for (let layer = 0; layer < WALL_LAYERS; layer++) nearFluid = dilate(nearFluid, shape);

  const thickness = walled.map((is) => (is ? WALL_LAYERS * dx : 0));
  const origin = keepsCoordinates ? thickness.map(() => 0) : thickness;
  const placed = (chosen: Int32Array) => {
    const frame = new Float32Array(chosen.length * dim);
    for (const [i, site] of chosen.entries())
      frame.set(
        pointOf(site).map((x, axis) => x + origin[axis]),
        i * dim,
      );
    return frame;
  };
  const upper = room.size.map(
    (length, axis) => length + (walled[axis] ? origin[axis] + thickness[axis] + room.margin : 0),
  );
  return {
    // As in LagrangeBench, every axis wraps: the walls keep the fluid from the edges, and the lid needs it.
    particles: {
      domain: { dim, lower: origin.map((x, axis) => x - thickness[axis]), upper, periodic: upper.map(() => true) },
      dx,
      types: sites.map((site) => kinds[site]),
    },
    positions: placed(sites),
    kept: indicesWhere(sites, (site) => Boolean(isKept(site))),
    origin,
    mould: placed(indicesWhere(kinds, (kind) => kind === EMPTY).filter((site) => nearFluid[site])),
    warnings,
    thin: thinObstacles(flow, dx, held, thick),
  };
}
