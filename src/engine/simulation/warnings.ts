// What a user should hear of a scene before it is simulated, and work that is refused because it could not finish.

import { InputError } from "../base/errors.ts";
import { duration, percent, short } from "../base/text.ts";
import { withUnit } from "../base/units.ts";
import { expectedSpeed, sceneOf } from "../formats/case/case-scene.ts";
import type { Case } from "../formats/case/schema.ts";
import { hasWalls, headOf, obstaclesOf, type Scene } from "../scene/scene.ts";
import { SOUND_OVER_SPEED, stableStep } from "../sph/solver.ts";
import type { Setup } from "./setup.ts";

/** Weakly compressible SPH keeps the density within about 1%. */
const MOST_COMPRESSION = 0.0125;

/** The share by which the weight of the fluid compresses its deepest part. */
export const compressionOf = (given: Case) => headOf(sceneOf(given)) / (SOUND_OVER_SPEED * given.speed) ** 2;

export function speedWarning(given: Case): string[] {
  const compression = compressionOf(given);
  if (compression <= MOST_COMPRESSION) return [];
  const [own, better] = [given.speed, expectedSpeed(given)].map((speed) => withUnit(given, speed, "m/s", 3));
  return [
    `speed = ${own} is too low for this force and depth: the fluid's own weight would compress it by ${percent(compression)}. Set it to ${better}, or leave it out.`,
  ];
}

export function stepWarning({ case: given, physics: { dt }, particles: { dx }, frameTime }: Setup): string[] {
  const differs = (own: number | undefined, used: number) => own !== undefined && Math.abs(used / own - 1) > 5e-3;
  const ownFrameTime = given.frameTime !== undefined;
  if (!differs(ownFrameTime ? given.frameTime : given.dt, ownFrameTime ? frameTime : dt)) return [];
  const change = ownFrameTime
    ? `frameTime was changed from ${given.frameTime} to ${short(frameTime, 3)}`
    : `dt was changed from ${given.dt} to ${short(dt, 3)}, and with it the frame time to ${short(frameTime, 3)}`;
  const cause = differs(given.dx, dx) ? "to go with the other spacing" : "because a longer step is not stable";
  return [`${change}, ${cause}. A model works only at the frame time of its training, which \`like\` keeps.`];
}

/** In metres: a tank beyond these is more likely a slip of the unit. */
const LIKELY_SIZE = { least: 0.01, most: 100 };

export function unitDoubts({ units, size, acceleration }: Scene): string[] {
  const longest = Math.max(...size);
  const g = acceleration?.kind === "constant" ? Math.hypot(...acceleration.value) : 0;
  if (longest >= LIKELY_SIZE.most && (units ? units === "m" : Math.abs(g - 9.8) < 0.25)) {
    const cause = units ? "" : ", because the force is gravity in m/s²";
    return [`size makes the tank ${short(longest)} m long${cause}. Were millimetres meant? Then write units: mm.`];
  }
  return units && units !== "m" && longest < LIKELY_SIZE.least
    ? [
        `size makes the tank ${withUnit({ units }, longest, "m")} long, where surface tension would matter. Were metres meant? Then write units: m.`,
      ]
    : [];
}

/** Liquid with a free surface that nothing holds up falls for ever. With units, that is refused. */
export function missingWalls(scene: Scene): string[] {
  const { acceleration, up, axes, units, hasFreeSurface } = scene;
  if (!hasFreeSurface || acceleration?.kind !== "constant" || !acceleration.value[up.axis] || hasWalls(scene, up.axis))
    return [];
  const problem = `walls leaves out ${axes[up.axis]}, so the tank has no floor: the liquid falls through the bottom, and comes back at the top.`;
  const remedy = `For a closed tank, write walls: [${axes.join(", ")}].`;
  if (units && obstaclesOf(scene).length === 0) throw new InputError(undefined, problem, remedy);
  return [`${problem} ${remedy}`];
}

/** A particle's step in the solver, by dimension, on two cores. */
const STEP_SECONDS = { 2: 1.5e-7, 3: 4e-7 };
/** Past the first a run is long, and past the second it cannot finish. */
export const RUN_SECONDS = { long: 600, most: 30 * 86_400 };
/** A viscosity that shortens the step this much is a slip, or a case for another method. */
const MOST_SLOWING = 1000;

/** Such as "about 40 days on two cores". */
export function longEstimate(seconds: number): string {
  const days = Number((seconds / 86_400).toPrecision(2));
  return `about ${days >= 2 ? `${days.toLocaleString("en")} days` : duration(seconds)} on two cores`;
}

export const solverSeconds = ({ particles, stepsPerFrame }: Setup, frames: number) =>
  frames * stepsPerFrame * particles.types.length * STEP_SECONDS[particles.domain.dim];

/** The solver's time for so many frames, as a warning if that is long. @throws InputError if it could not finish. */
export function checkWork(setup: Setup, frames: number): string[] {
  const { case: given, scene, particles, physics } = setup;
  const seconds = solverSeconds(setup, frames);
  if (seconds < RUN_SECONDS.long) return [];
  const estimate = longEstimate(seconds);
  const [viscous, inviscid] = [physics.viscosity, 0].map((viscosity) =>
    stableStep(particles.dx, { ...physics, viscosity }),
  );
  const step = withUnit(scene, physics.dt, "s", 2);
  if (inviscid > MOST_SLOWING * viscous)
    throw new InputError(
      undefined,
      `viscosity = ${withUnit(scene, given.viscosity, "m²/s")} shortens the solver's step to ${step}, so it would take ${estimate}.`,
      "Check the sign of its exponent: water has 1e-6 m²/s.",
    );
  if (seconds < RUN_SECONDS.most) return [`The solver will take ${estimate}.`];
  throw new InputError(
    undefined,
    `With a step of ${step}, the solver would take ${estimate}.`,
    "Use a larger dx, or a shorter duration.",
  );
}
