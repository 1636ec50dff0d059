// The metrics that are plain sums over one frame. All particles count, walls too.
import { type Domain, squaredDistance } from "../space/domain.ts";
import { FLUID, type Particles } from "../space/particles.ts";
import { DENSITY_BAND } from "../sph/kernel.ts";

/** The mean over particles and axes. */
export function positionMse(domain: Domain, predicted: Float32Array, reference: Float32Array): number {
  return squaredDistance(domain, predicted, reference) / predicted.length;
}

/** E = dx^D Σ ‖(x - x_before)/Δt‖². LagrangeBench's definition has no factor ½. */
export function kineticEnergy(
  { domain, dx }: Particles,
  frameTime: number,
  frame: Float32Array,
  before: Float32Array,
): number {
  return (dx ** domain.dim * squaredDistance(domain, frame, before)) / frameTime ** 2;
}

/** The mean of |ρ - 1|. A density below the band marks a free surface, and counts as 1. */
export function densityMae(density: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < density.length; i++) if (density[i] >= DENSITY_BAND.lower) sum += Math.abs(density[i] - 1);
  return sum / density.length;
}

/** ½ dx^D Σ ‖∇ρ‖² */
export function dirichletEnergy({ domain, dx }: Particles, squaredGradient: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < squaredGradient.length; i++) sum += squaredGradient[i];
  return 0.5 * dx ** domain.dim * sum;
}

/** The share of the fluid whose density is above the band. */
export function compressedShare(types: Int32Array, density: Float32Array): number {
  let fluid = 0;
  let compressed = 0;
  for (let i = 0; i < types.length; i++) {
    if (types[i] !== FLUID) continue;
    fluid++;
    if (density[i] > DENSITY_BAND.upper) compressed++;
  }
  return fluid > 0 ? compressed / fluid : 0;
}
