import { FolderInput } from "lucide-react";
import { useEffect, useState } from "react";
import { geometryExtension, messageOf } from "../../../api/contract.ts";
import { attempt, notify } from "../../store/app.ts";
import { desktop } from "../../store/connection.ts";
import { addGeometryFile } from "../../store/geometry.ts";
import { openPaths, upload } from "../../store/opening.ts";

/** Makes the whole window take dropped files and folders. */
export function DropZone() {
  const [hovering, setHovering] = useState(false);
  const [copy, setCopy] = useState<{ name: string; share: number } | null>(null);

  useEffect(() => {
    async function send(entries: FileSystemEntry[]) {
      const files = entries.filter(({ isFile }) => isFile);
      for (const own of [
        ...entries.filter(({ isDirectory }) => isDirectory).map((folder) => [folder]),
        ...(files.length > 0 ? [files] : []),
      ]) {
        await upload(own, (share) => setCopy({ name: own[0].name, share })).catch((error: unknown) =>
          notify("error", messageOf(error)),
        );
      }
      setCopy(null);
    }

    const stop = new AbortController();
    const listen = (
      type: "dragover" | "dragleave" | "drop",
      listener: (data: DataTransfer, event: DragEvent) => void,
    ) => {
      const forFiles = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // Otherwise the window would go to the file.
        event.preventDefault();
        listener(event.dataTransfer, event);
      };
      addEventListener(type, forFiles, { signal: stop.signal });
    };
    listen("dragover", () => setHovering(true));
    listen("dragleave", (_, event) => setHovering(event.relatedTarget !== null));
    listen("drop", (data) => {
      setHovering(false);
      const [first, second] = data.files;
      if (first && [...data.files].every(({ name }) => geometryExtension(name))) {
        if (second) return notify("error", "Drop one geometry file at a time, the tank first.");
        attempt(addGeometryFile(first, (share) => setCopy({ name: first.name, share })).finally(() => setCopy(null)));
      } else if (desktop) openPaths([...data.files].map(desktop.pathOf));
      else void send([...data.items].flatMap((item) => item.webkitGetAsEntry() ?? []));
    });
    return () => stop.abort();
  }, []);

  if (!hovering && !copy) return null;
  return (
    <div className="drop-zone">
      <div className="card stack">
        <FolderInput />
        <h2>
          {copy
            ? `Copying ${copy.name} into the workspace`
            : "Drop a tank's geometry, your solver's frames, a dataset, a model or a run"}
        </h2>
        {copy && <progress value={copy.share} aria-label="Copying" />}
      </div>
    </div>
  );
}
