// A page that needs nothing else, runs nothing, and prints well. Every function here takes plain text, unless it says HTML.
import { escaped } from "../svg/svg.ts";

const STYLE = `
body { max-width: 1120px; margin: 32px auto; padding: 0 16px; font: 14px/1.5 system-ui, sans-serif; color: #1b2029; background: #fff; overflow-wrap: anywhere }
h1 { margin-bottom: 4px } h2 { margin: 36px 0 8px } h3 { margin: 20px 0 4px } p, li { color: #49505c; margin: 4px 0 }
.lead { margin: 12px 0; padding: 10px 14px; border-left: 4px solid #0072b2; background: #eef5fb } .lead p { color: inherit }
.lead p:first-child { font-weight: 600 }
table { width: 100%; margin: 8px 0 12px; border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: break-word }
th, td { padding: 5px 10px; border-bottom: 1px solid #dde1e7; text-align: left; vertical-align: top }
.numeric :is(th, td):not(:first-child) { text-align: right } td[colspan] { max-width: 0 }
.marked { background: #eef5fb } .facts th { width: 22%; font-weight: 500 }
.charts, .snapshots { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)) }
.charts { margin: 12px 0 24px } .snapshots { margin-top: 8px; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)) }
svg { width: 100%; height: auto } figure { margin: 0 } figcaption { text-align: center }
pre { padding: 10px; background: #f1f3f6; font-size: 12px; white-space: pre-wrap }
@page { margin: 16mm }
@media print {
  body { margin: 0; padding: 0; font-size: 10pt; print-color-adjust: exact } table { font-size: 8.5pt } th, td { padding: 3px 5px }
  .charts { grid-template-columns: 1fr 1fr } .snapshots { grid-template-columns: repeat(4, 1fr); gap: 8px }
  h2, h3 { break-after: avoid } figure, tr, svg, .lead { break-inside: avoid }
}`;

/** It tells our pages from other files. */
export const GENERATOR = '<meta name="generator" content="Neural SPH">';

export const tagged = (tag: string, text: string) => `<${tag}>${escaped(text)}</${tag}>`;
export const paragraphs = (texts: (string | false | undefined)[]) =>
  texts.map((text) => (text ? tagged("p", text) : "")).join("\n");

/** These take HTML. */
export const section = (title: string, ...parts: string[]) => [tagged("h2", title), ...parts].join("\n");
export const grid = (kind: "charts" | "snapshots", parts: string[]) => `<div class="${kind}">${parts.join("")}</div>`;
export const captioned = (picture: string, caption: string) =>
  `<figure>${picture}${tagged("figcaption", caption)}</figure>`;

export const lead = (texts: string[]) => `<div class="lead">${paragraphs(texts)}</div>`;

/** The last cell of a short row fills the rest of it. `marked` is the place of a row to stand out, below the head. */
export function table([head, ...rows]: string[][], { isNumeric = false, marked = -1 } = {}): string {
  const cell = (text: string, span: number) =>
    span > 1 ? `<td colspan="${span}">${escaped(text)}</td>` : tagged("td", text);
  const lines = rows.map((cells, place) => {
    const row = cells.map((text, k) => cell(text, k === cells.length - 1 ? head.length - k : 1)).join("");
    return `<tr${place === marked ? ' class="marked"' : ""}>${row}</tr>`;
  });
  const heads = head.map((text) => tagged("th", text)).join("");
  return `<table${isNumeric ? ' class="numeric"' : ""}><thead><tr>${heads}</tr></thead><tbody>${lines.join("\n")}</tbody></table>`;
}

/** One without a value is left out. */
export function facts(entries: [name: string, value: string | false | undefined][]): string {
  const rows = entries.map(([name, value]) => (value ? `<tr>${tagged("th", name)}${tagged("td", value)}</tr>` : ""));
  return `<table class="facts"><tbody>${rows.join("\n")}</tbody></table>`;
}

/** `parts` are HTML. */
export function page(title: string, parts: string[]): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">${GENERATOR}<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${tagged("title", title)}<style>${STYLE}</style></head><body>${tagged("h1", title)}
${parts.join("\n")}
</body></html>
`;
}
