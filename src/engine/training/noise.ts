import { normals } from "../random.ts";
import { shift } from "../space/domain.ts";
import { isWall, type Particles } from "../space/particles.ts";

/**
 * Random-walk noise (Sanchez-Gonzalez et al. 2020) on the first `history` frames: increments accumulate into
 * velocities, whose last has deviation `std`, and those into offsets. Later frames get the last offset.
 */
export function withNoise(
  { domain, types }: Particles,
  frames: Float32Array[],
  history: number,
  std: number,
  seed: string,
): Float32Array[] {
  const { length } = frames[0];
  const increments = normals(seed, (history - 1) * length);
  const size = std / Math.sqrt(history - 1);
  const velocity = new Float64Array(length);
  const offset = new Float64Array(length);
  return frames.map((frame, index) => {
    if (index > 0 && index < history) walk(types, size, increments.subarray((index - 1) * length), velocity, offset);
    return shift(domain, frame, offset, new Float32Array(length));
  });
}

function walk(
  types: Int32Array,
  size: number,
  increments: Float64Array,
  velocity: Float64Array,
  offset: Float64Array,
): void {
  const dim = offset.length / types.length;
  for (let i = 0; i < types.length; i++) {
    if (isWall(types[i])) continue;
    for (let k = i * dim; k < (i + 1) * dim; k++) {
      velocity[k] += size * increments[k];
      offset[k] += velocity[k];
    }
  }
}
