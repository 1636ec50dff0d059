// Where a workspace is, and who has it. Hosts load this without the rest of the engine.

import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { writing } from "../storage/files.ts";
import { holderOf, lockFolder } from "../storage/lock.ts";

const LOCK_FILE = ".lock";

export function defaultWorkspace(): string {
  return resolve(process.env.NEURAL_SPH_WORKSPACE || join(homedir(), "Neural SPH Workspace"));
}

/** Keeps a second process from running the same queue. Returns the function that lets go. */
export function lockWorkspace(path: string): () => void {
  writing(path, () => mkdirSync(path, { recursive: true }));
  return lockFolder(
    path,
    LOCK_FILE,
    "This workspace is open in another Neural SPH",
    "Close that one, or use another workspace.",
  );
}

/** The other process that has it open, if any. */
export const workspaceHolder = (path: string) => holderOf(join(path, LOCK_FILE));
