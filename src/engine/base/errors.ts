import { mentionedSettings } from "./mentions.ts";

/** A fault in what the user gave us, as opposed to a fault in the program. The command line exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The file or folder at fault, if there is one. */
  readonly path: string | undefined;
  readonly problem: string;
  readonly remedy: string;
  /** The keys of the settings that are at fault or would help. The text names those between backticks. */
  readonly settings: string[];

  constructor(path: string | undefined, problem: string, remedy: string, settings: string[] = []) {
    super(`${path === undefined ? "" : `${path}: `}${problem} ${remedy}`);
    this.path = path;
    this.problem = problem;
    this.remedy = remedy;
    this.settings = [...new Set([...settings, ...mentionedSettings(`${problem} ${remedy}`)])];
  }

  /** The same fault, of the same class, in another file. */
  about(path: string): InputError {
    return new (this.constructor as typeof InputError)(path, this.problem, this.remedy, this.settings);
  }

  /** The message, with a host's own words for the settings. The path is the user's, and stays as it is. */
  worded(word: (text: string) => string): string {
    return `${this.path === undefined ? "" : `${this.path}: `}${word(`${this.problem} ${this.remedy}`)}`;
  }
}

/** A step whose result no longer means anything. Its message is a clause that says why. */
export class BlowUpError extends Error {
  override readonly name = "BlowUpError";
}

/** Work that was handed to a cluster did not come back. Its message says which, and what to do. */
export class TaskError extends Error {
  override readonly name = "TaskError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** When cleaning up fails too, as on a full disk, `using` wraps both errors. The first is the one to tell. */
export function firstCause(error: unknown): unknown {
  return error instanceof Error && "suppressed" in error ? firstCause(error.suppressed) : error;
}
