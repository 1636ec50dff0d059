import { COMMANDS } from "../../api/contract.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { VIEWER_KEYS } from "../ui/player/keys.ts";

function KeyList({ title, rows }: { title: string; rows: { keys: string[]; label: string }[] }) {
  return (
    <section>
      <h3>{title}</h3>
      <dl className="keys">
        {rows.map(({ keys, label }) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </section>
  );
}

export function ShortcutsDialog({ onClose }: { onClose(): void }) {
  const everywhere = Object.values(COMMANDS).map(({ key, label }) => ({
    keys: [key.toUpperCase()],
    label: label.replace("…", ""),
  }));
  return (
    <Dialog title="Keyboard shortcuts" wide onClose={onClose}>
      <div className="two-columns">
        <KeyList title="Everywhere" rows={everywhere} />
        <KeyList title="In the viewer" rows={VIEWER_KEYS} />
      </div>
    </Dialog>
  );
}
