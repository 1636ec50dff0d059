// The one place that reads users' small files, and that words the failures of the file system.
import { isUtf8 } from "node:buffer";
import { readFileSync, type Stats, statfsSync, statSync } from "node:fs";
import { InputError, messageOf } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { diskSize } from "../base/text.ts";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw new InputError(path, `It cannot be read (${messageOf(error)}).`, "Check the path and its permissions.");
  }
}

export function exists(path: string): boolean {
  return statOf(path) !== undefined;
}

/** The size of a regular, non-empty file. */
export function requireFile(path: string): number {
  const stats = statOf(path);
  if (!stats?.isFile())
    throw new InputError(
      path,
      stats ? "This is not a file." : "This file is missing.",
      "Copy or download the whole folder again.",
    );
  if (stats.size === 0) throw new InputError(path, "This file is empty.", "Copy or download it again.");
  return stats.size;
}

export function readBytes(path: string, limit: number = LIMITS.smallFileBytes): Buffer {
  if (requireFile(path) > limit) {
    throw new InputError(
      path,
      `This file is over the limit of ${limit / 2 ** 20} MB for its kind.`,
      "Check that it is the right file.",
    );
  }
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(path, `It cannot be read (${messageOf(error)}).`, "Check its permissions.");
  }
}

/** UTF-16 is known by its mark, or by the zero bytes of its first character, which is ASCII in all our formats. */
function encodingOf(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return "utf-16be";
  return "utf-8";
}

export interface TextOptions {
  limit?: number;
  /**
   * For a file whose text we show. Otherwise line ends and spaces are made plain, and the letters of a legacy
   * code page become replacement marks, which is harmless when every value that we use is ASCII.
   */
  exact?: boolean;
}

export function readText(path: string, { limit, exact }: TextOptions = {}): string {
  return decodeText(path, readBytes(path, limit), exact);
}

export function decodeText(path: string, bytes: Buffer, exact = false): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/(?<![\0\cZ])[\0\cZ]+$/, "");
  if (text.includes("\0") || (exact && encoding === "utf-8" && !isUtf8(bytes)))
    throw new InputError(path, "This is not a text file in UTF-8 or UTF-16.", "Save it as UTF-8.");
  return exact ? text : text.replace(/\r\n?/g, "\n").replaceAll("\ufeff", "").replaceAll("\u00a0", " ");
}

/** A file that is being staged, by the name that it will have. A scratch file goes by its job's folder. */
export function finalPath(path: string): string {
  return path.replace(/[\\/]\.partial-\d+-[0-9a-f]{8}(?:-[0-9a-f]{6})?([\\/]scratch\b.*)?/, "");
}

/** Runs `write`, and names `path` if it fails. */
export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      finalPath(path),
      `It cannot be written (${messageOf(error)}).`,
      "Choose a folder that you may write to, on a disk with room.",
    );
  }
}

export function refuseFullDisk(folder: string, needed: number, remedy: string): void {
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize >= needed) return;
  throw new InputError(
    finalPath(folder),
    `This needs about ${diskSize(needed)} while it is made, and the disk has ${diskSize(bavail * bsize)} free.`,
    remedy,
  );
}
