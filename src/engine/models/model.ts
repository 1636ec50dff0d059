/** A trained network and everything needed to feed it. It holds plain arrays, and no device memory. */
export interface Model {
  /** The folder it was read from. */
  readonly path: string;
  readonly spec: ModelSpec;
  /** By the names of `parameterShapes`. */
  readonly parameters: ReadonlyMap<string, Float32Array>;
  /** Changes whenever the predictions could. */
  readonly fingerprint: string;
}

export interface ModelSpec {
  architecture: "gns" | "segnn";
  /** Message-passing blocks. */
  layers: number;
  width: number;
  /** Absent for an SEGNN whose checkpoint does not say: its weights are the same in 2D and 3D. */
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
}
