import { mean } from "../../src/engine/base/lists.ts";
import { TrajectoryFile } from "../../src/engine/formats/dataset/trajectories.ts";
import { loadHdf5 } from "../../src/engine/formats/hdf5/file.ts";
import { depthError } from "../../src/engine/metrics/depth.ts";
import type { FlowMetadata } from "../../src/engine/models/common/flow-metadata.ts";

const INPUT_FRAMES = 6;

/** The mean depth error over the predicted frames of every trajectory in the file at `path`, against those of the same name at `reference`. */
export async function meanDepthError(
  { domain, dx }: Pick<FlowMetadata, "domain" | "dx">,
  path: string,
  reference: string,
): Promise<number> {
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
