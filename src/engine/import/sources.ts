// The paths of an import, with any archives among them unpacked into a scratch folder.

import { mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join, parse, posix, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Ticker } from "../base/job.ts";
import { withoutGzip } from "../formats/lammps/names.ts";
import type { ChosenArrays, ReadContext } from "../formats/particles/cloud.ts";
import { extensionOf } from "../formats/readers.ts";
import { placeOf, Zip } from "../formats/zip/zip.ts";
import { refuseFullDisk, statOf, writing } from "../storage/files.ts";
import { mayDescribeRun } from "./hints.ts";
import { type Reading, readSeries } from "./reading.ts";
import { Gathering } from "./series/gather.ts";
import { isReadable } from "./series/listing.ts";
import type { Verdict } from "./series/roles.ts";
import type { ImportSettings } from "./survey.ts";

export function absolutePaths(paths: string | string[]): string[] {
  const list = [paths].flat();
  if (list.length > 0 && list.every((path) => typeof path === "string" && path !== ""))
    return list.map((path) => resolve(path));
  throw new InputError(undefined, "A path is missing.", "Give the files to import, or their folder.");
}

/** What to call the result: after its one file or folder, or the folder of its several. */
export function importName(paths: string[]): string {
  const [first] = absolutePaths(paths);
  return (
    (paths.length > 1
      ? basename(dirname(first))
      : statOf(first)?.isDirectory()
        ? basename(first)
        : parse(withoutGzip(first)).name) || "imported"
  );
}

export const isZip = (path: string) => extensionOf(path) === ".zip" && !statOf(path)?.isDirectory();

const isUseful = (name: string) => isReadable(name) || mayDescribeRun(posix.basename(name));

export class Sources implements ReadContext, Disposable {
  /** Folders in the scratch, and what the user knows each as. */
  private readonly aliases = new Map<string, string>();
  private readonly archives = new Map<string, { folder: string; others: string[] }>();
  private made = 0;
  chosen: ChosenArrays = {};

  constructor(
    private readonly scratch: string,
    private readonly ticker: Ticker,
  ) {
    writing(scratch, () => mkdirSync(scratch, { recursive: true }));
  }

  scratchPath(): string {
    return join(this.scratch, String(this.made++));
  }

  readonly report = (): Promise<void> => this.ticker.report();

  /** Returns the folder. `rename` gives each entry's path in it, or nothing to leave the entry out. */
  async unpack(
    zip: Zip,
    rename = (name: string) => (isUseful(name) ? name : undefined),
    shownAs = zip.path,
  ): Promise<string> {
    const folder = join(this.scratchPath(), basename(zip.path, extensionOf(zip.path)).replace(/^\.*$/, "archive"));
    const entries = zip.entries.flatMap((entry) => {
      const name = rename(entry.name);
      return name === undefined ? [] : [{ entry, target: placeOf({ ...entry, name }, folder) }];
    });
    const { ticker } = this;
    this.aliases.set(folder, shownAs);
    const bytes = entries.reduce((sum, { entry }) => sum + entry.size, 0);
    refuseFullDisk(this.scratch, bytes, "Free some space, or write to another disk.");
    writing(folder, () => mkdirSync(folder, { recursive: true }));
    Object.assign(ticker, { stage: `Unpacking ${basename(zip.path)}`, done: 0, total: bytes + 1 });
    for (const { entry, target } of entries) {
      await zip.unpack(entry, target, (count) => {
        ticker.done += count;
        return ticker.report();
      });
    }
    return folder;
  }

  /** An archive is unpacked only once, however often it is gathered. */
  async gather(paths: string[], { idArray, typeArray, timeArray, numbered }: ImportSettings): Promise<Gathering> {
    this.chosen = { idArray, typeArray, timeArray };
    const gathering = new Gathering(this, numbered);
    for (const path of paths.filter((each) => isZip(each) && statOf(each) && !this.archives.has(each))) {
      using zip = await Zip.open(path);
      const others = zip.entries.map(({ name }) => name).filter((name) => !isUseful(name) && !name.endsWith("/"));
      this.archives.set(path, { folder: await this.unpack(zip), others });
    }
    for (const { others } of this.archives.values()) gathering.setAside(others);
    Object.assign(this.ticker, { stage: "Looking at the files", done: 0, total: 1 });
    await gathering.add(paths.map((path) => this.archives.get(path)?.folder ?? path));
    return gathering;
  }

  /** Reads the frames, or with `sampled` a few of them. It takes the ticker from 0 to `units`. */
  read(
    gathering: Gathering,
    verdicts: Map<string, Verdict>,
    settings: ImportSettings,
    sampled: boolean,
    units: number,
  ): Promise<Reading> {
    const onShare = (share: number) => {
      this.ticker.done = Math.max(this.ticker.done, Math.floor(units * share));
      return this.report();
    };
    return readSeries(gathering, verdicts, settings, this, { sampled, onShare });
  }

  /** The error, naming the archive where it named the scratch folder. */
  explain(error: unknown): unknown {
    if (!(error instanceof InputError)) return error;
    const [folder, shown] = [...this.aliases].find(([own]) => error.path?.startsWith(own)) ?? [];
    return folder ? error.about(shown + (error.path ?? "").slice(folder.length)) : error;
  }

  [Symbol.dispose](): void {
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
