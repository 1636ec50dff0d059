// Imported data and older runs have no scene. This folder infers one from their particles, and nothing else guesses.
import { sideNames } from "../scene/bodies.ts";
import { type Scene, upAgainst } from "../scene/scene.ts";
import type { ExternalForce } from "../space/force.ts";
import { type Particles, SOLID_WALL, WALL_LAYERS } from "../space/particles.ts";
import { showsFreeSurface } from "../sph/density.ts";

/** Where the case's own origin lies in the data's coordinates. It is 0 for data that was laid out in any other way. */
function frameOriginOf({ domain: { dim, lower, periodic }, dx, types }: Particles, frame: Float32Array): number[] {
  const face = WALL_LAYERS * dx;
  return lower.map((least, axis) => {
    let lowestWall = Infinity;
    for (let i = 0; i < types.length; i++)
      if (types[i] === SOLID_WALL) lowestWall = Math.min(lowestWall, frame[i * dim + axis]);
    return least === 0 && periodic[axis] && Math.abs(lowestWall - (face - dx / 2)) < 0.02 * dx ? face : 0;
  });
}

/** `frame` is an early one. Its walls are told apart only when a load is asked for, by infer-walls.ts. */
export function inferScene(
  particles: Particles,
  frame: Float32Array,
  acceleration: ExternalForce | undefined,
  axes: string[],
): Scene {
  const { dim, lower, upper } = particles.domain;
  const frameOrigin = frameOriginOf(particles, frame);
  return {
    isInferred: true,
    axes,
    up: upAgainst(acceleration),
    origin: lower,
    size: upper.map((most, axis) => most - lower[axis] - 2 * frameOrigin[axis]),
    frameOrigin,
    density: 1,
    acceleration,
    sides: sideNames(dim, false),
    bodies: [],
    hasFreeSurface: showsFreeSurface(particles, frame),
    gauges: {},
  };
}
