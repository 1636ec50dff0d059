// The wetted surface of the walls, in patches, and the wall or obstacle that each belongs to. Coordinates are the data's.
import { groupBy } from "../base/lists.ts";
import type { Particles } from "../space/particles.ts";
import type { Cells } from "../sph/pressure/field.ts";
import type { OpenSpace } from "../sph/pressure/open-space.ts";
import { SIDES } from "./gauges.ts";

/** What one cell holds of the walls' surface across one axis. */
export interface Patch {
  cell: number[];
  point: number[];
  axis: number;
  /** Positive where the wall lies beyond the fluid along the axis, and so is pushed that way. */
  area: number;
}

/** The patches of each side, such as `right`, and of each obstacle, such as `obstacle1`. Obstacles count along x. */
export type Walls = Map<string, Patch[]>;

function cellsAround(cell: number[], reach: number): number[][] {
  const steps = Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach);
  return cell.reduce<number[][]>(
    (partial, index) => partial.flatMap((start) => steps.map((step) => [...start, index + step])),
    [[]],
  );
}

const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, axis) => x - b[axis]));

function nearestOf<T>(items: T[], pointOf: (item: T) => number[], point: number[]): T | undefined {
  const distances = items.map((item) => distance(pointOf(item), point));
  return items[distances.indexOf(distances.reduce((least, other) => Math.min(least, other), Infinity))];
}

/** What flows into a cell by one face and cannot leave by the opposite one has met a wall, whatever that wall's shape. */
function patchesOf(
  { domain: { dim, lower }, dx, types }: Particles,
  frame: Float32Array,
  cells: Cells,
  { shares, facings }: OpenSpace,
) {
  const pointOf = (i: number) => [...frame.subarray(i * dim, (i + 1) * dim)];
  const facing = groupBy(
    [...types.keys()].filter((i) => facings.subarray(4 * i, 4 * i + dim).includes(1)),
    (i) =>
      pointOf(i)
        .map((x, axis) => Math.floor((x - lower[axis]) / cells.widths[axis]))
        .join(),
  );
  const volume = cells.widths.reduce((product, width) => product * width);
  const patches: Patch[] = [];
  const open = { least: lower.map(() => Infinity), most: lower.map(() => -Infinity) };
  const [nx, ny, nz] = cells.shape;
  for (let index = 0; index < nx * ny * nz; index++) {
    const [x, y, z] = [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
    for (let axis = 0; axis < dim; axis++) {
      const [entry, exit] = [cells.slotOf(x, y, z), cells.slotAfter(x, y, z, axis)].map(
        (slot) => shares[4 * slot + axis],
      );
      if (entry === 0 && exit === 0) continue;
      const cell = [x, y, z].slice(0, dim);
      const centre = cells.centreOf(cell);
      [open.least[axis], open.most[axis]] = [
        Math.min(open.least[axis], centre[axis]),
        Math.max(open.most[axis], centre[axis]),
      ];
      if (entry === exit) continue;
      const sign = Math.sign(entry - exit);
      const face = centre.with(axis, centre[axis] + (sign * cells.widths[axis]) / 2);
      const near = cellsAround(cell, 1).flatMap((other) => facing.get(other.join()) ?? []);
      const beyond = near.filter((i) => facings[4 * i + axis] && sign * (frame[i * dim + axis] - centre[axis]) > -dx);
      // Without wall particles, the bounds are the walls.
      const wall = nearestOf(beyond, pointOf, centre);
      const point = wall === undefined ? face : centre.with(axis, frame[wall * dim + axis] - (sign * dx) / 2);
      patches.push({ cell, point, axis, area: ((entry - exit) * volume) / cells.widths[axis] });
    }
  }
  return { patches, open };
}

/** Patches whose cells touch belong to one body. */
function bodiesOf(patches: Patch[]): Patch[][] {
  const left = groupBy(patches, ({ cell }) => cell.join());
  const bodies: Patch[][] = [];
  for (const [key, first] of left) {
    left.delete(key);
    const body = [...first];
    for (const { cell } of body) {
      for (const other of cellsAround(cell, 1)) {
        body.push(...(left.get(other.join()) ?? []));
        left.delete(other.join());
      }
    }
    bodies.push(body);
  }
  const start = (body: Patch[]) => body.reduce((least, { point }) => Math.min(least, point[0]), Infinity);
  return bodies.sort((a, b) => start(a) - start(b));
}

export function findWalls(particles: Particles, frame: Float32Array, cells: Cells, space: OpenSpace): Walls {
  const { patches, open } = patchesOf(particles, frame, cells, space);
  const walls: Walls = new Map();
  for (const [axis, names] of SIDES.slice(0, particles.domain.dim).entries()) {
    for (const [end, sign] of [-1, 1].entries()) {
      const pushed = patches.filter((patch) => patch.axis === axis && Math.sign(patch.area) === sign);
      const furthest = pushed.reduce((most, { point }) => Math.max(most, sign * point[axis]), -Infinity);
      // A side has no open space beyond it.
      if (furthest < sign * (end ? open.most : open.least)[axis] - cells.widths[axis]) continue;
      walls.set(
        names[end],
        pushed.filter(({ point }) => sign * point[axis] > furthest - 0.75 * particles.dx),
      );
    }
  }
  const ofSides = new Set([...walls.values()].flat());
  for (const [k, body] of bodiesOf(patches.filter((patch) => !ofSides.has(patch))).entries())
    walls.set(`obstacle${k + 1}`, body);
  return walls;
}

/** The name of the side or the obstacle that is nearest to a point. */
export function wallNear(walls: Walls, point: number[]): string | undefined {
  const named = [...walls].flatMap(([name, patches]) => patches.map((patch) => ({ name, patch })));
  return nearestOf(named, ({ patch }) => patch.point, point)?.name;
}
