// Tells the sides and the obstacles apart by their wetted surface alone. This is also what a gauge's obstacle1 means in any scene.
import { groupBy } from "../base/lists.ts";
import type { Cells } from "../sph/pressure/field.ts";
import { cellsAround, type Patch, type WettedSurface } from "../sph/pressure/patches.ts";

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

/** The patches of each of the `sides`, and of each obstacle, such as `obstacle1`. Obstacles count along x. */
export function inferWalls(
  { patches, open }: WettedSurface,
  cells: Cells,
  dx: number,
  sides: string[][],
): Map<string, Patch[]> {
  const walls = new Map<string, Patch[]>();
  for (const [axis, names] of sides.entries()) {
    for (const [end, sign] of [-1, 1].entries()) {
      const pushed = patches.filter((patch) => patch.axis === axis && Math.sign(patch.area) === sign);
      const furthest = pushed.reduce((most, { point }) => Math.max(most, sign * point[axis]), -Infinity);
      // A side has no open space beyond it.
      if (furthest < sign * (end ? open.most : open.least)[axis] - cells.widths[axis]) continue;
      walls.set(
        names[end],
        pushed.filter(({ point }) => sign * point[axis] > furthest - 0.75 * dx),
      );
    }
  }
  const ofSides = new Set([...walls.values()].flat());
  for (const [k, body] of bodiesOf(patches.filter((patch) => !ofSides.has(patch))).entries())
    walls.set(`obstacle${k + 1}`, body);
  return walls;
}
