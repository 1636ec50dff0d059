import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.ts";
import { exists, isRunning, writing } from "./files.ts";

/** Keeps other processes out of `folder`, and returns the function that lets go. A dead process's lock is taken over. */
export function lockFolder(folder: string, name: string, problem: string, remedy: string): () => void {
  const lock = join(folder, name);
  writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    const holder = exists(lock) ? Number(readFileSync(lock, "utf8")) : 0;
    if (holder > 0 && holder !== process.pid && isRunning(holder)) {
      throw new InputError(
        folder,
        `${problem} (process ${holder}).`,
        `${remedy} If none is running, delete ${name} in it.`,
      );
    }
    rmSync(lock, { force: true });
    writeFileSync(lock, String(process.pid), { flag: "wx" });
  });
  return () => rmSync(lock, { force: true });
}
