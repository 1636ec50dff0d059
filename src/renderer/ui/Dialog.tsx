import { X } from "lucide-react";
import { type ReactNode, useId, useLayoutEffect, useRef, useState } from "react";
import { messageOf } from "../../api/contract.ts";
import { Button, IconButton } from "./Button.tsx";
import { Callout } from "./Callout.tsx";

interface Action {
  label: string;
  /** The dialog closes when this succeeds, and shows the reason when it fails. */
  run(): Promise<unknown>;
  disabled?: boolean;
  danger?: boolean;
}

interface DialogProps {
  title: string;
  wide?: boolean | "widest";
  action?: Action;
  onClose(): void;
  children: ReactNode;
}

/** Modal for as long as it is mounted. */
export function Dialog({ title, wide, action, onClose, children }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState<string | null>(null);

  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    const first = dialog?.querySelector<HTMLElement>(
      ".dialog-body :is(select, input:not([type=radio]), :checked), footer button",
    );
    first?.focus();
    if (first instanceof HTMLInputElement) first.select();
    // Closing it before it leaves the page gives the focus back to what opened it.
    return () => dialog?.close();
  }, []);

  async function submit() {
    if (!action || action.disabled || busy) return;
    setBusy(true);
    setFault(null);
    await action.run().then(onClose, (error: unknown) => setFault(messageOf(error)));
    setBusy(false);
  }

  return (
    <dialog
      ref={element}
      className={wide === true ? "wide" : wide || undefined}
      aria-labelledby={heading}
      onCancel={(event) => {
        event.stopPropagation();
        onClose();
      }}
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          void submit();
        }}
      >
        <div className="dialog-head">
          <h2 id={heading}>{title}</h2>
          <IconButton icon={X} label="Close" onClick={onClose} />
        </div>
        <div className="dialog-body">
          {children}
          {fault && <Callout tone="error">{fault}</Callout>}
        </div>
        {action && (
          <footer>
            <Button onClick={onClose}>Cancel</Button>
            <Button
              type="submit"
              tone={action.danger ? "danger" : "primary"}
              disabled={action.disabled}
              aria-busy={busy}
            >
              {action.label}
            </Button>
          </footer>
        )}
      </form>
    </dialog>
  );
}
