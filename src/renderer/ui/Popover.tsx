import type { LucideIcon } from "lucide-react";
import { type ReactNode, useId, useRef } from "react";
import { Button } from "./Button.tsx";

const GAP = 6;

/** A button that opens a small panel under itself. The browser closes it on Escape or a click elsewhere. */
export function Popover({ icon, label, children }: { icon: LucideIcon; label: string; children: ReactNode }) {
  const id = useId();
  const panel = useRef<HTMLDivElement>(null);
  return (
    <>
      <Button
        icon={icon}
        popoverTarget={id}
        onClick={(event) => {
          const { left, bottom } = event.currentTarget.getBoundingClientRect();
          panel.current?.style.setProperty("--left", `${left}px`);
          panel.current?.style.setProperty("--top", `${bottom + GAP}px`);
        }}
      >
        {label}
      </Button>
      <div ref={panel} id={id} popover="auto" className="popover">
        {children}
      </div>
    </>
  );
}
