import { normals, uniforms } from "../base/random.ts";
import { TRAINABLE } from "../models/architectures.ts";
import type { Draw } from "../models/common/architecture.ts";
import type { TrainableSpec } from "../models/model.ts";
import { parameterShapes } from "../models/parameters.ts";

/** Normal deviates, without those beyond ±2. */
function truncatedNormals(seed: string, length: number): Float64Array {
  for (let drawn = 2 * length + 8; ; drawn *= 2) {
    const kept = normals(seed, drawn).filter((x) => Math.abs(x) <= 2);
    if (kept.length >= length) return kept.subarray(0, length);
  }
}

const DRAWS: Record<Draw, typeof normals> = {
  normal: normals,
  "truncated normal": truncatedNormals,
  uniform: (seed, length) => uniforms(seed, length).map((u) => 2 * u - 1),
  zero: (_, length) => new Float64Array(length),
};

export function initialWeights(spec: TrainableSpec, seed: number): Map<string, Float32Array> {
  return new Map(
    [...parameterShapes(spec)].map(([name, [rows, columns]]) => {
      if (columns === undefined) return [name, new Float32Array(rows).fill(name.endsWith(".scale") ? 1 : 0)];
      const draws = DRAWS[TRAINABLE[spec.architecture].drawOf(name)](`weights ${seed} ${name}`, rows * columns);
      const scale = name === "embedding" ? 1 : 1 / Math.sqrt(rows);
      return [name, new Float32Array(draws.map((x) => scale * x))];
    }),
  );
}
