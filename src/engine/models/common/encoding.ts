// Between frames and a network: what it is shown, and what its output means. A history is a list of frames, oldest first.

import type * as tf from "@tensorflow/tfjs-core";
import type { SolvedPressure } from "../../scene/stepper.ts";
import type { FlowMetadata } from "./flow-metadata.ts";
import type { GraphInputs } from "./message-passing.ts";

/** A network's weights, by the names of `parameterShapes`. */
export type Weights = Record<string, tf.Tensor>;

/** One history, ready for the network. It is valid until its `Encoding` encodes another. */
export interface EncodedStep {
  /** The particle type of each row of the output. */
  types: Int32Array;
  /** The inputs of a network of GNS's blocks, if they lie on the heap. */
  graph?: GraphInputs;
  /** The normalised acceleration, as dim values a row. Call it inside `tf.tidy`. */
  run(weights: Weights): tf.Tensor;
  /** For a network that is one kernel, in place of `run`. Its answer is then part of `move`. */
  runOnHeap?(parameters: ReadonlyMap<string, Float32Array>): void;
  /** x_next - x of every particle. It means nothing for a wall. The next call may overwrite it. */
  move(output: Float32Array): Float64Array;
  /** How large the pressure is that the network is shown, if it is shown one. */
  pressureSize?(): number;
  /** p Δt²/ρ at any point, if the step has solved for it. */
  pressure?(): SolvedPressure;
  /** The output that stands for the acceleration over three consecutive frames. */
  outputFor(before: Float32Array, frame: Float32Array, next: Float32Array): Float64Array;
}

/** Turns the frames of one set of particles into a network's inputs, and its output into moves. */
export interface Encoding extends Disposable {
  /** @throws ClumpError */
  countEdges(frame: Float32Array): number;
  /**
   * A training gives a `draw`, uniform on (0, 1), with which an encoding may choose among equivalent views of the flow.
   * @throws ClumpError
   */
  encode(history: Float32Array[], draw?: number): EncodedStep;
}

/** A clump may grow the graph to this many bytes of edge state, within these multiples of its size at rest. */
const EDGE_BYTES = 160e6;
const EDGE_GROWTH = { least: 3, most: 20 };

/** The most pairs within the flow's radius that `count` particles may have before they count as blown up. */
export function edgeLimit({ domain, radius, dx }: FlowMetadata, count: number, width: number): number {
  const atRest = count * (1 + (domain.dim === 2 ? Math.PI : (4 * Math.PI) / 3) * (radius / dx) ** domain.dim);
  const affordable = Math.min(EDGE_GROWTH.most * atRest, EDGE_BYTES / (4 * Math.max(width, 64)));
  return Math.min(2 ** 28, Math.ceil(Math.max(EDGE_GROWTH.least * atRest, affordable)));
}
