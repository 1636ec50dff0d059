import { ArrowDownToDot, Download, FileText, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import { type DatasetItem, type Item, isActive, type RunItem } from "../../../api/contract.ts";
import { attempt, useWorkspace } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { IconButton } from "../Button.tsx";
import { Callout } from "../Callout.tsx";
import { Dialog } from "../Dialog.tsx";
import { TextField } from "../fields.tsx";
import { saveFile } from "../save-file.ts";
import { saveReport } from "./ReportButton.tsx";

interface ItemProps {
  kind: "dataset" | "model" | "run" | "tuning" | "study" | "sweep";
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

const MOST_NAMED = 4;

function DeleteDialog({ kind, item, onClose }: ItemProps & { onClose(): void }) {
  const run = () => request("remove", { kind, id: item.id });
  const activeJobs = useWorkspace()
    .jobs.filter(isActive)
    .map(({ id }) => id);
  const { data: { jobs = [], items = [] } = {} } = useAnswer([item.id, activeJobs], () =>
    request("usage", { id: item.id }),
  );
  const listed = (names: string[]) =>
    `${names
      .slice(0, MOST_NAMED)
      .map((name) => `“${name}”`)
      .join(", ")}${names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : ""}`;
  return (
    <Dialog
      title={`${item.linked ? "Remove" : "Delete"} “${item.name}”?`}
      onClose={onClose}
      action={{ label: item.linked ? "Remove" : "Delete", run, danger: true, disabled: jobs.length > 0 }}
    >
      <p>
        {item.linked
          ? `This takes the ${kind} off the list. Its files stay where they are:`
          : `This deletes the ${kind} and every file in its folder, and cannot be undone:`}
      </p>
      <p className="muted">{item.path}</p>
      {jobs.length > 0 && (
        <Callout tone="error">{`It is in use by ${listed(jobs)}. Wait for that, or stop it under Jobs.`}</Callout>
      )}
      {jobs.length === 0 && items.length > 0 && (
        <Callout tone="warning">{`${listed(items)} came from it. What is finished stays, but cannot be resumed or repeated without it.`}</Callout>
      )}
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
      {kind === "run" && (item as RunItem).facts?.result && (
        <IconButton
          icon={FileText}
          label={`Save a report of ${item.name}`}
          onClick={() => attempt(saveReport({ kind, id: item.id }, item.name))}
        />
      )}
      <IconButton icon={Pencil} label={`Rename ${item.name}`} onClick={() => setOpen("rename")} />
      <IconButton icon={Trash2} label={`Delete ${item.name}`} onClick={() => setOpen("delete")} />
      {open === "force" && <ForceDialog item={item as DatasetItem} onClose={onClose} />}
      {open === "rename" && <RenameDialog kind={kind} item={item} onClose={onClose} />}
      {open === "delete" && <DeleteDialog kind={kind} item={item} onClose={onClose} />}
    </div>
  );
}
