import { isImportable, isUploaded, type Opened, UPLOAD_CHUNK } from "../../api/contract.ts";
import { attempt, capabilities, prefer, showDialog } from "./app.ts";
import { desktop, request } from "./connection.ts";
import { startImport } from "./import.ts";
import { showSweep } from "./sweeps.ts";

function reveal(opened: Opened[]): void {
  const frames = opened.find((item) => item.kind === "frames");
  const runs = opened.filter(({ kind }) => kind === "run").map(({ id }) => id);
  if (frames) startImport([frames.id], frames.name ?? "");
  else if (opened[0]?.kind === "sweep") showSweep(opened[0].id);
  else prefer({ screen: opened[0]?.kind === "study" ? "study" : "workspace", ...(runs.length > 0 && { runs }) });
}

export async function openPath(path: string): Promise<void> {
  reveal(await request("open", { path }));
}

/** Several files are the frames of one import. Folders, and a lone file, are opened for what they are. */
export function openPaths(paths: string[]): void {
  const areFrames =
    paths.length > 1 &&
    paths.every((path) => isImportable(path, capabilities().importedExtensions) && !/\.zip$/i.test(path));
  if (areFrames) startImport(paths, paths[0].split(/[\\/]/).at(-2) || "Frames");
  else for (const path of paths) attempt(openPath(path));
}

export function openFiles(): void {
  if (desktop) attempt(desktop.chooseFiles("Import frames, or a zip").then(openPaths));
  else showDialog("open");
}

export function openFolder(): void {
  if (!desktop) showDialog("open");
  else
    attempt(
      desktop
        .chooseFolder("Open a dataset, a model, a run or a folder of frames")
        .then((path) => (path === null ? undefined : openPath(path))),
    );
}

type Found = [name: string, file: File][];

const DEEPEST = 3;

/** The files among `entries`, and in the folders below them, that could be opened or imported. */
async function filesIn(entries: FileSystemEntry[], prefix = ""): Promise<Found> {
  const files: Found = [];
  for (const entry of entries) {
    const name = prefix + entry.name.replace(/[\\:]/g, "-");
    if (entry.isDirectory && name.split("/").length <= DEEPEST)
      files.push(...(await filesIn(await entriesOf(entry), `${name}/`)));
    if (entry.isFile && isUploaded(name, capabilities().importedExtensions))
      files.push([
        name,
        await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      ]);
  }
  return files;
}

async function entriesOf(folder: FileSystemEntry): Promise<FileSystemEntry[]> {
  const reader = (folder as FileSystemDirectoryEntry).createReader();
  const nextBatch = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  const entries: FileSystemEntry[] = [];
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) entries.push(...batch);
  return entries;
}

/** Copies one folder, or some files, that were dropped on a browser to the engine's machine. */
export async function upload(entries: FileSystemEntry[], onProgress: (share: number) => void): Promise<void> {
  const [first] = entries;
  const files = await filesIn(first.isDirectory ? await entriesOf(first) : entries);
  if (files.length === 0 && first.isFile)
    throw new Error(
      `${first.name}: Files of this kind cannot be imported. Drop VTK, CSV, HDF5 or NumPy files, a zip or a folder, or geometry as STL, OBJ, STEP or DXF.`,
    );
  const name = first.isDirectory
    ? first.name
    : first.name.replace(entries.length > 1 ? /[-_ .]*\d*\.\w+$/ : /\.\w+$/, "");
  reveal(
    await request(
      "finishUpload",
      await sendFiles(name.replace(/[\\:]/g, "-").replace(/^\.*$/, "Frames"), files, onProgress),
    ),
  );
}

/** Returns where the engine has them. */
export async function sendFiles(folder: string, files: Found, onProgress?: (share: number) => void) {
  const place = { upload: crypto.randomUUID(), folder };
  const total = files.reduce((sum, [, file]) => sum + file.size, 0);
  let sent = 0;
  for (const [name, file] of files) {
    for (let offset = 0; offset === 0 || offset < file.size; offset += UPLOAD_CHUNK) {
      const bytes = new Uint8Array(await file.slice(offset, offset + UPLOAD_CHUNK).arrayBuffer());
      await request("upload", { ...place, file: name, offset, bytes });
      sent += bytes.length;
      onProgress?.(sent / Math.max(1, total));
    }
  }
  return place;
}
