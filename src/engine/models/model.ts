import { createHash } from "node:crypto";
import type { Relaxation } from "../sph/relaxation.ts";
import type { TrainingRecord } from "../training/record.ts";
import type { ArchitectureName, TrainableName } from "./architectures.ts";
import type { Flow } from "./flow.ts";

/** A network and everything needed to feed it. It holds plain arrays, and no device memory. */
export interface WeightedSpec {
  readonly spec: ModelSpec;
  /** By the names of `parameterShapes`. */
  readonly parameters: ReadonlyMap<string, Float32Array>;
}

export interface Model extends WeightedSpec {
  /** The folder it was read from. */
  readonly path: string;
  /** Changes whenever the predictions could. */
  readonly fingerprint: string;
  /** Of a model that `train` wrote. */
  readonly training?: TrainingRecord;
}

export interface ModelSpec {
  architecture: ArchitectureName;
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
  /** Of the data it was trained on. A LagrangeBench checkpoint does not say, and takes the dataset's. */
  scale?: Pick<Flow, "dx" | "frameTime" | "radius" | "velocity" | "acceleration">;
  /** It was trained with this after every step, so it is part of the model. α may be negative. */
  relaxation?: Relaxation;
}

export type TrainableSpec = ModelSpec & { architecture: TrainableName };

export function fingerprintOf({ spec, parameters }: WeightedSpec): string {
  const hash = createHash("sha256").update(JSON.stringify(spec));
  for (const values of parameters.values()) hash.update(values);
  return hash.digest("hex").slice(0, 16);
}

export function hasOtherScale({ scale }: ModelSpec, flow: Flow): boolean {
  return (
    scale !== undefined && (["dx", "frameTime"] as const).some((key) => Math.abs(scale[key] / flow[key] - 1) > 1e-3)
  );
}

/** On data of its own spacing and frame time, a model sees through the statistics and the radius it learned with. */
export function flowAsTrained(spec: ModelSpec, flow: Flow): Flow {
  if (!spec.scale || hasOtherScale(spec, flow)) return flow;
  const { radius, velocity, acceleration } = spec.scale;
  return { ...flow, radius, velocity, acceleration };
}
