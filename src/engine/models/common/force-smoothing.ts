import { Arena } from "../../compute/heap.ts";
import { type Domain, minimumImage, periods } from "../../space/domain.ts";
import { type ExternalForce, forceField } from "../../space/force.ts";
import { NeighbourList } from "../../space/neighbours.ts";
import { allocatePoints, writePoints } from "../../space/points.ts";
import { quintic, SUPPORT } from "../../sph/kernel.ts";
import type { FlowMetadata } from "./flow-metadata.ts";
import type { NetworkSpec } from "./spec.ts";

/** Σ W f_j / Σ W over the particles within reach of each, for the vectors `field`. */
function kernelAverage(domain: Domain, frame: Float32Array, field: Float64Array, h: number): Float64Array {
  const { dim } = domain;
  const count = frame.length / dim;
  using arena = new Arena();
  const points = allocatePoints(arena, count);
  writePoints(points, frame, dim);
  const neighbours = arena.own(new NeighbourList(domain, count, SUPPORT * h));
  neighbours.build(points);
  const { offsets, indices } = neighbours;
  const period = periods(domain);
  const average = new Float64Array(field.length);
  for (let i = 0; i < count; i++) {
    let total = 0;
    for (let pair = offsets[i]; pair < offsets[i + 1]; pair++) {
      const j = indices[pair];
      let squares = 0;
      for (let axis = 0; axis < dim; axis++)
        squares += minimumImage(frame[i * dim + axis] - frame[j * dim + axis], period[axis]) ** 2;
      const weight = quintic(Math.sqrt(squares) / h);
      total += weight;
      for (let axis = 0; axis < dim; axis++) average[i * dim + axis] += weight * field[j * dim + axis];
    }
    for (let axis = 0; axis < dim; axis++) average[i * dim + axis] /= total;
  }
  return average;
}

/** g at each particle, smoothed over `sigma`: in closed form where there is one, and otherwise with h = σ. */
export function smoothedForce(force: ExternalForce, domain: Domain, frame: Float32Array, sigma: number): Float64Array {
  const field = forceField(force, domain, frame, sigma);
  return force.kind === "formula" && sigma > 0 ? kernelAverage(domain, frame, field, sigma) : field;
}

/**
 * Δt² g(x), for a model that does not learn the force. Undefined for one that does, and for a flow without a force.
 * `usualSigma` is the width of the smoothing where the spec gives none.
 */
export function forceKicks(
  spec: NetworkSpec,
  { domain, force, frameTime }: FlowMetadata,
  frame: Float32Array,
  usualSigma: number,
): Float64Array | undefined {
  if (spec.force === "keep") return undefined;
  const sigma = spec.force === "raw" ? 0 : (spec.forceSigma ?? usualSigma);
  const g = force && smoothedForce(force, domain, frame, sigma);
  for (let k = 0; g && k < g.length; k++) g[k] *= frameTime * frameTime;
  return g;
}
