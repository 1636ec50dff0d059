// What a network sees of the last few frames.
import { displacements, lengths, minimumImage, periods } from "../../space/domain.ts";
import { forceField } from "../../space/force.ts";
import type { NeighbourList } from "../../space/neighbours.ts";
import type { FlowMetadata, Statistics } from "./flow-metadata.ts";
import type { NetworkSpec } from "./spec.ts";

/** Vectors are [count × dim]. Edges are sorted by receiver. */
export interface Features {
  count: number;
  dim: number;
  types: Int32Array;
  /** Normalised, oldest first. */
  velocities: Float32Array[];
  /** One [count] per velocity, or none. */
  magnitudes: Float32Array[];
  /** What the model takes, out of: the distances to the lower bounds, to the upper bounds, and the raw force. */
  extraVectors: Float32Array[];
  senders: Int32Array;
  receivers: Int32Array;
  offsets: Int32Array;
  /** [edges × (dim + 1)]: d = x_ij / radius, then |d|. */
  edges: Float32Array;
}

/** The dataset's statistics as the model was trained to see them. */
export function normalisation({ mean, std }: Statistics, spec: NetworkSpec): Statistics {
  const average = (values: number[]) => values.map(() => values.reduce((sum, x) => sum + x) / values.length);
  const variance = std.map((x) => x * x);
  return {
    mean: spec.isotropicNorm ? average(mean) : mean,
    std: (spec.isotropicNorm ? average(variance) : variance).map((x) => Math.sqrt(x + spec.noiseStd ** 2)),
  };
}

function byAxis(values: ArrayLike<number>, dim: number, map: (x: number, axis: number) => number): Float32Array {
  const out = new Float32Array(values.length);
  for (let axis = 0; axis < dim; axis++) for (let k = axis; k < out.length; k += dim) out[k] = map(values[k], axis);
  return out;
}

function extraVectors(spec: NetworkSpec, { domain, radius, force }: FlowMetadata, frame: Float32Array): Float32Array[] {
  const clipped = (distance: number) => Math.max(-1, Math.min(1, distance / radius));
  const vectors: Float32Array[] = [];
  if (spec.inputs.bounds) {
    vectors.push(byAxis(frame, domain.dim, (x, axis) => clipped(x - domain.lower[axis])));
    vectors.push(byAxis(frame, domain.dim, (x, axis) => clipped(domain.upper[axis] - x)));
  }
  if (spec.inputs.force && force) vectors.push(new Float32Array(forceField(force, domain, frame)));
  return vectors;
}

/** It takes only arrays and numbers: code that has seen a training's short-lived objects is recompiled once they are gone. */
function edgeFeatures(
  frame: Float32Array,
  period: Float64Array,
  radius: number,
  offsets: Int32Array,
  senders: Int32Array,
) {
  const dim = period.length;
  const receivers = new Int32Array(senders.length);
  const edges = new Float32Array(senders.length * (dim + 1));
  for (let i = 0; i < offsets.length - 1; i++) {
    for (let edge = offsets[i]; edge < offsets[i + 1]; edge++) {
      receivers[edge] = i;
      let squares = 0;
      for (let axis = 0; axis < dim; axis++) {
        const d = minimumImage(frame[i * dim + axis] - frame[senders[edge] * dim + axis], period[axis]) / radius;
        edges[edge * (dim + 1) + axis] = d;
        squares += d * d;
      }
      edges[edge * (dim + 1) + dim] = Math.sqrt(squares);
    }
  }
  return { senders, receivers, offsets, edges };
}

/** `neighbours` must be those of the last of `history`. */
export function buildFeatures(
  spec: NetworkSpec,
  flow: FlowMetadata,
  types: Int32Array,
  history: Float32Array[],
  neighbours: NeighbourList,
): Features {
  const { dim } = flow.domain;
  const { mean, std } = normalisation(flow.velocity, spec);
  const frame = history[history.length - 1];
  const period = Float64Array.from(periods(flow.domain));
  const velocities = history
    .slice(1)
    .map((later, k) =>
      byAxis(displacements(flow.domain, later, history[k]), dim, (v, axis) => (v - mean[axis]) / std[axis]),
    );
  return {
    count: types.length,
    dim,
    types,
    velocities,
    magnitudes: spec.inputs.magnitudes ? velocities.map((velocity) => lengths(velocity, dim)) : [],
    extraVectors: extraVectors(spec, flow, frame),
    ...edgeFeatures(
      frame,
      period,
      flow.radius,
      neighbours.offsets.slice(),
      neighbours.indices.slice(0, neighbours.pairs),
    ),
  };
}

export interface Column {
  values: Float32Array;
  width: number;
}

/** Joins row-major arrays side by side. */
export function interleave(rows: number, columns: Column[]): Float32Array {
  const stride = columns.reduce((sum, { width }) => sum + width, 0);
  const out = new Float32Array(rows * stride);
  let first = 0;
  for (const { values, width } of columns) {
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < width; k++) out[row * stride + first + k] = values[row * width + k];
    }
    first += width;
  }
  return out;
}
