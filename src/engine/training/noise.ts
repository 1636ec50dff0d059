import { normals } from "../base/random.ts";
import { displacements, shift } from "../space/domain.ts";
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
    if (index > 0 && index < history) {
      addMoves(types, size, increments.subarray((index - 1) * length), velocity);
      addMoves(types, 1, velocity, offset);
    }
    return shift(domain, frame, offset, new Float32Array(length));
  });
}

/**
 * Makes the whole flow faster or slower in the first `history` frames, by a share of deviation `std`. The last of them
 * and the later frames stay, so the step to learn is the one back to the data's speed.
 */
export function withSpeedNoise(
  { domain, types }: Particles,
  frames: Float32Array[],
  history: number,
  std: number,
  seed: string,
): Float32Array[] {
  const share = std * normals(seed, 1)[0];
  const offset = new Float64Array(frames[0].length);
  const changed = [...frames];
  for (let index = history - 2; index >= 0 && share !== 0; index--) {
    addMoves(types, -share, displacements(domain, frames[index + 1], frames[index]), offset);
    changed[index] = shift(domain, frames[index], offset, new Float32Array(offset.length));
  }
  return changed;
}

/** offset += factor · moves, for every particle that is not a wall. */
function addMoves(types: Int32Array, factor: number, moves: Float64Array, offset: Float64Array): void {
  const dim = offset.length / types.length;
  for (let i = 0; i < types.length; i++) {
    if (!isWall(types[i])) for (let k = i * dim; k < (i + 1) * dim; k++) offset[k] += factor * moves[k];
  }
}
