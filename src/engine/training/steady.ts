// Whether a split's flow is statistically steady. Such data never shows how the flow comes back to its usual speed.
import type { TrajectoryFile } from "../formats/dataset/trajectories.ts";
import type { FlowMetadata } from "../models/common/flow-metadata.ts";
import { displacements } from "../space/domain.ts";
import { isWall } from "../space/particles.ts";

const SAMPLED = { trajectories: 4, frames: 8 };
/** A flow is steady if its highest speed over a trajectory is less than this times its lowest. */
const MOST_RATIO = 1.15;
/** A shorter trajectory would look steady whatever its flow. */
const LEAST_FRAMES = 50;

export function isSteady(file: TrajectoryFile, { domain }: FlowMetadata): boolean {
  return file
    .shapes()
    .slice(0, SAMPLED.trajectories)
    .every(({ name, frames }) => {
      if (frames < LEAST_FRAMES) return false;
      const trajectory = file.trajectory(name);
      const speeds = Array.from({ length: SAMPLED.frames }, (_, k) => {
        const index = Math.round((k * (frames - 2)) / (SAMPLED.frames - 1));
        const moves = displacements(domain, trajectory.frame(index + 1), trajectory.frame(index));
        const isFree = (place: number) => !isWall(trajectory.types[Math.floor(place / domain.dim)]);
        return Math.sqrt(moves.reduce((sum, move, place) => sum + (isFree(place) ? move * move : 0), 0));
      });
      return Math.max(...speeds) < MOST_RATIO * Math.min(...speeds);
    });
}
