// The depth error: how differently two runs spread their water along a tank, whichever particle is where.

import { mean } from "../../src/engine/base/lists.ts";
import { TrajectoryFile } from "../../src/engine/formats/dataset/trajectories.ts";
import { loadHdf5 } from "../../src/engine/formats/hdf5/file.ts";
import type { Flow } from "../../src/engine/models/common/flow.ts";
import type { Particles } from "../../src/engine/space/particles.ts";

const COLUMNS = 20;
const INPUT_FRAMES = 6;

/** The share of the fluid in each column, between the outermost walls. */
function columnShares({ domain: { dim }, dx, types }: Particles, frame: Float32Array): number[] {
  const along = (isFluid: boolean) => frame.filter((_, k) => k % dim === 0 && (types[k / dim] === 0) === isFluid);
  const [fluid, walls] = [along(true), along(false)];
  const [left, right] = [Math.min(...walls) + dx / 2, Math.max(...walls) - dx / 2];
  const shares = new Array<number>(COLUMNS).fill(0);
  for (const x of fluid) {
    shares[Math.max(0, Math.min(COLUMNS - 1, Math.floor((COLUMNS * (x - left)) / (right - left))))] += 1 / fluid.length;
  }
  return shares;
}

/** The sum over the columns of the absolute differences in their share of the fluid. */
function depthError(particles: Particles, frame: Float32Array, reference: Float32Array): number {
  const shares = columnShares(particles, reference);
  return columnShares(particles, frame).reduce((sum, share, k) => sum + Math.abs(share - shares[k]), 0);
}

/** Its mean over the predicted frames of every trajectory in the file at `path`, against those of the same name at `reference`. */
export async function meanDepthError({ domain, dx }: Flow, path: string, reference: string): Promise<number> {
  const library = await loadHdf5();
  using ours = new TrajectoryFile(library, path, domain.dim);
  using theirs = new TrajectoryFile(library, reference, domain.dim);
  const errors = ours.shapes().flatMap(({ name, frames }) => {
    const [own, other] = [ours.trajectory(name), theirs.trajectory(name)];
    const errorAt = (index: number) =>
      depthError({ domain, dx, types: own.types }, own.frame(index), other.frame(index));
    return Array.from({ length: frames - INPUT_FRAMES }, (_, step) => errorAt(INPUT_FRAMES + step));
  });
  return mean(errors) ?? Number.NaN;
}
