import type { ReactNode } from "react";

/** The part of a screen that scrolls. */
export function Scroller({ label, children }: { label: string; children: ReactNode }) {
  return (
    <section className="scroller" aria-label={label}>
      <div className="page">{children}</div>
    </section>
  );
}
