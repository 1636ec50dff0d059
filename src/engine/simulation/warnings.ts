// What a user should hear of a scene before it is simulated.

import { percent, short } from "../base/text.ts";
import type { Case } from "../formats/case/case-file.ts";
import { expectedSpeed, headOf } from "../formats/case/speed.ts";
import { SOUND_OVER_SPEED } from "../sph/solver.ts";
import type { Setup } from "./setup.ts";

/** Weakly compressible SPH keeps the density within about 1%. */
const MOST_COMPRESSION = 0.0125;

/** The share by which the weight of the fluid compresses its deepest part. */
export const compressionOf = (flow: Case) => headOf(flow) / (SOUND_OVER_SPEED * flow.speed) ** 2;

function speedWarning({ flow }: Setup): string[] {
  const compression = compressionOf(flow);
  if (compression <= MOST_COMPRESSION) return [];
  return [
    `speed = ${short(flow.speed, 3)} is too low for this force and depth: the fluid's own weight would compress it by ${percent(compression)}. Set it to ${expectedSpeed(flow)}, or leave it out.`,
  ];
}

function stepWarning({ flow, physics: { dt }, particles: { dx }, frameTime }: Setup): string[] {
  const differs = (own: number | undefined, used: number) => own !== undefined && Math.abs(used / own - 1) > 5e-3;
  const ownFrameTime = flow.frameTime !== undefined;
  if (!differs(ownFrameTime ? flow.frameTime : flow.dt, ownFrameTime ? frameTime : dt)) return [];
  const change = ownFrameTime
    ? `frameTime was changed from ${flow.frameTime} to ${short(frameTime, 3)}`
    : `dt was changed from ${flow.dt} to ${short(dt, 3)}, and with it the frame time to ${short(frameTime, 3)}`;
  const cause = differs(flow.dx, dx) ? "to go with the other spacing" : "because a longer step is not stable";
  return [`${change}, ${cause}. A model works only at the frame time of its training, which \`like\` keeps.`];
}

/** `wantedDx` is the spacing that was asked for. A family's shapes are as they were drawn, so nothing is said of them. */
export function sceneWarnings(setup: Setup, wantedDx: number, isDrawn: boolean): string[] {
  const { dx } = setup.particles;
  const spacing = `dx = ${wantedDx} does not divide the domain, so the nearest spacing that does is used: ${short(dx)}.`;
  return [
    ...(Math.abs(dx / wantedDx - 1) > 1e-4 ? [spacing] : []),
    ...stepWarning(setup),
    ...speedWarning(setup),
    ...(isDrawn ? [] : [...setup.warnings, ...setup.thin]),
  ];
}
