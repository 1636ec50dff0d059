// What the rest of the engine knows of an architecture.
import type { Encoding } from "./encoding.ts";
import type { FlowMetadata } from "./flow-metadata.ts";
import type { NetworkSpec } from "./spec.ts";

export type Preset = "standard" | "paper";
export type Shapes = [name: string, shape: number[]][];

/** How a weight matrix starts. Deviates are scaled by one over the root of its rows. */
export type Draw = "normal" | "truncated normal" | "uniform" | "zero";

export interface GraphSize {
  particles: number;
  edges: number;
}

/** What a training's data is like. */
export interface TrainingData {
  flow: FlowMetadata;
  mixedTypes: boolean;
  /** Whether the flow keeps its speed from the start of each trajectory to its end. */
  steady?: boolean;
}

export interface TrainingDefaults {
  /** The deviation of the noise, in dx. */
  noise: number;
  /** The most steps to unroll. Absent for the preset's. */
  pushforward?: number;
  /** AdamW's first learning rate. Absent for the preset's. */
  adamRate?: number;
}

/** How a training lets the model take steps of its own before the trained one. */
export interface Unrolling {
  /**
   * For each number of steps unrolled, from none on: its odds, and the share of the budget from which it is allowed.
   */
  choices: { odds: number; from: number }[];
  /** What the trained step is to match: the data's acceleration, or the data's next move, which undoes a drift. */
  target: "acceleration" | "move";
}

/** All that a model needs to be run. */
export interface Architecture {
  /** The name that people see, such as the GNS of GNS-5-64. */
  label: string;
  /** The name and shape of every weight. */
  shapes(spec: NetworkSpec): Shapes;
  /** Whether a rollout stops moves at walls unless it is told otherwise. */
  guardsWalls: boolean;
  /** Whether it starts from the pressure solve, and so takes any bounds and particle types, but not any size of domain. */
  isGuided: boolean;
  /** The code that runs it. `start` is an early frame of these particles, without noise, which must not change. */
  encoding(spec: NetworkSpec, flow: FlowMetadata, types: Int32Array, start: Float32Array): Encoding;
}

/** One that `train` can make. */
export interface TrainableArchitecture extends Architecture {
  /** A sentence for whoever chooses one. */
  summary: string;
  sizes: Record<Preset, { layers: number; width: number }>;
  defaults(preset: Preset, data: TrainingData): TrainingDefaults;
  /** What a new model takes as input, and how that is normalised. */
  inputs(data: TrainingData): Pick<NetworkSpec, "inputs" | "isotropicNorm">;
  unrolling: Unrolling;
  drawOf(weight: string): Draw;
  /** The floats that the tape keeps of each block, and those of the block that is being worked on. */
  activations(spec: NetworkSpec, graph: GraphSize, fused: boolean): number;
}
