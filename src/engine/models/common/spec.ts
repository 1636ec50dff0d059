import type { GuideSettings } from "../../scene/stepper.ts";
import type { Relaxation } from "../../sph/relaxation.ts";
import type { FlowMetadata } from "./flow-metadata.ts";

export const OPTIMISERS = ["adamw", "soap"] as const;
export const SCHEDULES = ["exponential", "linear"] as const;

/** All that describes a model, apart from which architecture it has. */
export interface NetworkSpec {
  /** Message-passing blocks. */
  layers: number;
  width: number;
  /** Absent where the weights are the same in 2D and 3D: an SEGNN whose checkpoint does not say, and the guide alone. */
  dim?: 2 | 3;
  /** Frames of input, which is one more than the velocities. */
  history: number;
  /** What a node carries besides its velocities. */
  inputs: { magnitudes: boolean; bounds: boolean; force: boolean; types: boolean };
  /** Which velocity steers an SEGNN's nodes. */
  velocityAggregate: "avg" | "last";
  isotropicNorm: boolean;
  noiseStd: number;
  /** `keep`: the network learned the force. Otherwise it was subtracted from the target, and is added back. */
  force: "keep" | "raw" | "smooth";
  /** The case it was trained on, such as `LDC`, when the checkpoint says. */
  trainedOn?: string;
  /** σ of the smoothing. Without it, the one that the Neural SPH code fixes is used. */
  forceSigma?: number;
  /** The scale of the data that it was trained on. A LagrangeBench checkpoint does not say, and takes the dataset's. */
  scale?: Pick<FlowMetadata, "dx" | "frameTime" | "radius" | "velocity" | "acceleration">;
  /** Absent for the guide of the guided models and of `guide`. */
  guide?: GuideSettings;
  /** For a guided model: ν of its guide's viscous step, in the units of its data. Without it there is no such step. */
  viscosity?: number;
  /** For `liquid`: the slip, in dx a step, below which its network does not act. */
  gate?: number;
  /** For `liquid`: the move, in dx a step, from which its forces between neighbours act too. Without it, it has none. */
  speedGate?: number;
  /** For `liquid`: whether its first particles settle in a mould of the fluid's shape, as the solver's do. */
  isMoulded?: boolean;
  /** For `liquid`: whether a particle that the guard lifts off a wall gains no speed by it. */
  isGuardInelastic?: boolean;
  /** For `liquid`: the depth of a scene's water, in particles, beyond which its network is of no use and stays off. */
  deepest?: number;
  /** It was trained with this after every step, so it is part of the model. α may be negative. */
  relaxation?: Relaxation;
}

export function hasOtherScale({ scale }: NetworkSpec, flow: FlowMetadata): boolean {
  return (
    scale !== undefined && (["dx", "frameTime"] as const).some((key) => Math.abs(scale[key] / flow[key] - 1) > 1e-3)
  );
}

/** On data of its own spacing and frame time, a model sees through the statistics and the radius it learned with. */
export function flowAsTrained(spec: NetworkSpec, flow: FlowMetadata): FlowMetadata {
  if (!spec.scale || hasOtherScale(spec, flow)) return flow;
  const { radius, velocity, acceleration } = spec.scale;
  return { ...flow, radius, velocity, acceleration };
}
