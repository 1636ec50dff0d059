// From a case to its scene, and to how fast its liquid will get. It runs in a browser.

import { type Body, obstacleName, sideNames } from "../../scene/bodies.ts";
import { fastestBody, tankRange } from "../../scene/motion-range.ts";
import { headOf, type Scene, upAgainst } from "../../scene/scene.ts";
import { AXES, fieldIn } from "../../space/formula.ts";
import { parseSimpleForce } from "../force/force-text.ts";
import type { Case } from "./schema.ts";

/** A 2D case with z up lies in the plane of x and z. */
export const axesOf = ({ size, up }: Pick<Case, "size" | "up">): string[] =>
  size.length === 2 && up === "z" ? ["x", "z"] : AXES.slice(0, size.length);

export const originOf = ({ origin, size }: Case) => origin ?? size.map(() => 0);

/** `corner` is where the tank's low corner lies in the frames. */
export function sceneOf(given: Case, corner = originOf(given)): Scene {
  const { units, parameters, size, walls, lid, fluid, viscosity, density = 1, gauges = {} } = given;
  const [origin, axes] = [originOf(given), axesOf(given)];
  const frameOrigin = corner.map((x, axis) => x - origin[axis]);
  const force = parseSimpleForce(given.force, size.length);
  const up = given.up ? { axis: axes.indexOf(given.up), sign: 1 } : upAgainst(force);
  // Without `units` or `up`, the sides keep their names whichever way the force points.
  const sides = sideNames(size.length, (given.up ?? units) !== undefined && up.axis === 2);
  const tank = sides.flatMap((names, axis) =>
    (walls.includes(AXES[axis]) ? names : []).map((name, end): Body => {
      const isLid = lid !== 0 && axis === (given.up ? up.axis : 1) && end === 1;
      const at = origin[axis] + end * size[axis];
      return { name, side: { axis, sign: 2 * end - 1, at, ...(isLid && { speed: lid }) } };
    }),
  );
  return {
    ...{ units, isInferred: false, axes, up, origin, size, frameOrigin, density, viscosity },
    acceleration: force?.kind === "step" ? { ...force, threshold: force.threshold + frameOrigin[force.axis] } : force,
    ...(given.motion && { motion: given.motion }),
    ...(given.absorb && { absorb: given.absorb }),
    sides,
    bodies: [...tank, ...given.obstacles.map((shape, index) => ({ name: obstacleName(shape, index), shape }))],
    ...(given.container && { container: given.container }),
    liquid: fluid,
    hasFreeSurface: fluid !== undefined,
    gauges,
    parameters,
  };
}

/** Each component of the starting velocity, as a function of the scene's coordinates. @throws FormulaError */
export function startingVelocityOf(given: Case): ((point: number[]) => number)[] {
  return (given.flow ?? []).map((text) => fieldIn(text, axesOf(given), given, "speed"));
}

/** The starting velocity is sampled at this many steps along each axis. */
const SAMPLES = 12;

function fastestStart(given: Case): number {
  const [{ size }, origin, components] = [given, originOf(given), startingVelocityOf(given)];
  let fastest = 0;
  for (let k = 0; components.length > 0 && k < (SAMPLES + 1) ** size.length; k++) {
    const point = size.map(
      (length, axis) => origin[axis] + (length * (Math.floor(k / (SAMPLES + 1) ** axis) % (SAMPLES + 1))) / SAMPLES,
    );
    fastest = Math.max(fastest, Math.hypot(...components.map((component) => component(point))));
  }
  return fastest;
}

/** The time that a case runs for. One that counts frames does not say, and its motions are looked at for a while. */
export const durationOf = ({ duration = 10 }: Case) => duration;

/** The liquid runs off a body at up to this many times that body's speed. A step of `liquid` then moves the body one spacing at most. */
export const BODY_WAKE = 2.2;

/** The speed of the lid or of a body's wake, or of the starting velocity after a fall and a shake, to three digits. */
export function expectedSpeed(given: Case): number {
  const [scene, duration] = [sceneOf(given), durationOf(given)];
  const fallen = Math.sqrt(fastestStart(given) ** 2 + 2 * headOf(scene) + tankRange(scene, duration).speed ** 2);
  return Number(Math.max(Math.abs(given.lid), fallen, BODY_WAKE * fastestBody(scene, duration)).toPrecision(3));
}
