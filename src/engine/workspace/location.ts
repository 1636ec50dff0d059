// Where a workspace is, and who has it. Hosts load this without the rest of the engine.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../errors.ts";
import { exists, isRunning, writing } from "../formats/files.ts";

const LOCK_FILE = ".lock";

export function defaultWorkspace(): string {
  return resolve(process.env.NEURAL_SPH_WORKSPACE || join(homedir(), "Neural SPH Workspace"));
}

/** Keeps a second process from running the same queue. Returns the function that lets go. */
export function lockWorkspace(path: string): () => void {
  const lock = join(path, LOCK_FILE);
  writing(path, () => {
    mkdirSync(path, { recursive: true });
    const holder = exists(lock) ? Number(readFileSync(lock, "utf8")) : 0;
    if (holder > 0 && holder !== process.pid && isRunning(holder)) {
      throw new InputError(
        path,
        `This workspace is open in another Neural SPH (process ${holder}).`,
        `Close that one, or use another workspace. If none is running, delete ${LOCK_FILE} in it.`,
      );
    }
    rmSync(lock, { force: true });
    writeFileSync(lock, String(process.pid), { flag: "wx" });
  });
  return () => rmSync(lock, { force: true });
}
