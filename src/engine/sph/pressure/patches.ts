// The wetted surface of the walls, in patches, on the cells of the pressure solve. Coordinates are the frames'.
import { groupBy } from "../../base/lists.ts";
import type { Particles } from "../../space/particles.ts";
import type { Cells } from "./field.ts";
import type { OpenSpace } from "./open-space.ts";

/** What one cell holds of the walls' surface across one axis. */
export interface Patch {
  cell: number[];
  point: number[];
  axis: number;
  /** Positive where the wall lies beyond the fluid along the axis, and so is pushed that way. */
  area: number;
  /** The wall particle behind it. Without wall particles, the bounds are the walls. */
  particle?: number;
  /** The middle of each wall particle's face in it. */
  spots: number[][];
}

export interface WettedSurface {
  patches: Patch[];
  /** The centres of the outermost open cells. */
  open: { least: number[]; most: number[] };
}

export function cellsAround(cell: number[], reach: number): number[][] {
  const steps = Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach);
  return cell.reduce<number[][]>(
    (partial, index) => partial.flatMap((start) => steps.map((step) => [...start, index + step])),
    [[]],
  );
}

const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, axis) => x - b[axis]));

export function nearestOf<T>(items: T[], pointOf: (item: T) => number[], point: number[]): T | undefined {
  const distances = items.map((item) => distance(pointOf(item), point));
  return items[distances.indexOf(distances.reduce((least, other) => Math.min(least, other), Infinity))];
}

/** What flows into a cell by one face and cannot leave by the opposite one has met a wall, whatever that wall's shape. */
export function wettedSurface(
  { domain: { dim, lower }, dx, types }: Particles,
  frame: Float32Array,
  cells: Cells,
  { shares, facings }: OpenSpace,
): WettedSurface {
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
      const wall = nearestOf(beyond, pointOf, centre);
      const point = wall === undefined ? face : centre.with(axis, frame[wall * dim + axis] - (sign * dx) / 2);
      const spots = beyond
        .map(pointOf)
        .filter((x) =>
          x.every((own, k) =>
            k === axis
              ? Math.abs(own - point[k] - (sign * dx) / 2) < dx / 2
              : Math.abs(own - centre[k]) < cells.widths[k] / 2,
          ),
        )
        .map((x) => x.with(axis, point[axis]));
      patches.push({
        cell,
        point,
        axis,
        area: ((entry - exit) * volume) / cells.widths[axis],
        particle: wall,
        spots: spots.length > 0 ? spots : [point],
      });
    }
  }
  return { patches, open };
}
