// The surface of any shape, for pictures and exports. It runs in a browser.
import { type Box, extruded, type Facets } from "../geometry/facets.ts";
import { triangulated } from "../geometry/polygon.ts";
import { placedFacets } from "../geometry/shelf.ts";
import { boxAround, isMesh, type Shape } from "./shapes.ts";

const ROUND_SIDES = 48;

const circle = (count: number) =>
  Array.from({ length: count }, (_, k) => [Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count)]);

function outlineOf(corners: number[][]): Facets {
  return {
    dim: 2,
    points: Float64Array.from(corners.flatMap((corner, k) => [...corner, ...corners[(k + 1) % corners.length]])),
  };
}

function prism(given: number[][], low: number, high: number): Facets {
  const area = given.reduce(
    (sum, [x, y], k) => sum + x * given[(k + 1) % given.length][1] - y * given[(k + 1) % given.length][0],
    0,
  );
  const corners = area < 0 ? given.toReversed() : given;
  const cap = triangulated(corners);
  const caps = [...cap.toReversed().map((k) => [...corners[k], low]), ...cap.map((k) => [...corners[k], high])];
  return { dim: 3, points: Float64Array.from([...extruded(outlineOf(corners), low, high).points, ...caps.flat()]) };
}

function ball(centre: number[], radius: number): Facets {
  const angles = circle(ROUND_SIDES);
  const at = (around: number, down: number) => {
    const [[x, y], [z, across]] = [angles[around % ROUND_SIDES], angles[down]];
    return [x * across, y * across, z].map((part, axis) => centre[axis] + radius * part);
  };
  const points: number[][] = [];
  for (let down = 0; down < ROUND_SIDES / 2; down++) {
    for (let k = 0; k < ROUND_SIDES; k++) {
      if (down > 0) points.push(at(k, down), at(k + 1, down + 1), at(k + 1, down));
      if (down + 1 < ROUND_SIDES / 2) points.push(at(k, down), at(k, down + 1), at(k + 1, down + 1));
    }
  }
  return { dim: 3, points: Float64Array.from(points.flat()) };
}

export function boxFacets({ from, to }: Box): Facets {
  const corners = [from.slice(0, 2), [to[0], from[1]], to.slice(0, 2), [from[0], to[1]]];
  return from.length === 2 ? outlineOf(corners) : prism(corners, from[2], to[2]);
}

/** As it is drawn, before any motion, in a tank of this size. */
export function facetsOf(shape: Shape, size: number[]): Facets {
  if (isMesh(shape)) return placedFacets(shape.mesh, shape);
  const { centre, radius = 0, points } = shape;
  const box = boxAround(shape, size);
  if (points) return size.length === 2 ? outlineOf(points) : prism(points, box.from[2], box.to[2]);
  if (!centre) return boxFacets(box);
  if (size.length === 3) return ball(centre, radius);
  return outlineOf(circle(ROUND_SIDES).map((unit) => unit.map((part, axis) => centre[axis] + radius * part)));
}
