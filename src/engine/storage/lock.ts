import { readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { statOf, writing } from "./files.ts";
import { isAlive, type Owner, ownerSchema, thisProcess } from "./owner.ts";
import { retryWhileHeld, sleep } from "./retry-rename.ts";

/** A lock is empty, and its takeover is marked, for microseconds. One that stays so for longer has lost its owner. */
const ABANDONED_MS = 2000;
const RETRY_MS = 20;
/** Other hosts cannot see a holder's process, so it touches its lock this often, and they wait for this much silence. */
const TOUCH_MS = 30_000;
const SILENCE_MINUTES = 10;

function create(path: string, content: string): boolean {
  try {
    writeFileSync(path, content, { flag: "wx" });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    rmSync(path, { force: true });
    throw error;
  }
}

function contentOf(lock: string): string {
  try {
    return readFileSync(lock, "utf8");
  } catch {
    return "";
  }
}

/** Format versions 1 and 2 wrote the process id alone. */
function ownerIn(text: string): Owner | undefined {
  try {
    return ownerSchema.parse(/^\d+$/.test(text.trim()) ? { pid: Number(text) } : JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** The living process that holds a lock, other than this one. Null while that cannot be told yet. */
export function holderOf(lock: string): Owner | null | undefined {
  const owner = ownerIn(contentOf(lock));
  const age = Date.now() - (statOf(lock)?.mtimeMs ?? 0);
  if (!owner) return Math.abs(age) < ABANDONED_MS ? null : undefined;
  return (isAlive(owner) ?? age < SILENCE_MINUTES * 60_000) ? owner : undefined;
}

/** Keeps other processes out of `folder`, and returns the function that lets go. A dead process's lock is taken over. */
export function lockFolder(folder: string, name: string, problem: string, remedy: string): () => void {
  const lock = join(folder, name);
  const takeover = `${lock}-takeover`;
  const own = thisProcess();
  const content = JSON.stringify(own);
  writing(folder, () => {
    for (let waited = 0; !create(lock, content); waited += RETRY_MS) {
      const holder = holderOf(lock);
      if (holder) {
        const isElsewhere = holder.host !== undefined && holder.host !== own.host;
        throw new InputError(
          folder,
          `${problem} (process ${holder.pid}${isElsewhere ? ` on ${holder.host}` : ""}).`,
          `${remedy} If none is running, ${isElsewhere ? `wait ${SILENCE_MINUTES} minutes or ` : ""}delete ${name} in it.`,
        );
      }
      // Two that find the same dead lock must not both remove it, or one would remove the other's new one.
      if (holder === undefined && (create(takeover, content) || waited > ABANDONED_MS)) {
        if (statOf(lock) && holderOf(lock) === undefined) rmSync(lock, { force: true });
        rmSync(takeover, { force: true });
      } else sleep(RETRY_MS);
    }
  });
  const touching = setInterval(() => {
    try {
      utimesSync(lock, new Date(), new Date());
    } catch {
      // Its folder is gone or out of reach, which the next write will report.
    }
  }, TOUCH_MS).unref();
  return () => {
    clearInterval(touching);
    if (contentOf(lock) === content) retryWhileHeld(() => rmSync(lock, { force: true }));
  };
}
