/** A fault in what the user gave us, as opposed to a fault in the program. The command line exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The file or folder at fault, if there is one. */
  readonly path: string | undefined;
  readonly problem: string;
  readonly remedy: string;

  constructor(path: string | undefined, problem: string, remedy: string) {
    super(`${path === undefined ? "" : `${path}: `}${problem} ${remedy}`);
    this.path = path;
    this.problem = problem;
    this.remedy = remedy;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
