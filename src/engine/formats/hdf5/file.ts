import { realpathSync } from "node:fs";
import { sep } from "node:path";
import type { Dataset, File, Group } from "h5wasm/node";
import { InputError, messageOf } from "../../base/errors.ts";
import { requireFile } from "../../storage/files.ts";
import type { LazyArray } from "../particles/named-arrays.ts";

export type Hdf5 = typeof import("h5wasm/node");

let loading: Promise<Hdf5> | undefined;

/** Loaded on first use, because it takes a while and `relax` does not need it. */
export function loadHdf5(): Promise<Hdf5> {
  loading ??= import("h5wasm/node").then(async (library) => {
    const module = await library.ready;
    // Without this, a failed read returns whatever was in the buffer.
    module.activate_throwing_error_handler();
    openEveryFileAfresh(module.FS as unknown as FileSystem);
    return library;
  });
  return loading;
}

/** The library splits a path only at forward slashes, and takes no part that is longer than 255 characters. */
export const libraryPath = (path: string) => path.replaceAll(sep, "/");

interface FileSystem {
  fstat(descriptor: number): { dev: number };
}

/**
 * A failed read leaves its file open inside HDF5, which then answers for any file with that device and inode
 * from what it had cached: a repaired copy would read as zeros. A new device number for each opening stops that.
 */
function openEveryFileAfresh(system: FileSystem): void {
  const fstat = system.fstat.bind(system);
  let openings = 0;
  system.fstat = (descriptor) => Object.assign(fstat(descriptor), { dev: ++openings });
}

/** The last line of HDF5's error stack that says what went wrong. */
export function hdf5Cause(error: unknown): string {
  const causes = [...messageOf(error).matchAll(/#\d+: .* in \w+\(\): (.*)/g)];
  const ofSystem = /write failed.*error message = '([^']+)'/s.exec(messageOf(error))?.[1];
  return (ofSystem ?? causes.at(-1)?.[1] ?? messageOf(error)).slice(0, 160);
}

/** gzip, shuffle, checksum, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const MOST_ATTRIBUTE_VALUES = 9;

/** A file open for reading, whose every failure names it. */
export class Hdf5Reader implements Disposable {
  private readonly file: File;

  constructor(
    private readonly library: Hdf5,
    readonly path: string,
  ) {
    requireFile(path);
    // The library cannot open a symbolic link.
    this.file = this.guarded(() => new library.File(libraryPath(realpathSync(path)), "r"));
  }

  refuse(problem: string, remedy = "docs/formats.md gives the layout."): InputError {
    return new InputError(this.path, problem, remedy);
  }

  /** The names at the top of the file, or in a group. Anything but a group holds none. */
  names(groupName = ""): string[] {
    return this.guarded(() => {
      const group = groupName ? this.file.get(groupName) : this.file;
      return group instanceof this.library.Group ? group.keys() : [];
    });
  }

  /** The attributes of a group or an array that hold a few numbers or words, each as a list. */
  attributes(place: string): Map<string, (number | string)[]> {
    return this.guarded(() => {
      const owner = place ? this.file.get(place) : this.file;
      const all =
        owner instanceof this.library.Group || owner instanceof this.library.Dataset ? Object.entries(owner.attrs) : [];
      const listed = (value: unknown) =>
        typeof value === "object" ? Array.from(value as ArrayLike<unknown>) : [value];
      return new Map(
        all
          .filter(
            ([, { metadata }]) =>
              metadata.total_size > 0 &&
              metadata.total_size <= MOST_ATTRIBUTE_VALUES &&
              [INTEGER, FLOAT, STRING].includes(metadata.type),
          )
          .map(([name, { value }]) => [
            name,
            listed(value).map((item) => (typeof item === "string" ? item : Number(item))),
          ]),
      );
    });
  }

  /** The attributes of a group that are one number each. */
  numbers(groupName: string): Map<string, number> {
    return new Map(
      [...this.attributes(groupName)].flatMap(([name, [value, more]]) =>
        typeof value === "number" && more === undefined ? [[name, value] as const] : [],
      ),
    );
  }

  /** The columns of a dataset at the top whose rows are records, or undefined for any other. */
  table(name: string): Map<string, LazyArray> | undefined {
    return this.guarded(() => {
      const dataset = childOf(this.file, name);
      if (!(dataset instanceof this.library.Dataset)) return undefined;
      const { compound_type: record, shape } = dataset.metadata;
      if (!record || shape?.length !== 1) return undefined;
      this.requireReadable(dataset, name);
      const numeric = record.members.flatMap(({ name, type }, place) =>
        [INTEGER, FLOAT].includes(type) ? [{ name, place }] : [],
      );
      let records: unknown[][] | undefined;
      const columnAt = (place: number) => (from: number, to: number) => {
        records ??= this.guarded(() => dataset.value as unknown[][]);
        return records.slice(from, to).map((values) => Number(values[place]));
      };
      return new Map(numeric.map(({ name, place }) => [name, { shape, rows: columnAt(place) }]));
    });
  }

  /** A numeric array of a group, or with no group of the file itself. Links to other files are not followed. */
  array(groupName: string, name: string): NumericArray {
    const where = groupName ? `${groupName}/${name}` : name;
    return this.guarded(() => {
      const group = groupName ? this.file.get(groupName) : this.file;
      if (!(group instanceof this.library.Group))
        throw this.refuse(`${groupName} is not a group, so this is not a file of trajectories.`);
      const dataset = childOf(group, name);
      if (!(dataset instanceof this.library.Dataset)) throw this.refuse(`The array ${where} is missing.`);
      const { type, size, shape, chunks } = dataset.metadata;
      if (!(type === INTEGER || (type === FLOAT && (size === 4 || size === 8)))) {
        throw this.refuse(`${where} does not hold integers, float32 or float64.`, "Save it as one of those.");
      }
      this.requireReadable(dataset, where);
      return {
        shape: shape ?? [],
        chunkRows: chunks?.[0],
        itemBytes: size,
        rows: (from, to) => this.rows(dataset, from, to),
      };
    });
  }

  [Symbol.dispose](): void {
    this.file.close();
  }

  private requireReadable(dataset: Dataset, where: string): void {
    if (dataset.metadata.virtual_sources?.length)
      throw this.refuse(`${where} refers to other files.`, "Save the values themselves.");
    const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (filter) {
      throw this.refuse(
        `${where} is compressed with ${filter.name || `filter ${filter.id}`}, which is not supported.`,
        'Save it again with compression="gzip".',
      );
    }
  }

  private rows(dataset: Dataset, from: number, to: number): ArrayLike<number> {
    const values = this.guarded(() => (dataset.shape?.length ? dataset.slice([[from, to]]) : [Number(dataset.value)]));
    const wide = values instanceof BigInt64Array || values instanceof BigUint64Array;
    return wide ? Array.from(values as ArrayLike<bigint>, Number) : (values as ArrayLike<number>);
  }

  private guarded<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw this.refuse(
        `This file is damaged, cut short, or not HDF5 (${hdf5Cause(error)}).`,
        "Copy or download it again.",
      );
    }
  }
}

function childOf(group: Group, name: string): unknown {
  return group.keys().includes(name) ? group.get(name) : undefined;
}

export interface NumericArray {
  shape: number[];
  /** The first dimension of a chunk, if the array is chunked. */
  chunkRows: number | undefined;
  itemBytes: number;
  /** A slice of the first dimension, flat. */
  rows(from: number, to: number): ArrayLike<number>;
}

/** The most that is read at once. A chunk deeper than this is decompressed more than once. */
const BLOCK_BYTES = 32 * 2 ** 20;
const UNCHUNKED_BLOCK_ROWS = 16;

/** Returns the function that reads one row. Each read decompresses whole chunks, so it keeps a block of rows. */
export function blockwise({
  shape: [length, ...rest],
  chunkRows,
  itemBytes,
  rows,
}: NumericArray): (index: number) => Float32Array {
  const rowLength = rest.reduce((product, size) => product * size, 1);
  const blockRows = Math.min(
    chunkRows ?? UNCHUNKED_BLOCK_ROWS,
    Math.max(1, Math.floor(BLOCK_BYTES / (rowLength * itemBytes))),
  );
  let block: { first: number; values: Float32Array } | undefined;
  return (index) => {
    const first = index - (index % blockRows);
    if (block?.first !== first) {
      const values = rows(first, Math.min(length, first + blockRows));
      block = { first, values: values instanceof Float32Array ? values : new Float32Array(values) };
    }
    return block.values.subarray((index - first) * rowLength, (index - first + 1) * rowLength);
  };
}
