// The metrics as the library offers them, for two frames of any simulator.
import { InputError } from "../base/errors.ts";
import { parseSettings } from "../base/parsing.ts";
import { blamingSpacing, checkFrame, givenParticles, type ParticleOptions, spaceSettings } from "../space/given.ts";
import { DensityField } from "../sph/density.ts";
import { chamferDistance } from "./chamfer.ts";
import { densityMae, dirichletEnergy, positionMse } from "./frame.ts";
import type { MetricName } from "./names.ts";
import { sinkhornDivergence } from "./sinkhorn.ts";

export interface ScoreOptions extends ParticleOptions {
  predicted: ArrayLike<number>;
  /** The solver's frame of the same particles. */
  reference: ArrayLike<number>;
}

/** Every metric but the kinetic energy's, which needs the frames before. */
export type FrameScores = Record<Exclude<MetricName, "kineticEnergyMse">, number>;

/** What a rollout measures at one step. The density's error and the Dirichlet energy are those of `predicted`. */
export function scoreFrames({ predicted, reference, types, ...rest }: ScoreOptions): FrameScores {
  const space = parseSettings(spaceSettings, rest);
  checkFrame("predicted", predicted, space.dim);
  checkFrame("reference", reference, space.dim, predicted.length);
  const given = givenParticles(space, types, reference);
  if (!given) throw new InputError(undefined, "There are no particles to score.", "Give some that are not padding.");
  const { particles, localFrame } = given;
  const [ours, theirs] = [predicted, reference].map(localFrame);
  using field = new DensityField(particles);
  const { density, squaredGradient } = blamingSpacing(space.dx, () => field.update(ours));
  return {
    mse: positionMse(particles.domain, ours, theirs),
    sinkhorn: sinkhornDivergence(particles.domain, ours, theirs),
    densityMae: densityMae(density),
    dirichlet: dirichletEnergy(particles, squaredGradient),
    chamfer: chamferDistance(particles, ours, theirs),
  };
}
