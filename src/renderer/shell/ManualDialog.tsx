/// <reference types="vite/types/importMeta.d.ts" />
import type { ComponentProps } from "react";
import Markdown from "react-markdown";
import remarkGfm from "remark-gfm";
import { useApp } from "../store/app.ts";
import { Dialog } from "../ui/Dialog.tsx";

const PAGES = import.meta.glob<string>("../../../docs/*.md", { query: "?raw", import: "default", eager: true });
const textOf = (page: string): string | undefined => PAGES[`../../../docs/${page}`];

/** A link to another page opens it. One to anywhere else stays as text, because the app opens nothing outside itself. */
function Link({ href = "", children }: ComponentProps<"a">) {
  const [page] = href.split("#");
  if (!textOf(page)) return children;
  return (
    <button type="button" className="manual-link" onClick={() => useApp.setState({ manualPage: page })}>
      {children}
    </button>
  );
}

export default function ManualDialog({ page }: { page: string }) {
  const [title, ...lines] = (textOf(page) ?? "# There is no such page").split("\n");
  return (
    <Dialog key={page} wide title={title.replace(/^# |`/g, "")} onClose={() => useApp.setState({ manualPage: null })}>
      <div className="stack manual">
        <Markdown remarkPlugins={[remarkGfm]} components={{ a: Link }} disallowedElements={["img"]}>
          {lines.join("\n")}
        </Markdown>
      </div>
    </Dialog>
  );
}
