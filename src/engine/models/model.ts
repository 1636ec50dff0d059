import { createHash } from "node:crypto";
import type { ArchitectureName, TrainableName } from "./architecture-names.ts";
import type { NetworkSpec } from "./common/spec.ts";
import type { TrainingRecord } from "./training-record.ts";

/** A network and everything needed to feed it. It holds plain arrays, and no device memory. */
export interface WeightedSpec {
  readonly spec: ModelSpec;
  /** The weights, by the names of `parameterShapes`. */
  readonly parameters: ReadonlyMap<string, Float32Array>;
}

export interface Model extends WeightedSpec {
  /** The folder it was read from. */
  readonly path: string;
  /** Changes whenever the predictions could. */
  readonly fingerprint: string;
  /** The record of the training, for a model that `train` wrote. */
  readonly training?: TrainingRecord;
}

export interface ModelSpec extends NetworkSpec {
  architecture: ArchitectureName;
}

export type TrainableSpec = ModelSpec & { architecture: TrainableName };

export function fingerprintOf({ spec, parameters }: WeightedSpec): string {
  const hash = createHash("sha256").update(JSON.stringify(spec));
  for (const values of parameters.values()) hash.update(values);
  return hash.digest("hex").slice(0, 16);
}
