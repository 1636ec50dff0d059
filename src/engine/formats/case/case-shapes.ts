// Checks the shapes of a case and their names, and moves each to its place. It runs in a browser.
import { tidy } from "../../base/units.ts";
import { COUNTED_OBSTACLES, containerName, nameKey, obstacleName, sideNames } from "../../scene/bodies.ts";
import { mapShape, type Shape } from "../../scene/shapes.ts";
import { caseFault, shapeSchema } from "./schema.ts";

/** The shape that plain `fields` describe, or undefined if they describe none. A box may be given by any two opposite corners. */
export function placedShape(fields: unknown, dim: number): Shape | undefined {
  const { at, name, motion: _, ...own } = shapeSchema.safeParse(fields).data ?? {};
  const { from, to, centre, z: across } = own as Shape;
  const isValid = {
    "from,to": from?.length === dim && to?.length === dim && from.every((x, axis) => x !== to[axis]),
    "from,to,mesh": true,
    "from,to,fill": true,
    "centre,radius": centre?.length === dim,
    points: true,
    "points,z": dim === 3 && across && across[0] !== across[1],
  }[Object.keys(own).join()];
  if (!isValid || (at && at.length !== dim)) return undefined;
  const ordered = {
    ...(name !== undefined && { name: name.trim() }),
    ...own,
    ...(from && to && { from: from.map((x, k) => Math.min(x, to[k])), to: from.map((x, k) => Math.max(x, to[k])) }),
    ...(across && { z: across.toSorted((a, b) => a - b) }),
  };
  return at ? mapShape(ordered, (x, axis) => tidy(x + at[axis])) : ordered;
}

/** A polygon without `z` reaches right across the tank. */
export function placedShapes(
  path: string,
  list: string,
  shapes: unknown[],
  size: number[],
  origin?: number[],
): Shape[] {
  return shapes.map((fields, index) => {
    const placed = placedShape(fields, size.length);
    if (placed) return placed.points && origin?.[2] ? { z: [origin[2], origin[2] + size[2]], ...placed } : placed;
    const { from, to } = shapeSchema.safeParse(fields).data ?? {};
    if (from?.length === size.length && from.some((x, axis) => x === to?.[axis]))
      throw caseFault(
        path,
        `${list}[${index}] is flat: it needs from and to as opposite corners, which differ along every axis.`,
      );
    throw caseFault(
      path,
      `${list}[${index}] needs from and to as opposite corners, or centre and radius, with ${size.length} coordinates each, or the points of a polygon, or a mesh.`,
    );
  });
}

/** Why a gauge could not tell one of these obstacles by its name. */
export function namingFault(obstacles: Shape[], container?: Shape): string | undefined {
  const shapes = container ? [...obstacles, { name: containerName(container) }] : obstacles;
  const keys = shapes.map((shape, index) => nameKey(obstacleName(shape, index)));
  for (const [index, { name }] of shapes.entries()) {
    if (name === undefined) continue;
    const [field, key] = [index < obstacles.length ? `obstacles[${index}].name` : "container.name", keys[index]];
    if (!key || /[:,\p{Cc}]/u.test(name)) return `${field} must be a word or a few, without a colon or a comma.`;
    if (COUNTED_OBSTACLES.test(key) || ["floor", "ceiling", ...sideNames(3, false).flat()].includes(key))
      return `${field} cannot be ${name}, because that word has a meaning of its own in a gauge.`;
    if (keys.indexOf(key) !== keys.lastIndexOf(key)) return `${field} is ${name}, and another body is called that too.`;
  }
  return undefined;
}
