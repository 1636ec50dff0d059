// A browser does not tell where a dropped folder is, and may be on another machine, so it sends the files.
import { appendFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import { statOf, writing } from "../storage/files.ts";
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

  /** Frames stay here until they have been imported, or the app starts again. */
  async finish(upload: string, folder: string): Promise<Opened[]> {
    const staged = join(this.root, upload);
    let opened: Opened[] = [];
    try {
      const path = join(staged, folder);
      mkdirSync(path, { recursive: true });
      const [only, other] = readdirSync(path);
      opened = await this.workspace.open(!other && /\.zip$/i.test(only ?? "") ? join(path, only) : path, true);
      return opened;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.path?.slice(staged.length + 1), error.problem, error.remedy);
    } finally {
      if (opened[0]?.kind !== "frames") rmSync(staged, { recursive: true, force: true });
    }
  }

  /** Hands a single uploaded file to `take`, and then removes it. */
  take<T>(upload: string, folder: string, file: string, take: (path: string) => T): T {
    const staged = join(this.root, upload);
    try {
      return take(join(staged, folder, file));
    } catch (error) {
      if (!(error instanceof InputError) || !error.path?.startsWith(staged)) throw error;
      throw new InputError(file, error.problem, error.remedy);
    } finally {
      rmSync(staged, { recursive: true, force: true });
    }
  }

  /** Removes the uploads that any of `paths` lie in. */
  discard(paths: string[]): void {
    for (const path of paths.filter((own) => own.startsWith(this.root + sep))) {
      rmSync(join(this.root, relative(this.root, path).split(sep)[0]), { recursive: true, force: true });
    }
  }

  /** Names uploaded files in a message as the person who dropped them knows them. */
  shorten(text: string): string {
    const [first, ...rest] = text.split(this.root + sep);
    return first + rest.map((part) => part.slice(part.indexOf(sep) + 1)).join("");
  }
}
