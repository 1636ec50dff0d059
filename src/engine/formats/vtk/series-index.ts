// Files that list others: ParaView's .pvd and .series, with times, and the parallel .pvtu and .pvtp.
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { numeric, parseFields } from "../../base/fields.ts";
import { LIMITS } from "../../base/limits.ts";
import { readJson } from "../../storage/documents.ts";
import { exists, readText } from "../../storage/files.ts";
import { parseNumber } from "../particles/cloud.ts";
import { damagedXml, parseVtkXml } from "./xml.ts";

export interface Listed {
  path: string;
  time: number;
  /** Files of one time are the parts of one frame. */
  part: string;
}

/**
 * Only files in or below the index's own folder are read, so that an index cannot reach out of an archive. A path
 * from another machine is looked for by its file name.
 */
function locate(index: string, name: string): string {
  const folder = dirname(index);
  const parts = name.split(/[\\/]/);
  const isInside = (path: string) =>
    !isAbsolute(relative(folder, path)) && relative(folder, path).split(sep)[0] !== "..";
  const found = name.includes("\0")
    ? undefined
    : [resolve(folder, parts.join("/")), join(folder, parts[parts.length - 1])].find(
        (path) => isInside(path) && exists(path),
      );
  if (found) return found;
  throw new InputError(
    index,
    `It lists ${name.slice(0, 200)}, which is not in its folder or below it.`,
    "Put that file there, or give the frames themselves.",
  );
}

const rootOf = (path: string) => parseVtkXml(path, readText(path, { limit: LIMITS.largeFileBytes }));

export function listedPieces(path: string): string[] {
  const root = rootOf(path);
  const pieces = ["PPolyData", "PUnstructuredGrid"].flatMap((kind) => root.all(kind, "Piece"));
  return pieces.map((piece) => locate(path, piece.attribute("Source") ?? ""));
}

const seriesSchema = z.object({ files: z.array(z.object({ name: z.string(), time: numeric(z.number()) })) });

function entriesOf(path: string): (Omit<Listed, "path"> & { name: string })[] {
  if (extname(path).toLowerCase() === ".series") {
    const { files } = parseFields(
      path,
      seriesSchema,
      readJson(path, { limit: LIMITS.largeFileBytes }),
      "Save it again from ParaView.",
    );
    return files.map((file) => ({ ...file, part: "" }));
  }
  return rootOf(path)
    .all("Collection", "DataSet")
    .map((entry) => {
      const stated = entry.attribute("timestep") ?? "0";
      const time = parseNumber(stated.trim());
      if (time === undefined || !Number.isFinite(time))
        throw damagedXml(path, `the timestep "${stated.slice(0, 30)}" is not a number with a decimal point`);
      return {
        name: entry.attribute("file") ?? "",
        time,
        part: ["group", "part", "name"].map((key) => entry.attribute(key) ?? "").join(" "),
      };
    });
}

/** The frames that an index lists, in the order of time. */
export function listedFrames(path: string): Listed[] {
  const entries = entriesOf(path);
  if (entries.length === 0) throw new InputError(path, "It lists no files.", "Give the frames themselves.");
  return entries.map(({ name, ...entry }) => ({ ...entry, path: locate(path, name) })).sort((a, b) => a.time - b.time);
}
