// Where a scene's viscosity counts, and what its walls drag along.
import { MOVING_WALL } from "../space/particles.ts";
import { type Scene, sidesOf } from "./scene.ts";

/**
 * Bounds on ν / √(g dx³). Below the first, viscosity acts less than half a spacing deep in 500 steps, as water's does down to
 * a spacing of 3 mm. Above the second it smooths the flow at the scale of the particles.
 */
const LEAST = { viscous: 0.002, thick: 0.05 };

function exceeds(
  { viscosity = 0, hasFreeSurface, acceleration, isInferred }: Scene,
  dx: number,
  least: number,
): boolean {
  const gravity = hasFreeSurface && acceleration?.kind === "constant" ? Math.hypot(...acceleration.value) : 0;
  return !isInferred && viscosity > least * Math.sqrt(gravity * dx ** 3);
}

/** Whether its viscosity has any effect that particles this far apart could show. Without a free surface under gravity, any has. */
export const isViscous = (scene: Scene, dx: number) => exceeds(scene, dx, LEAST.viscous);

/** Whether it creeps and shears, where water would splash. */
export const isThick = (scene: Scene, dx: number) => exceeds(scene, dx, LEAST.thick);

/** Gives a lid's particles its speed times `factor` in `velocities`, whether they slide in the frames or stay in place. */
export function withLid(scene: Scene, types: Int32Array, velocities: Float64Array, factor = 1): Float64Array {
  const speed = sidesOf(scene).find((side) => side.speed)?.speed;
  for (let i = 0; speed && i < types.length; i++)
    if (types[i] === MOVING_WALL) velocities[i * scene.size.length] = factor * speed;
  return velocities;
}
