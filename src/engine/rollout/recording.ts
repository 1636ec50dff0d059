import { Arena } from "../compute/heap.ts";
import { groupName, type Trajectory, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import type { Hdf5 } from "../formats/hdf5/file.ts";
import type { OutputFolder } from "../storage/output-folder.ts";
import { RUN_ARRAYS, RUN_FILES } from "./run.ts";
import type { FrameSink } from "./windows.ts";

/** Writes a run's frames as they are made, and reads them back for a viewer meanwhile. */
export class Recording implements FrameSink, Disposable {
  /** The frames so far, and the step at which each particle leaked, for each window that has begun. */
  readonly windows: { length: number; leakedAt: Int32Array }[] = [];
  private readonly files = new Arena();
  private readonly predicted: TrajectoryWriter;
  private readonly reference: TrajectoryWriter;

  constructor(
    library: Hdf5,
    folder: OutputFolder,
    private readonly dim: number,
  ) {
    this.predicted = this.files.own(new TrajectoryWriter(library, folder.stagedPath(RUN_FILES.predicted), 0));
    this.reference = this.files.own(new TrajectoryWriter(library, folder.stagedPath(RUN_FILES.reference)));
  }

  begin({ types, ids }: Trajectory): void {
    for (const writer of [this.predicted, this.reference])
      writer.begin(groupName(this.windows.length), types, this.dim);
    this.predicted.attach(RUN_ARRAYS.ids, ids);
    this.windows.push({ length: 0, leakedAt: new Int32Array(ids.length) });
  }

  frame(predicted: Float32Array, reference: Float32Array | undefined, leakedAt?: Int32Array): void {
    this.predicted.append(predicted);
    if (reference) this.reference.append(reference);
    const current = this.windows[this.windows.length - 1];
    current.length++;
    if (leakedAt) current.leakedAt.set(leakedAt);
  }

  end(): void {
    this.predicted.attach(RUN_ARRAYS.leakedAt, this.windows[this.windows.length - 1].leakedAt);
  }

  read(window: number, index: number): Float32Array {
    return this.predicted.read(groupName(window), index);
  }

  [Symbol.dispose](): void {
    this.files[Symbol.dispose]();
  }
}
