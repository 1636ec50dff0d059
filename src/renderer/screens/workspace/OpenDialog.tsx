import { CornerLeftUp, FileArchive, Folder } from "lucide-react";
import { useState } from "react";
import { request } from "../../store/connection.ts";
import { openPath } from "../../store/opening.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Dialog } from "../../ui/Dialog.tsx";
import { TextField } from "../../ui/fields.tsx";

/** Where the dialog last was, since a model usually lies near its dataset. */
let lastFolder: string | undefined;

/** Browses the machine that the engine runs on, which a browser's own dialog cannot. */
export function OpenDialog({ onClose }: { onClose(): void }) {
  const [typed, setTyped] = useState(lastFolder);
  const { data: listing, fault, fresh } = useAnswer(typed, () => request("browse", { path: typed || undefined }));
  const path = typed || listing?.path || "";

  async function open() {
    await openPath(path);
    lastFolder = (fresh && listing?.parent) || lastFolder;
  }

  return (
    <Dialog
      title="Open a dataset, a model, a run or frames"
      wide
      onClose={onClose}
      action={{ label: fresh && listing?.kind ? `Open ${listing.kind}` : "Open", run: open, disabled: path === "" }}
    >
      <TextField
        label="Folder"
        // The first folder arrives late, and must not land in what is being typed.
        value={typed ?? ""}
        placeholder={typed ? undefined : listing?.path}
        onChange={setTyped}
        help="On the machine that runs the engine. Its files stay where they are."
      />
      <div className="folders">
        {fault && <p className="muted">{fault}</p>}
        {listing?.parent && (
          <button type="button" onClick={() => setTyped(listing.parent ?? undefined)}>
            <CornerLeftUp />
            Parent folder
          </button>
        )}
        {listing?.folders.map((folder) => (
          <button key={folder.path} type="button" onClick={() => setTyped(folder.path)}>
            {folder.kind === "zip" ? <FileArchive /> : <Folder />}
            <span className="grow clip">{folder.name}</span>
            {folder.kind && <span className="badge busy">{folder.kind}</span>}
          </button>
        ))}
        {listing?.cut && <p className="muted">There are more. Type a name above to reach one.</p>}
        {listing?.kind && (
          <p className="muted">
            {listing.kind === "frames" || listing.kind === "zip"
              ? "This can be imported. You will see a preview first."
              : `This folder is a ${listing.kind}, and can be opened.`}
          </p>
        )}
      </div>
    </Dialog>
  );
}
