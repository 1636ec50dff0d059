// The built interface, held in memory, so that no request can name a file.
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";

const RENDERER = new URL("../renderer/", import.meta.url);

const TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};

export interface Resource {
  type: string;
  body: Buffer | string;
}

/** The page, and by their paths its assets, which lie under the token so that they need it too. */
export function loadSite(token: string): { page: Resource; assets: Map<string, Resource> } {
  const html = readFileSync(new URL("index.html", RENDERER), "utf8").replaceAll('"./assets/', `"/${token}/assets/`);
  const assets = readdirSync(new URL("assets/", RENDERER)).map((name): [string, Resource] => [
    `/${token}/assets/${name}`,
    {
      type: TYPES[extname(name)] ?? "application/octet-stream",
      body: readFileSync(new URL(`assets/${name}`, RENDERER)),
    },
  ]);
  return { page: { type: "text/html; charset=utf-8", body: html }, assets: new Map(assets) };
}
