// Zip archives, read as a stream. An entry becomes a plain file inside the folder that it is unpacked to, or nothing.
import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { InputError, messageOf } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { diskSize } from "../../base/text.ts";
import { requireFile, writing } from "../../storage/files.ts";
import { bytesOnDisk } from "../binary/binary.ts";

export interface ZipEntry {
  /** The entry's path, with forward slashes. It is relative, and has no `..`. */
  name: string;
  size: number;
}

/** What macOS adds, and hidden files. */
const CLUTTER = /(^|\/)(__MACOSX\/|\.[^/])/;

const LISTED_ENTRY = "PK\x01\x02";

export class Zip implements Disposable {
  private constructor(
    readonly path: string,
    private readonly file: yauzl.ZipFile,
    private readonly stored: Map<string, yauzl.Entry>,
  ) {}

  /** Refuses an archive by its listing, before anything is unpacked. */
  static async open(path: string): Promise<Zip> {
    requireFile(path);
    const refuse = (problem: string) =>
      new InputError(path, problem, "Unpack the files that you need, and give those.");
    const file = await yauzl.openPromise(path, { autoClose: false }).catch((error: unknown) => {
      throw damaged(path, error);
    });
    try {
      if (file.entryCount > LIMITS.frames)
        throw refuse(`It has over ${LIMITS.frames.toLocaleString("en")} entries, which is the limit.`);
      const stored = new Map<string, yauzl.Entry>();
      let total = 0;
      for await (const entry of file.eachEntry()) {
        const name = entry.fileName.replace(/^(\.\/)+/, "");
        total += entry.uncompressedSize;
        if (total > LIMITS.unpackedBytes)
          throw refuse(`It would unpack to over ${diskSize(LIMITS.unpackedBytes)}, which is the limit.`);
        // The listing has no checksum, and a damaged name would quietly leave a frame out.
        const { fileName } = (await file.readLocalFileHeaderPromise(entry)) as yauzl.LocalFileHeader;
        if (!fileName.equals(entry.fileNameRaw)) throw new Error(`its listing and its contents disagree about ${name}`);
        if (name.endsWith("/") || CLUTTER.test(name)) continue;
        if (entry.isEncrypted()) throw refuse("It is protected by a password.");
        if (stored.has(name)) throw refuse(`It holds ${name} twice.`);
        stored.set(name, entry);
      }
      const next = bytesOnDisk(path, file.fileSize).read(Number(file.readEntryCursor), 4);
      if (next.toString("latin1") === LISTED_ENTRY) throw new Error("it lists more entries than it counts");
      return new Zip(path, file, stored);
    } catch (error) {
      file.close();
      throw damaged(path, error);
    }
  }

  get entries(): ZipEntry[] {
    return [...this.stored].map(([name, entry]) => ({ name, size: entry.uncompressedSize }));
  }

  async read({ name }: ZipEntry): Promise<Buffer> {
    const chunks: Buffer[] = [];
    await this.stream(name, (chunk) => void chunks.push(chunk));
    return Buffer.concat(chunks);
  }

  /** `onChunk` gets the number of bytes, and may wait or throw. */
  async unpack({ name }: ZipEntry, target: string, onChunk: (bytes: number) => Promise<void>): Promise<void> {
    const file = writing(target, () => {
      mkdirSync(dirname(target), { recursive: true });
      return openSync(target, "wx");
    });
    try {
      await this.stream(name, (chunk) => {
        writing(target, () => writeFileSync(file, chunk));
        return onChunk(chunk.length);
      });
    } finally {
      closeSync(file);
    }
  }

  [Symbol.dispose](): void {
    this.file.close();
  }

  /** The library stops an entry that outgrows its stated size, but leaves the checksum to us. */
  private async stream(name: string, take: (chunk: Buffer) => void | Promise<void>): Promise<void> {
    const entry = this.stored.get(name) as yauzl.Entry;
    let sum = 0;
    let taking = false;
    try {
      for await (const chunk of await this.file.openReadStreamPromise(entry)) {
        sum = crc32(chunk, sum);
        taking = true;
        await take(chunk);
        taking = false;
      }
      if (sum !== entry.crc32) throw new Error(`${name} does not match its checksum`);
    } catch (error) {
      throw taking ? error : damaged(this.path, error);
    }
  }
}

function damaged(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const cause = messageOf(error).slice(0, 160);
  if (/^(invalid relative path|absolute path)/.test(cause)) {
    return new InputError(
      path,
      `An entry would land outside the folder that it is unpacked to (${cause}).`,
      "Pack the files again, from inside their folder.",
    );
  }
  return new InputError(
    path,
    `This archive is damaged, cut short, or not a zip (${cause}).`,
    "Copy or download it again.",
  );
}

/** Where an entry goes in `folder`. A colon would name a drive or a hidden stream on Windows. */
export function placeOf({ name }: ZipEntry, folder: string): string {
  return join(folder, ...name.replaceAll(":", "_").split("/"));
}
