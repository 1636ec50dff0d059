// Previews imports, and carries them out.
import { randomUUID } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type HostedJob, Ticker } from "../engine/base/job.ts";
import { counted } from "../engine/base/text.ts";
import { importData } from "../engine/import/import.ts";
import { type ImportPreview, ImportPreviewer } from "../engine/import/preview.ts";
import { absolutePaths } from "../engine/import/sources.ts";
import { writing } from "../engine/storage/files.ts";
import type { ImportOrder, QueuedTask } from "../engine/workspace/entries.ts";
import type { Uploads } from "../engine/workspace/uploads.ts";
import type { Workspace } from "../engine/workspace/workspace.ts";
import { inInterfaceTerms } from "./faults.ts";
import type { Queue } from "./queue.ts";

export class Imports {
  private readonly scratch: string;
  private previewer: ImportPreviewer | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly workspace: Workspace,
    private readonly queue: Queue,
    private readonly uploads: Uploads,
  ) {
    this.scratch = join(workspace.path, ".imports");
    rmSync(this.scratch, { recursive: true, force: true });
  }

  /** One at a time, because they share the frames that were read. */
  preview({ paths: given, settings }: ImportOrder): Promise<ImportPreview> {
    const paths = absolutePaths(given);
    const next = this.last.then(async () => {
      if (this.previewer?.paths.join("\0") !== paths.join("\0")) {
        this.forget();
        writing(this.scratch, () => mkdirSync(this.scratch, { recursive: true }));
        this.previewer = new ImportPreviewer(paths, this.scratch, new Ticker({}));
      }
      const { flow, problem, ...rest } = await (this.previewer as ImportPreviewer).preview(settings);
      // Whoever sees a problem may mend the files and look again.
      if (problem && rest.series.length === 0) this.forget();
      const inTerms = (text: string) => inInterfaceTerms(this.uploads.shorten(text));
      return {
        ...rest,
        problem: problem && inTerms(problem),
        flow: flow && { ...flow, warnings: flow.warnings.map(inTerms) },
      };
    });
    this.last = next.catch(() => undefined);
    return next;
  }

  order(name: string, { paths, settings }: ImportOrder): void {
    this.last = this.last.then(() => this.forget());
    this.queue.add(`Import: ${name}`, {
      kind: "import",
      id: randomUUID(),
      name,
      paths: absolutePaths(paths),
      settings,
    });
  }

  /** It enters the workspace whole, by one rename. */
  async make({ id, name, paths, settings }: Extract<QueuedTask, { kind: "import" }>, job: HostedJob): Promise<string> {
    const made = await importData({ paths, out: join(this.scratch, id), overwrite: true, ...settings }, job);
    this.workspace[made.kind].create({ name }, made.path);
    this.uploads.discard(paths);
    if (made.kind === "model") return `Imported the model ${name}.`;
    const { particles, warnings } = made;
    return `Imported ${name}, with ${counted(particles, "particle")}.${warnings.length > 0 ? ` Its card has ${counted(warnings.length, "warning")}.` : ""}`;
  }

  private forget(): void {
    this.previewer?.[Symbol.dispose]();
    this.previewer = undefined;
  }
}
