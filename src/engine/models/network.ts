import type * as tf from "@tensorflow/tfjs-core";
import type { Graph } from "../compute/ops/define.ts";
import type { Features } from "./features.ts";
import type { ModelSpec } from "./model.ts";

/** By the names of `parameterShapes`. */
export type Weights = Record<string, tf.Tensor>;

/** Returns the normalised acceleration, as dim values for each particle. Call it inside `tf.tidy`. */
export type Network = (spec: ModelSpec, weights: Weights, features: Features, graph: Graph) => tf.Tensor;
