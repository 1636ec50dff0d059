// LagrangeBench's HDF5 layout: groups 00000, 00001, … with `position` [frames, particles, dim] and
// `particle_type` [particles].
import type { Dataset, File, Group } from "h5wasm/node";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { byNumbers } from "../../base/text.ts";
import { firstNonFinite } from "../../space/domain.ts";
import { indicesWhere, isKnownType, PADDING, selectRows } from "../../space/particles.ts";
import { finalPath } from "../../storage/files.ts";
import { blockwise, type Hdf5, Hdf5Reader, hdf5Cause, libraryPath, type NumericArray } from "../hdf5/file.ts";

export interface TrajectoryShape {
  name: string;
  frames: number;
  /** Padding included. */
  particles: number;
}

/** The array of an imported trajectory that has each particle's place in the list of bodies. */
export const BODY_INDEX = "body_index";

export function groupName(index: number): string {
  return String(index).padStart(5, "0");
}

export class TrajectoryFile extends Hdf5Reader {
  constructor(
    library: Hdf5,
    path: string,
    private readonly dim: number,
  ) {
    super(library, path);
  }

  /** The size of each trajectory, found without reading any frames. */
  shapes(): TrajectoryShape[] {
    const names = this.names().sort(byNumbers);
    if (names.length === 0) throw this.refuse("This file holds no trajectories.");
    return names.map((name) => {
      const [frames, particles] = this.positions(name).shape;
      return { name, frames, particles };
    });
  }

  trajectory(name: string): Trajectory {
    const positions = this.positions(name);
    const [, count] = positions.shape;
    const stored = this.array(name, "particle_type");
    if (stored.shape.length !== 1 || stored.shape[0] !== count) {
      throw this.refuse(
        `${name}/particle_type has shape [${stored.shape.join(", ")}], but there are ${count} particles.`,
      );
    }
    const types = Array.from(stored.rows(0, count));
    const unknown = types.find((type) => !isKnownType(type));
    if (unknown !== undefined)
      throw this.refuse(`${name}/particle_type holds ${unknown}.`, "Use 0 to 8, or -1 for padding.");
    if (types.every((type) => type === PADDING)) throw this.refuse(`${name} holds only padding.`);
    const bodies = this.names(name).includes(BODY_INDEX) ? this.array(name, BODY_INDEX) : undefined;
    return new Trajectory(this, name, positions, types, bodies?.shape[0] === count ? bodies.rows(0, count) : undefined);
  }

  private positions(name: string): NumericArray {
    const positions = this.array(name, "position");
    const { shape } = positions;
    if (shape.length !== 3 || shape[2] !== this.dim || shape.includes(0)) {
      throw this.refuse(
        `${name}/position has shape [${shape.join(", ")}].`,
        `It must be [frames, particles, ${this.dim}] to match dim in the metadata.`,
      );
    }
    if (shape[1] > LIMITS.particles) {
      throw this.refuse(
        `${name} has ${shape[1]} particles, over the limit of ${LIMITS.particles}.`,
        "Use a coarser resolution.",
      );
    }
    return positions;
  }
}

/** Reads frames a block at a time, and leaves out padding particles. Valid while its file is open. */
export class Trajectory {
  readonly types: Int32Array;
  /** The row of each particle in the file. */
  readonly ids: Int32Array;
  readonly bodies: Int32Array | undefined;
  readonly frames: number;
  private readonly rowAt: (index: number) => Float32Array;

  constructor(
    private readonly file: TrajectoryFile,
    private readonly name: string,
    private readonly positions: NumericArray,
    allTypes: number[],
    allBodies?: ArrayLike<number>,
  ) {
    [this.frames] = positions.shape;
    this.ids = indicesWhere(allTypes, (type) => type !== PADDING);
    this.types = this.ids.map((id) => allTypes[id]);
    this.bodies = allBodies && this.ids.map((id) => allBodies[id]);
    this.rowAt = blockwise(positions);
  }

  frame(index: number): Float32Array {
    const [, , dim] = this.positions.shape;
    const frame = selectRows(this.rowAt(index), dim, this.ids);
    const bad = firstNonFinite(frame);
    if (bad >= 0) {
      const where = `${this.name}/position is ${frame[bad]} at frame ${index}, particle ${this.ids[Math.floor(bad / dim)]}.`;
      throw this.file.refuse(where, "Remove that trajectory, or cut it before that frame.");
    }
    // HDF5 returns zeros for whatever was never written.
    if (this.ids.length > 1 && frame.every((x) => x === 0)) {
      throw this.file.refuse(
        `Frame ${index} of ${this.name} is all zeros, so it was probably never written.`,
        "Cut the trajectory before that frame.",
      );
    }
    return frame;
  }
}

/** Frames wait until they fill this much, because each write has a cost of its own. */
const BATCH_BYTES = 2 ** 18;

/** Writes trajectories frame by frame, so that none has to fit in memory. */
export class TrajectoryWriter implements Disposable {
  private readonly file: File;
  private current?: { group: Group; positions: Dataset; shape: number[]; batch: Float32Array };
  private waiting = 0;

  /** Positions hardly compress, and packing them takes long. A `gzipLevel` of 0 still gives each frame a checksum. */
  constructor(
    library: Hdf5,
    private readonly path: string,
    private readonly gzipLevel = 1,
  ) {
    this.file = this.guarded(() => new library.File(libraryPath(path), "w"));
  }

  /** Starts the next trajectory. */
  begin(name: string, types: Int32Array, dim: number): void {
    this.flush();
    this.guarded(() => {
      const group = this.file.create_group(name);
      group.create_dataset({ name: "particle_type", data: BigInt64Array.from(types, BigInt) });
      const shape = [0, types.length, dim];
      const layout = { shape, maxshape: [null, types.length, dim], chunks: [1, types.length, dim] };
      const positions = group.create_dataset({
        name: "position",
        data: new Float32Array(0),
        ...layout,
        compression: "gzip",
        compression_opts: this.gzipLevel,
      });
      const length = types.length * dim;
      const batch = new Float32Array(length * Math.ceil(BATCH_BYTES / (4 * length)));
      this.current = { group, positions, shape, batch };
    });
  }

  append(frame: Float32Array): void {
    const { batch } = this.open();
    batch.set(frame, this.waiting++ * frame.length);
    if (this.waiting * frame.length === batch.length) this.flush();
  }

  /** A frame that has been appended. */
  read(name: string, index: number): Float32Array {
    this.flush();
    return (this.file.get(`${name}/position`) as Dataset).slice([[index, index + 1]]) as Float32Array;
  }

  /** Adds a per-particle array to the current trajectory. */
  attach(name: string, values: Int32Array): void {
    this.guarded(() => this.open().group.create_dataset({ name, data: values.slice() }));
  }

  [Symbol.dispose](): void {
    try {
      this.flush();
    } finally {
      this.guarded(() => this.file.close());
    }
  }

  private flush(): void {
    const { waiting } = this;
    if (waiting === 0) return;
    this.waiting = 0;
    this.guarded(() => {
      const { positions, shape, batch } = this.open();
      shape[0] += waiting;
      positions.resize(shape);
      positions.write_slice([[shape[0] - waiting, shape[0]]], batch.subarray(0, waiting * shape[1] * shape[2]));
    });
  }

  private open() {
    if (!this.current) throw new Error("No trajectory has been begun.");
    return this.current;
  }

  private guarded<T>(write: () => T): T {
    try {
      return write();
    } catch (error) {
      throw new InputError(
        finalPath(this.path),
        `It cannot be written (${hdf5Cause(error)}).`,
        "Check the free space on that disk.",
      );
    }
  }
}
