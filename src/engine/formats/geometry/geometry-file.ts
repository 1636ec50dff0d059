// Opens geometry files, and keeps a copy of each with the results that use it.
import { createHash } from "node:crypto";
import { extname, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { Recent } from "../../base/recent.ts";
import { boxOf, lengthsOf } from "../../geometry/facets.ts";
import { facetsById, shelve } from "../../geometry/shelf.ts";
import { meshesOf, type Scene } from "../../scene/scene.ts";
import { exists, readBytes, statOf } from "../../storage/files.ts";
import type { OutputFolder } from "../../storage/output-folder.ts";
import { readDxf } from "./dxf.ts";
import { geometryExtension, idOfStored, isStoredGeometry, storedName } from "./names.ts";
import { readObj } from "./obj.ts";
import { type Drawing, EXPORT_AGAIN } from "./reading.ts";
import { readStep } from "./step.ts";
import { readStl } from "./stl.ts";

const READERS = { ".stl": readStl, ".obj": readObj, ".dxf": readDxf, ".step": readStep, ".stp": readStep };

/** Its facets are on the shelf, under its id. */
export interface GeometryFile extends Omit<Drawing, "facets"> {
  id: string;
  dim: 2 | 3;
}

function readerOf(path: string) {
  const extension = geometryExtension(path);
  if (extension) return READERS[extension];
  throw new InputError(
    path,
    `Geometry is read from STL, OBJ, STEP and DXF files, and not from ${extname(path).slice(0, 20) || "one without an extension"}.`,
    "Export a 3D shape as STL, or a 2D one as DXF.",
  );
}

function drawingIn(path: string, bytes: Buffer): Drawing {
  const drawing = readerOf(path)(path, bytes);
  const { facets } = drawing;
  if (Math.max(...lengthsOf(boxOf(facets))) > 0) return drawing;
  throw new InputError(
    path,
    [`It has no ${facets.dim === 3 ? "faces" : "lines or curves"} of any size.`, ...drawing.notes].join(" "),
    EXPORT_AGAIN,
  );
}

const idOf = (path: string, bytes: Buffer) =>
  createHash("sha256").update(bytes).digest("hex").slice(0, 16) + geometryExtension(path);

/** Where each was seen. A file may have been changed or removed since, and another copy then does. */
const copies = new Map<string, Set<string>>();

function copyOf(id: string): { path: string; bytes: Buffer } {
  const paths = [...(copies.get(id) ?? [])].reverse();
  for (const path of paths.filter(exists)) {
    const bytes = readBytes(path, LIMITS.largeFileBytes);
    if (idOf(path, bytes) === id) return { path, bytes };
  }
  throw new InputError(
    paths[0],
    "This geometry file is missing, or has been changed since it was first read.",
    "Put it back, or make the result again.",
  );
}

export const geometryBytes = (id: string): Uint8Array => copyOf(id).bytes;

/** `first` is the drawing, if it has just been read. */
function remember(id: string, path: string, first?: Drawing): void {
  copies.set(id, new Set(copies.get(id)).add(path));
  if (first) {
    shelve(id, () => first.facets);
    facetsById(id);
  }
  shelve(id, () => {
    const copy = copyOf(id);
    return drawingIn(copy.path, copy.bytes).facets;
  });
}

const opened = new Recent<GeometryFile>(100);

export function openGeometry(path: string): GeometryFile {
  readerOf(path);
  const stats = statOf(path);
  return opened.get([path, stats?.mtimeMs, stats?.ctimeMs, stats?.size], () => {
    const bytes = readBytes(path, LIMITS.largeFileBytes);
    const drawing = drawingIn(path, bytes);
    const { facets, ...facts } = drawing;
    const id = idOf(path, bytes);
    remember(id, path, drawing);
    return { ...facts, id, dim: facets.dim };
  });
}

/** Makes the copies among a result's `files` known. None is read until it is needed. */
export function shelveCopies(folder: string, files: string[]): void {
  for (const name of files.filter(isStoredGeometry)) remember(idOfStored(name), join(folder, name));
}

/** Adds a copy of each file of these scenes to a result. */
export function storeGeometry(scenes: Scene[], folder: OutputFolder): void {
  for (const id of new Set(scenes.flatMap(meshesOf).map(({ mesh }) => mesh.id)))
    if (!folder.has(storedName(id))) folder.add(storedName(id), geometryBytes(id));
}
