/// <reference types="vite/client" />
import { type ComponentProps, useEffect, useRef } from "react";
import Markdown from "react-markdown";
import remarkGfm from "remark-gfm";
import readme from "../../../README.md?raw";
import { useApp } from "../store/app.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { SelectField } from "../ui/fields.tsx";

const FOLDER = "../../../docs/";
const PAGES = import.meta.glob<string>("../../../docs/*.md", { query: "?raw", import: "default", eager: true });
const textOf = (page: string): string | undefined => PAGES[FOLDER + page];
const titleOf = (page: string) => (textOf(page) ?? "# There is no such page").split("\n")[0].replace(/^# |`/g, "");
/** In the order of the README's list. */
const CHOICES = [...readme.split("## Manual")[1].matchAll(/\(docs\/([\w-]+\.md)\)/g)].map(
  ([, page]) => [page, titleOf(page)] as const,
);

/** `place` is a page's file, perhaps with the anchor of a heading after #. */
const show = (place: string | null) => useApp.setState({ manualPage: place });

const anchorOf = (heading: Element) =>
  heading.textContent
    .toLowerCase()
    .replace(/[^\p{L}\d -]/gu, "")
    .replaceAll(" ", "-");

/** A link within the manual opens its place. One to anywhere else stays as text, because the app opens nothing outside itself. */
function Link({ href = "", children }: ComponentProps<"a">) {
  const place = href.startsWith("#") ? useApp.getState().manualPage?.split("#")[0] + href : href;
  if (!textOf(place.split("#")[0])) return children;
  return (
    <button type="button" className="manual-link" onClick={() => show(place)}>
      {children}
    </button>
  );
}

export default function ManualDialog({ page: place }: { page: string }) {
  const [page, anchor] = place.split("#");
  const body = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const headings = [...(body.current?.querySelectorAll("h2, h3") ?? [])];
    if (textOf(page)) (headings.find((heading) => anchorOf(heading) === anchor) ?? body.current)?.scrollIntoView();
  }, [page, anchor]);
  return (
    <Dialog wide title={titleOf(page)} onClose={() => show(null)}>
      <div ref={body} className="stack manual">
        <SelectField inline label="Page" value={page} choices={CHOICES} onChange={show} />
        <Markdown remarkPlugins={[remarkGfm]} components={{ a: Link }} disallowedElements={["img"]}>
          {textOf(page)?.replace(/.*\n/, "")}
        </Markdown>
      </div>
    </Dialog>
  );
}
