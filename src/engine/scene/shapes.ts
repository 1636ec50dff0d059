// The shapes that a case is drawn with. It runs in a browser.
import { volumeOf } from "../geometry/facets.ts";
import type { MeshSource } from "../geometry/shelf.ts";
import type { Motion } from "./motion.ts";

/**
 * A box has `from` and `to`, a disc or a ball `centre` and `radius`, and a polygon `points` in x and y. In 3D a polygon
 * reaches from `z[0]` to `z[1]`, or right across. A mesh and a fill have the box around them as `from` and `to`, and the
 * functions here take them for that box. solids.ts knows better.
 */
export interface Shape {
  name?: string;
  from?: number[];
  to?: number[];
  centre?: number[];
  radius?: number;
  points?: number[][];
  z?: number[];
  /** Only an obstacle has one. The shape is where it would be with no displacement and no turn. */
  motion?: Motion;
  mesh?: MeshSource;
  /** For a container: whether its holes are meant to be closed. */
  plugged?: boolean;
  /** Liquid at rest. Where the particles cannot have both its volume and its level, they keep the volume, unless it says so. */
  fill?: { volume: number; keepsLevel?: boolean; seed?: number[] };
}

export type MeshShape = Shape & Required<Pick<Shape, "from" | "to" | "mesh">>;
export const isMesh = (shape: Shape): shape is MeshShape => shape.mesh !== undefined;

export type ShapeKind = "box" | "disc" | "polygon" | "mesh" | "fill";

export function kindOf({ centre, points, mesh, fill }: Shape): ShapeKind {
  return mesh ? "mesh" : fill ? "fill" : points ? "polygon" : centre ? "disc" : "box";
}

/** By the even-odd rule. As for a box, the lower and left edges belong to it. */
function isInPolygon(points: number[][], [x, y]: number[]): boolean {
  let inside = false;
  for (let k = 0, before = points.length - 1; k < points.length; before = k++) {
    const [[ax, ay], [bx, by]] = [points[k], points[before]];
    if (ay > y !== by > y && x < ax + ((bx - ax) * (y - ay)) / (by - ay)) inside = !inside;
  }
  return inside;
}

export function contains({ from = [], to = [], centre, radius = 0, points, z }: Shape, point: number[]): boolean {
  if (points) return (!z || (point[2] >= z[0] && point[2] < z[1])) && isInPolygon(points, point);
  if (centre) return Math.hypot(...point.map((x, axis) => x - centre[axis])) < radius;
  return point.every((x, axis) => x >= from[axis] && x < to[axis]);
}

function distanceToOutline(points: number[][], [x, y]: number[]): number {
  const distances = points.map(([ax, ay], k) => {
    const [ux, uy] = points[(k + 1) % points.length].map((end, axis) => end - points[k][axis]);
    const along = Math.max(0, Math.min(1, ((x - ax) * ux + (y - ay) * uy) / (ux * ux + uy * uy || 1)));
    return Math.hypot(x - ax - along * ux, y - ay - along * uy);
  });
  return (isInPolygon(points, [x, y]) ? -1 : 1) * Math.min(...distances);
}

/** The distance to its surface, which is negative inside. */
export function distanceToShape({ from = [], to = [], centre, radius = 0, points, z }: Shape, point: number[]): number {
  if (centre) return Math.hypot(...point.map((x, axis) => x - centre[axis])) - radius;
  const beyond = points
    ? [distanceToOutline(points, point), z ? Math.max(z[0] - point[2], point[2] - z[1]) : -Infinity]
    : point.map((x, axis) => Math.max(from[axis] - x, x - to[axis]));
  return Math.hypot(...beyond.map((gap) => Math.max(0, gap))) + Math.min(0, Math.max(...beyond));
}

/** The smallest box around a shape, in a domain of this size. */
export function boxAround(shape: Shape, size: number[]): { from: number[]; to: number[] } {
  const { from = [], to = [], centre, radius = 0, points, z = [0, size[2]] } = shape;
  if (centre) return { from: centre.map((x) => x - radius), to: centre.map((x) => x + radius) };
  if (!points) return { from, to };
  const along = size.map((_, axis) => (axis < 2 ? points.map((point) => point[axis]) : z));
  return { from: along.map((values) => Math.min(...values)), to: along.map((values) => Math.max(...values)) };
}

/** The shape with `place` applied to each coordinate, and its radius times `scale`. */
export function mapShape(shape: Shape, place: (x: number, axis: number) => number, scale = 1): Shape {
  const { name, from, to, centre, radius, points, z, mesh, plugged, fill } = shape;
  const box = from && to && { from: from.map(place), to: to.map(place) };
  const growth = box && from && to && fill ? volumeOf(box) / volumeOf({ from, to }) : 1;
  return {
    ...(name !== undefined && { name }),
    ...box,
    ...(centre && radius && { centre: centre.map(place), radius: radius * scale }),
    ...(points && { points: points.map((point) => point.map(place)) }),
    ...(z && { z: z.map((x) => place(x, 2)) }),
    ...(mesh && { mesh }),
    ...(plugged && { plugged }),
    ...(fill && { fill: { ...fill, volume: growth * fill.volume, ...(fill.seed && { seed: fill.seed.map(place) }) } }),
  };
}

/** Whether it reaches out of a domain of this size by more than `tolerance`. */
export function isClipped(shape: Shape, size: number[], tolerance: number, origin = [0, 0, 0]): boolean {
  const { from, to } = boxAround(shape, size);
  return size.some(
    (length, axis) => from[axis] < origin[axis] - tolerance || to[axis] > origin[axis] + length + tolerance,
  );
}
