import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { isRunning, statOf, writing } from "./files.ts";

/** A lock is empty, and its takeover is marked, for microseconds. One that stays so for longer has lost its owner. */
const ABANDONED_MS = 2000;
const RETRY_MS = 20;

function create(path: string): boolean {
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    rmSync(path, { force: true });
    throw error;
  }
}

/** The living process that holds a lock, other than this one. 0 while that cannot be told yet. */
function holderOf(lock: string): number | undefined {
  try {
    const holder = Number(readFileSync(lock, "utf8"));
    if (holder > 0) return holder !== process.pid && isRunning(holder) ? holder : undefined;
    return Math.abs(Date.now() - (statOf(lock)?.mtimeMs ?? 0)) < ABANDONED_MS ? 0 : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps other processes out of `folder`, and returns the function that lets go. A dead process's lock is taken over. */
export function lockFolder(folder: string, name: string, problem: string, remedy: string): () => void {
  const lock = join(folder, name);
  const takeover = `${lock}-takeover`;
  writing(folder, () => {
    for (let waited = 0; !create(lock); waited += RETRY_MS) {
      const holder = holderOf(lock);
      if (holder)
        throw new InputError(
          folder,
          `${problem} (process ${holder}).`,
          `${remedy} If none is running, delete ${name} in it.`,
        );
      // Two that find the same dead lock must not both remove it, or one would remove the other's new one.
      if (holder === undefined && (create(takeover) || waited > ABANDONED_MS)) {
        if (statOf(lock) && holderOf(lock) === undefined) rmSync(lock, { force: true });
        rmSync(takeover, { force: true });
      } else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  });
  return () => rmSync(lock, { force: true });
}
