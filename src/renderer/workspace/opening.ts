import { type Opened, UPLOAD_CHUNK, UPLOADED_FILE } from "../../api/contract.ts";
import { desktop, request } from "../app/connection.ts";
import { attempt, prefer, showDialog } from "../app/store.ts";

function reveal(opened: Opened[]): void {
  const runs = opened.filter(({ kind }) => kind === "run").map(({ id }) => id);
  prefer({ screen: "workspace", ...(runs.length > 0 && { runs }) });
}

export async function openPath(path: string): Promise<void> {
  reveal(await request("open", { path }));
}

export function openFolder(): void {
  if (!desktop) showDialog("open");
  else
    attempt(
      desktop
        .chooseFolder("Open a dataset, a model or a run")
        .then((path) => (path === null ? undefined : openPath(path))),
    );
}

/** The files of our formats in a dropped folder and the folders directly inside it. */
async function filesIn(folder: FileSystemDirectoryEntry, prefix = ""): Promise<[name: string, file: File][]> {
  const reader = folder.createReader();
  const nextBatch = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  const files: [string, File][] = [];
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const entry of batch) {
      const name = prefix + entry.name;
      if (entry.isDirectory && prefix === "")
        files.push(...(await filesIn(entry as FileSystemDirectoryEntry, `${name}/`)));
      if (entry.isFile && UPLOADED_FILE.test(name))
        files.push([
          name,
          await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
        ]);
    }
  }
  return files;
}

/** Copies a folder that was dropped on a browser into the workspace. */
export async function uploadFolder(entry: FileSystemEntry, onProgress: (share: number) => void): Promise<void> {
  if (!entry.isDirectory)
    throw new Error(`${entry.name}: This is a file, and a folder is needed. Drop the folder that holds it, unpacked.`);
  const place = { upload: crypto.randomUUID(), folder: entry.name.replace(/[\\:]/g, "-") };
  const files = await filesIn(entry as FileSystemDirectoryEntry);
  const total = files.reduce((sum, [, file]) => sum + file.size, 0);
  let sent = 0;
  for (const [name, file] of files) {
    for (let offset = 0; offset === 0 || offset < file.size; offset += UPLOAD_CHUNK) {
      const bytes = new Uint8Array(await file.slice(offset, offset + UPLOAD_CHUNK).arrayBuffer());
      await request("upload", { ...place, file: name, offset, bytes });
      sent += bytes.length;
      onProgress(sent / Math.max(1, total));
    }
  }
  reveal(await request("finishUpload", place));
}
