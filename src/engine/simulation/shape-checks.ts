// What is wrong or doubtful about a scene's shapes, once they lie on the lattice.
import { InputError } from "../base/errors.ts";
import { percent, short } from "../base/text.ts";
import type { Case } from "../formats/case/case-file.ts";
import { isClipped, kindOf, type Shape } from "../scene/shapes.ts";
import { FLUID } from "../space/particles.ts";

/** The sites inside the domain that each shape covers. */
export type HeldSites = Map<Shape, number[]>;

/** The kernel reaches this many spacings, so the fluid on one side of a thinner obstacle feels that on the other. */
const LEAST_THICKNESS = 3;

/** Such as "Obstacle 2 (a box)". They count from 1, as the editor's do. */
function nameOf({ fluid = [], obstacles, size }: Case, shape: Shape): string {
  const kind = kindOf(shape) === "disc" && size.length === 3 ? "ball" : kindOf(shape);
  const name = fluid.includes(shape) ? `Water ${fluid.indexOf(shape) + 1}` : `Obstacle ${obstacles.indexOf(shape) + 1}`;
  return `${name} (a ${kind})`;
}

/** Refuses a shape that leaves no trace, and returns warnings about those that are not as they were drawn. */
export function checkShapes(flow: Case, dx: number, held: HeldSites, kinds: Int8Array): string[] {
  const warnings: string[] = [];
  for (const [shape, sites] of held) {
    const name = nameOf(flow, shape);
    const clipped = isClipped(shape, flow.size, dx / 2);
    if (sites.length === 0) {
      const isWater = flow.fluid?.includes(shape);
      throw new InputError(
        undefined,
        `${name} holds no particle at dx = ${short(dx)}: it ${clipped ? "lies outside the domain" : `is too ${isWater ? "small" : "thin"}`}.`,
        "Make it larger, move it inside the domain, or use a smaller dx.",
      );
    }
    if (clipped) warnings.push(`${name} reaches out of the domain, and is clipped there.`);
    const covered = flow.fluid?.includes(shape) ? sites.filter((site) => kinds[site] !== FLUID).length : 0;
    if (covered === sites.length)
      throw new InputError(undefined, `${name} lies inside an obstacle.`, "Move the water or the obstacle.");
    if (covered > 0)
      warnings.push(
        `${name} is partly inside an obstacle, which takes the place of ${percent(covered / sites.length)} of it.`,
      );
  }
  if (!kinds.includes(FLUID))
    throw new InputError(undefined, "There is no room for any fluid: obstacles fill the domain.", "Make them smaller.");
  return warnings;
}

/** `thick` marks the sites that lie in a solid block of three sites along each axis. */
export function thinObstacles(flow: Case, dx: number, held: HeldSites, thick: Uint8Array): string[] {
  const least = LEAST_THICKNESS * dx;
  const isThin = (shape: Shape) => {
    const sites = held.get(shape) ?? [];
    const isMostlyThin = sites.filter((site) => thick[site]).length < sites.length / 2;
    return isMostlyThin && (shape.radius === undefined || 2 * shape.radius < 0.999 * least);
  };
  return flow.obstacles
    .filter(isThin)
    .map(
      (shape) =>
        `${nameOf(flow, shape)} is too thin: fluid passes through a wall of less than ${LEAST_THICKNESS} particles, which is ${short(least, 3)}.`,
    );
}
