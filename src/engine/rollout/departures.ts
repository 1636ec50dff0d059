// In a thick liquid the frames do not give the velocities, because the relaxation moves particles and gives them no speed.
// So its run keeps what the stepper had just before each predicted frame, and gauges read the same afterwards as they would have then.
import { join } from "node:path";
import type { Arena } from "../compute/heap.ts";
import { groupName, TrajectoryFile, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import type { Hdf5 } from "../formats/hdf5/file.ts";
import type { Observer, Stepper } from "../scene/stepper.ts";
import type { Particles } from "../space/particles.ts";
import type { OutputFolder } from "../storage/output-folder.ts";
import type { Run } from "./run.ts";

/** Each of its frames has the particles twice: their `positions`, and then `forPressure`. */
export const DEPARTURES_FILE = "departures.h5";

/** `files` takes what has to be closed. */
export function departureWriter(
  library: Hdf5,
  folder: OutputFolder,
  { types, domain }: Particles,
  files: Arena,
): Observer {
  const writer = files.own(new TrajectoryWriter(library, folder.stagedPath(DEPARTURES_FILE)));
  writer.begin(groupName(0), Int32Array.from([...types, ...types]), domain.dim);
  return {
    see(_, stepper) {
      const { positions, forPressure } = stepper?.justBefore ?? {};
      if (!positions || !forPressure) return;
      const both = new Float32Array(2 * positions.length);
      both.set(positions);
      both.set(forPressure, positions.length);
      writer.append(both);
    },
  };
}

/** Gives what was kept for a frame. Undefined for a run that keeps none. */
export function departureReader(
  library: Hdf5,
  run: Run,
  files: Arena,
): ((index: number) => Stepper["justBefore"]) | undefined {
  const interval = run.prediction?.stepTime;
  if (!interval || run.windows[0].completedSteps === 0) return undefined;
  const kept = files
    .own(new TrajectoryFile(library, join(run.path, DEPARTURES_FILE), run.domain.dim))
    .trajectory(groupName(0));
  return (index) => {
    if (index < run.inputFrames) return undefined;
    const both = kept.frame(index - run.inputFrames);
    return { positions: both.slice(0, both.length / 2), forPressure: both.slice(both.length / 2), interval };
  };
}
