// How a model that needs no solver takes a scene: in how many steps, with which of its parts, and in how much time.

import { InputError } from "../base/errors.ts";
import type { WeightedSpec } from "../models/model.ts";
import { depthOf } from "../scene/scene.ts";
import { isThick, isViscous } from "../scene/viscosity.ts";
import { gaugeInterval, type Setup } from "../simulation/setup.ts";
import { longEstimate, RUN_SECONDS } from "../simulation/warnings.ts";

export const startsFromLattice = ({ spec }: WeightedSpec) => spec.architecture === "liquid";

const takesViscosity = ({ spec }: WeightedSpec, { scene, particles }: Setup) =>
  Boolean(spec.guide?.isViscous) && isViscous(scene, particles.dx);

/** The most spacings that a viscous flow without a free surface goes in a step. Longer steps tear holes into its corners. */
const LONGEST_CLOSED_MOVE = 0.5;

export function stepsPerFrameOf(setup: Setup, model?: WeightedSpec): number {
  const { case: given, particles, frameTime, scene } = setup;
  const isClosed = model && takesViscosity(model, setup) && !scene.hasFreeSurface;
  const longest = isClosed ? (LONGEST_CLOSED_MOVE * particles.dx) / given.speed : Infinity;
  return Math.ceil(frameTime / Math.min(longest, gaugeInterval(given, particles.dx)) - 1e-6);
}

/** A particle's step with its share of the figures and the gauges, by dimension, on two cores. */
const STEP_SECONDS = { 2: 1.2e-6, 3: 2e-6 };
/** A viscous step makes it about this many times as long. */
const VISCOUS_COST = 2;

/** About how long so many frames take. @throws InputError if they could not be finished. */
export function latticeSeconds(setup: Setup, frames: number, model?: WeightedSpec): number {
  const cost = model && takesViscosity(model, setup) ? VISCOUS_COST : 1;
  const seconds =
    cost * frames * stepsPerFrameOf(setup, model) * setup.kept.length * STEP_SECONDS[setup.particles.domain.dim];
  if (seconds < RUN_SECONDS.most) return seconds;
  throw new InputError(
    undefined,
    `This would take ${longEstimate(seconds)}.`,
    "Use a larger `dx`, or a shorter `duration`.",
  );
}

/**
 * In less than this share of its usual step, the relaxation's pushes outweigh gravity. Walls that took only the positive half
 * of that noise would keep still water moving.
 */
const SHORT_STEP = 0.25;

export interface LatticePlan {
  stepsPerFrame: number;
  hasViscousStep: boolean;
  isThick: boolean;
  /** The model's, as it is run on this scene. */
  spec: WeightedSpec["spec"];
}

export function latticePlanOf(model: WeightedSpec, setup: Setup): LatticePlan {
  const [{ spec }, { scene, particles }] = [model, setup];
  const { guide, deepest = Infinity } = spec;
  const hasViscousStep = takesViscosity(model, setup);
  const plan = {
    stepsPerFrame: stepsPerFrameOf(setup, model),
    hasViscousStep,
    isThick: hasViscousStep && isThick(scene, particles.dx),
  };
  // The network has learned from splashing water, and stays off in a thick liquid.
  if (guide && plan.isThick) {
    const { calm: _calm, restore: _restore, leavesWalls: _leavesWalls, ...kept } = guide;
    return { ...plan, spec: { ...spec, width: 0, guide: { ...kept, shrink: guide.shrinkIfThick ?? guide.shrink } } };
  }
  const width = depthOf(scene) / particles.dx > deepest ? 0 : spec.width;
  const isShort = setup.frameTime < SHORT_STEP * gaugeInterval(setup.case, particles.dx);
  const own = guide?.leavesWalls && isShort ? { guide: { ...guide, leavesWalls: false } } : {};
  return { ...plan, spec: { ...spec, width, ...own } };
}
