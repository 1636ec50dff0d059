// On Windows a virus scanner or the indexer holds a new file for a moment, and meanwhile it cannot be renamed or removed.
import { cpSync, renameSync } from "node:fs";

const HELD = ["EPERM", "EBUSY", "EACCES"];
/** They add up to about five seconds. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560];

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function retryWhileHeld(change: () => void): void {
  for (const milliseconds of PAUSES_MS) {
    try {
      change();
      return;
    } catch (error) {
      if (!HELD.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      sleep(milliseconds);
    }
  }
  change();
}

export function rename(from: string, to: string): void {
  retryWhileHeld(() => renameSync(from, to));
}

/** A folder cannot be renamed while any file in it is held, but it can be copied. The original is then left behind. */
export function moveFolder(from: string, to: string): void {
  try {
    rename(from, to);
  } catch {
    cpSync(from, to, { recursive: true });
  }
}
