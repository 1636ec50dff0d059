import type { ReactNode } from "react";
import { useApp } from "../store/app.ts";

/** A message in which each page of the manual that it cites opens that page. */
export function ManualLinks({ children }: { children: ReactNode }) {
  if (typeof children !== "string") return children;
  return children.split(/(docs\/[a-z-]+\.md)/).map((part, k) =>
    k % 2 === 0 ? (
      part
    ) : (
      <button
        key={part}
        type="button"
        className="manual-link"
        onClick={() => useApp.setState({ manualPage: part.slice("docs/".length) })}
      >
        {part}
      </button>
    ),
  );
}
