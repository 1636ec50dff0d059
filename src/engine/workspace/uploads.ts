// A browser does not tell where a dropped folder is, and may be on another machine, so it sends the files.
import { appendFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../errors.ts";
import { statOf, writing } from "../formats/files.ts";
import type { Opened, Workspace } from "./workspace.ts";

export class Uploads {
  private readonly root: string;

  constructor(private readonly workspace: Workspace) {
    this.root = join(workspace.path, ".uploads");
    rmSync(this.root, { recursive: true, force: true });
  }

  /** `upload`, `folder` and `file` must have passed the contract's checks, which keep them inside the root. */
  append(upload: string, folder: string, file: string, offset: number, bytes: Uint8Array): void {
    const path = join(this.root, upload, folder, file);
    if ((statOf(path)?.size ?? 0) !== offset)
      throw new InputError(join(folder, file), "Part of this file did not arrive.", "Drop the folder again.");
    writing(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, bytes);
    });
  }

  async finish(upload: string, folder: string): Promise<Opened[]> {
    const staged = join(this.root, upload);
    try {
      mkdirSync(join(staged, folder), { recursive: true });
      return await this.workspace.open(join(staged, folder), true);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.path?.slice(staged.length + 1), error.problem, error.remedy);
    } finally {
      rmSync(staged, { recursive: true, force: true });
    }
  }
}
