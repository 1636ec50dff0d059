// Two flows are similar if one is the other in different units of length and time.
import type { Domain } from "../../space/domain.ts";
import type { ExternalForce } from "../../space/force.ts";
import type { FlowMetadata, Statistics } from "./flow-metadata.ts";

/** How long the model's units of length and of time are in the case's own. */
export interface Similarity {
  length: number;
  time: number;
}

export const SAME_SCALE: Similarity = { length: 1, time: 1 };

export const inverse = ({ length, time }: Similarity): Similarity => ({ length: 1 / length, time: 1 / time });

/** A case cannot have a formula for its force, so that kind is never scaled. */
export function scaledForce(force: ExternalForce | undefined, { length, time }: Similarity): ExternalForce | undefined {
  const scaled = (vector: number[]) => vector.map((g) => (g * length) / time ** 2);
  if (force?.kind === "constant") return { ...force, value: scaled(force.value) };
  if (force?.kind !== "step") return force;
  return { ...force, threshold: force.threshold * length, below: scaled(force.below), above: scaled(force.above) };
}

export function scaledDomain(domain: Domain, length: number): Domain {
  return { ...domain, lower: domain.lower.map((x) => x * length), upper: domain.upper.map((x) => x * length) };
}

/** The flow with each length times `units.length`, and each time times `units.time`. */
export function scaledFlow(flow: FlowMetadata, units: Similarity): FlowMetadata {
  const { domain, dx, radius, frameTime, velocity, acceleration, force } = flow;
  const longer = (values: number[]) => values.map((x) => x * units.length);
  const statistics = ({ mean, std }: Statistics) => ({ mean: longer(mean), std: longer(std) });
  return {
    ...flow,
    domain: scaledDomain(domain, units.length),
    dx: dx * units.length,
    radius: radius * units.length,
    frameTime: frameTime * units.time,
    velocity: statistics(velocity),
    acceleration: statistics(acceleration),
    force: scaledForce(force, units),
  };
}
