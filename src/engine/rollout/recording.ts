import { Arena } from "../compute/heap.ts";
import { BODY_INDEX, groupName, type Trajectory, TrajectoryWriter } from "../formats/dataset/trajectories.ts";
import type { Hdf5 } from "../formats/hdf5/file.ts";
import type { Frame, Observer } from "../scene/stepper.ts";
import type { OutputFolder } from "../storage/output-folder.ts";
import { RUN_ARRAYS, RUN_FILES } from "./run.ts";

/** Writes a run's frames as they are made, and reads them back for a viewer meanwhile. */
export class Recording implements Observer, Disposable {
  /** The frames so far, and the step at which each particle leaked, for each window that has begun. */
  readonly windows: { length: number; leakedAt: Int32Array }[] = [];
  private readonly files = new Arena();
  private readonly predicted: TrajectoryWriter;
  private readonly reference: TrajectoryWriter | undefined;

  /** Without `copiesReference`, the solver's frames are in their place already. */
  constructor(
    library: Hdf5,
    folder: OutputFolder,
    private readonly dim: number,
    copiesReference: boolean,
  ) {
    this.predicted = this.files.own(new TrajectoryWriter(library, folder.stagedPath(RUN_FILES.predicted), 0));
    if (copiesReference)
      this.reference = this.files.own(new TrajectoryWriter(library, folder.stagedPath(RUN_FILES.reference)));
  }

  begin({ types, ids, bodies }: Pick<Trajectory, "types" | "ids"> & { bodies?: Int32Array }): void {
    for (const writer of [this.predicted, this.reference])
      writer?.begin(groupName(this.windows.length), types, this.dim);
    this.predicted.attach(RUN_ARRAYS.ids, ids);
    if (bodies) this.predicted.attach(BODY_INDEX, bodies);
    this.windows.push({ length: 0, leakedAt: new Int32Array(ids.length) });
  }

  see({ positions, reference, leakedAt }: Frame): void {
    this.predicted.append(positions);
    if (reference) this.reference?.append(reference);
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
