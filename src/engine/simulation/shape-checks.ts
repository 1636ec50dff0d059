// What is wrong or doubtful about a scene's shapes, once they lie on the lattice.
import { InputError } from "../base/errors.ts";
import { percent, short } from "../base/text.ts";
import { bareLength, withUnit } from "../base/units.ts";
import { obstaclesOf, type Scene, tankBox } from "../scene/scene.ts";
import { boxAround, isClipped, kindOf, type Shape } from "../scene/shapes.ts";
import { FLUID } from "../space/particles.ts";

/** The sites inside the domain that each shape covers. */
export type HeldSites = Map<Shape, number[]>;

/** The kernel reaches this many spacings, so the fluid on one side of a thinner obstacle feels that on the other. */
const LEAST_THICKNESS = 3;

/** Such as "Obstacle 2 (a box)", or with its name in the brackets. They count from 1, as the editor's do. */
function nameOf(scene: Scene, shape: Shape): string {
  const { liquid = [], size } = scene;
  const kind = kindOf(shape) === "disc" && size.length === 3 ? "ball" : kindOf(shape);
  const place = liquid.includes(shape)
    ? `Water ${liquid.indexOf(shape) + 1}`
    : `Obstacle ${obstaclesOf(scene).indexOf(shape) + 1}`;
  return `${place} (${shape.name ?? shape.mesh?.file ?? `a ${kind}`})`;
}

/** A mesh that is not where it was expected usually has another unit, or another zero. */
function meshRemedy(scene: Scene, shape: Shape): string {
  const [own, tank] = [boxAround(shape, scene.size), tankBox(scene)].map(({ from, to }) =>
    [from, to].map((corner) => `(${corner.map((x) => short(x / bareLength(scene))).join(", ")})`).join(" to "),
  );
  return `It reaches from ${own}, and the tank from ${tank}${scene.units ? `, in ${scene.units}` : ""}. Check its units, move it with at, or use a smaller dx.`;
}

/** Refuses a shape that leaves no trace, and returns warnings about those that are not as they were drawn. */
export function checkShapes(scene: Scene, dx: number, held: HeldSites, kinds: Int8Array): string[] {
  const warnings: string[] = [];
  for (const [shape, sites] of held) {
    const name = nameOf(scene, shape);
    const clipped = isClipped(shape, scene.size, dx / 2, scene.origin);
    if (sites.length === 0) {
      const isWater = scene.liquid?.includes(shape);
      throw new InputError(
        undefined,
        `${name} holds no particle at dx = ${withUnit(scene, dx, "m", 6)}: it ${clipped ? "lies outside the domain" : `is too ${isWater ? "small" : "thin"}`}.`,
        shape.mesh ? meshRemedy(scene, shape) : "Make it larger, move it inside the domain, or use a smaller dx.",
      );
    }
    if (clipped) warnings.push(`${name} reaches out of the domain, and is clipped there.`);
    const covered = scene.liquid?.includes(shape) ? sites.filter((site) => kinds[site] !== FLUID).length : 0;
    if (covered === sites.length)
      throw new InputError(
        undefined,
        `${name} lies inside an obstacle.`,
        `Move the water or the obstacle.${scene.container || !obstaclesOf(scene).some(({ mesh }) => mesh) ? "" : " A mesh that is to hold the water is the case's container."}`,
      );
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
export function thinObstacles(scene: Scene, dx: number, held: HeldSites, thick: Uint8Array): string[] {
  const least = LEAST_THICKNESS * dx;
  const isThin = (shape: Shape) => {
    const sites = held.get(shape) ?? [];
    const isMostlyThin = sites.filter((site) => thick[site]).length < sites.length / 2;
    return isMostlyThin && (shape.radius === undefined || 2 * shape.radius < 0.999 * least);
  };
  return obstaclesOf(scene)
    .filter((shape) => !shape.mesh && isThin(shape))
    .map(
      (shape) =>
        `${nameOf(scene, shape)} is too thin: fluid passes through a wall of less than ${LEAST_THICKNESS} particles, which is ${withUnit(scene, least, "m", 3)}.`,
    );
}
