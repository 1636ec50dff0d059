import { isWall, type WindowView } from "../../../api/contract.ts";

/** A side's particles lie within this many dx of the outermost, which allows for three layers. */
const THICKNESS = 2.6;

/**
 * For each particle of a 3D tank's sides, and each axis, 1 or -1 for the direction in which that side faces the fluid.
 * The viewer leaves out the sides that face away, so that one looks into the tank. Obstacles and fluid have zeros.
 */
export function wallSides({ types, dx }: WindowView, positions: Float32Array): Float32Array {
  const sides = new Float32Array(positions.length);
  const walls = [...types.keys()].filter((i) => isWall(types[i]));
  const ends = [0, 1, 2].map((axis) =>
    [1, -1].map((sign) => sign * walls.reduce((least, i) => Math.min(least, sign * positions[3 * i + axis]), Infinity)),
  );
  const cells = ends.map(([least, most]) => 1 + (most - least) / dx);
  for (const [axis, own] of ends.entries()) {
    for (const [k, end] of own.entries()) {
      const depthOf = (i: number) => Math.abs(positions[3 * i + axis] - end) / dx;
      // Where the walls merely end, as on a periodic axis, there is no side.
      if (walls.filter((i) => depthOf(i) < 0.5).length < (0.5 * cells[0] * cells[1] * cells[2]) / cells[axis]) continue;
      const layers =
        walls.filter((i) => depthOf(i) > 0.5 && depthOf(i) < 1.5).length >
        (0.5 * cells[0] * cells[1] * cells[2]) / cells[axis]
          ? THICKNESS
          : 0.5;
      for (const i of walls) if (depthOf(i) < layers) sides[3 * i + axis] ||= k === 0 ? 1 : -1;
    }
  }
  return sides;
}
