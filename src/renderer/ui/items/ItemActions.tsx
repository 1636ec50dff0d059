import { ArrowDownToDot, Download, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import type { DatasetItem, Item } from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { IconButton } from "../Button.tsx";
import { Dialog } from "../Dialog.tsx";
import { TextField } from "../fields.tsx";
import { saveFile } from "../save-file.ts";

interface ItemProps {
  kind: "dataset" | "model" | "run" | "tuning" | "study";
  item: Item<unknown>;
}

function RenameDialog({ kind, item, onClose }: ItemProps & { onClose(): void }) {
  const [name, setName] = useState(item.name);
  const run = () => request("rename", { kind, id: item.id, name });
  return (
    <Dialog title={`Rename ${kind}`} onClose={onClose} action={{ label: "Rename", run, disabled: name.trim() === "" }}>
      <TextField label="Name" value={name} onChange={setName} />
    </Dialog>
  );
}

function DeleteDialog({ kind, item, onClose }: ItemProps & { onClose(): void }) {
  const run = () => request("remove", { kind, id: item.id });
  return (
    <Dialog
      title={`${item.linked ? "Remove" : "Delete"} “${item.name}”?`}
      onClose={onClose}
      action={{ label: item.linked ? "Remove" : "Delete", run, danger: true }}
    >
      <p>
        {item.linked
          ? `This takes the ${kind} off the list. Its files stay where they are:`
          : `This deletes the ${kind} and every file in its folder, and cannot be undone:`}
      </p>
      <p className="muted">{item.path}</p>
    </Dialog>
  );
}

function ForceDialog({ item, onClose }: { item: DatasetItem; onClose(): void }) {
  const [text, setText] = useState(item.externalForce ?? "");
  const run = () => request("setForce", { id: item.id, externalForce: text.trim() || undefined });
  return (
    <Dialog title={`External force of ${item.name}`} onClose={onClose} action={{ label: "Save", run }}>
      <TextField
        label="External force"
        value={text}
        onChange={setText}
        placeholder="As the dataset says"
        help="An acceleration: none, a vector such as 0,-9.81, a step such as y>1 ? -1,0 : 1,0, or a field such as sin(2 pi y),0. The dataset's files are not changed."
      />
    </Dialog>
  );
}

async function exportModel({ id, name }: Item<unknown>): Promise<void> {
  const bytes = await request("modelZip", { id });
  saveFile(name, "zip", new Blob([bytes.slice()], { type: "application/zip" }));
}

export function ItemActions({ kind, item }: ItemProps) {
  const [open, setOpen] = useState<"force" | "rename" | "delete" | null>(null);
  const onClose = () => setOpen(null);
  return (
    <div className="item-actions">
      {kind === "dataset" && (
        <IconButton icon={ArrowDownToDot} label={`External force of ${item.name}`} onClick={() => setOpen("force")} />
      )}
      {kind === "model" && item.facts !== null && (
        <IconButton icon={Download} label={`Export ${item.name} as a zip`} onClick={() => attempt(exportModel(item))} />
      )}
      <IconButton icon={Pencil} label={`Rename ${item.name}`} onClick={() => setOpen("rename")} />
      <IconButton icon={Trash2} label={`Delete ${item.name}`} onClick={() => setOpen("delete")} />
      {open === "force" && <ForceDialog item={item as DatasetItem} onClose={onClose} />}
      {open === "rename" && <RenameDialog kind={kind} item={item} onClose={onClose} />}
      {open === "delete" && <DeleteDialog kind={kind} item={item} onClose={onClose} />}
    </div>
  );
}
