// The named solids of a scene. It runs in a browser.
import { distanceToShape, kindOf, type Shape } from "./shapes.ts";

/** All that lies beyond `at` along an axis, in the direction of `sign`. A lid slides along x at `speed`. */
export interface Side {
  axis: number;
  sign: number;
  at: number;
  speed?: number;
}

export type Body = { name: string } & ({ shape: Shape } | { side: Side });

/** The distance to its surface, which is negative inside. */
export function distanceTo(body: Body, point: number[]): number {
  return "side" in body ? body.side.sign * (body.side.at - point[body.side.axis]) : distanceToShape(body.shape, point);
}

/** The body that a wall particle at this point belongs to: a side if it is outside the tank, and else the one that it is deepest in. */
export function bodyAt(bodies: Body[], point: number[]): Body | undefined {
  const distances = bodies.map((body) => {
    const distance = distanceTo(body, point);
    return "side" in body && distance < 0 ? -Infinity : distance;
  });
  return bodies[distances.indexOf(Math.min(...distances))];
}

/** The lower and the upper side along each axis, as someone sees them who stands upright before the tank. */
export function sideNames(dim: number, isZUp: boolean): string[][] {
  const [across, upright] = [
    ["left", "right"],
    ["bottom", "top"],
  ];
  return (dim === 3 && isZUp ? [across, ["front", "back"], upright] : [across, upright, ["back", "front"]]).slice(
    0,
    dim,
  );
}

/** The words by which a gauge counts the obstacles along x, or takes them all. */
export const COUNTED_OBSTACLES = /^obstacle(s|[1-9]\d*)?$/;

/** Names are equal whatever their letter case and their spaces. */
export const nameKey = (name: string) => name.toLowerCase().replace(/\s+/g, "");

/** One without a name of its own is called by its kind and its place in the list, such as box2. */
export function obstacleName(shape: Shape, index: number): string {
  return shape.name ?? `${shape.centre?.length === 3 ? "ball" : kindOf(shape)}${index + 1}`;
}

export const containerName = (container?: Shape) => container?.name ?? "tank";
