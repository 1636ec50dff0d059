// Python's pickle as plain data. The parser only builds containers, and no name in a file is ever looked up or run.
import pickle from "pickleparser";
import { InputError, messageOf } from "../../base/errors.ts";

/** What to build in place of a Python object, by its full name. Any other name is refused. */
export type StandIns = Record<string, (...values: never[]) => unknown>;

/** A negative length would send the library's reader backwards, and round for ever. */
class ForwardReader extends pickle.BufferReader {
  override skip(offset: number): void {
    if (offset < 0) throw new Error("a length is negative");
    super.skip(offset);
  }

  /** The library's prints a warning of its own for a number that is too large, and goes on. */
  override uint64(): number {
    const number = this.uint32() + 2 ** 32 * this.uint32();
    if (!Number.isSafeInteger(number)) throw new Error("a length is impossibly large");
    return number;
  }
}

/** Dictionaries become maps. `allowed` says in words what the stand-ins cover. */
export function readPickle(
  bytes: Uint8Array,
  standIns: StandIns,
  allowed: string,
  refuse: (problem: string) => InputError,
): unknown {
  const resolve = (module: string, name: string) => {
    const full = `${module}.${name}`;
    if (!Object.hasOwn(standIns, full)) {
      throw refuse(
        `It refers to the Python object ${full.slice(0, 120)}. Only ${allowed} are read, and nothing is run.`,
      );
    }
    // A new function each time, because a pickle can set properties on whatever it is given.
    return (...values: never[]) => standIns[full](...values);
  };
  try {
    return new pickle.Parser({ unpicklingTypeOfDictionary: "Map", nameResolver: { resolve } }).read(
      new ForwardReader(bytes),
    );
  } catch (error) {
    throw error instanceof InputError
      ? error
      : refuse(`This is not a readable pickle (${messageOf(error).slice(0, 120)}).`);
  }
}
