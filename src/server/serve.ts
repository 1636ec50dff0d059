// The same engine and the same interface as the desktop app, for a browser.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { type WebSocket, WebSocketServer } from "ws";
import { decodeMessage, encodeMessage, type Request, UPLOAD_CHUNK } from "../api/contract.ts";
import { defaultWorkspace, EngineHost, type EngineOptions } from "../api/host.ts";
import { InputError, messageOf } from "../engine/base/errors.ts";
import { admit } from "./guard.ts";
import { loadSite } from "./site.ts";

const HEADERS = {
  // The page has the rest of its policy in a meta tag, where the desktop app needs it.
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};
const INVALID_DATA = 1007;

function relay(socket: WebSocket, engine: EngineHost): void {
  socket.on("error", () => socket.terminate());
  socket.on("message", async (bytes: Buffer) => {
    try {
      const { id, method, params } = decodeMessage(bytes) as Request;
      socket.send(encodeMessage({ ...(await engine.request(method, params)), id }));
    } catch {
      socket.close(INVALID_DATA);
    }
  });
}

export async function serve({
  port,
  workspace,
  compute,
}: Partial<EngineOptions> & { port: number }): Promise<{ url: string; close(): Promise<void> }> {
  const token = randomBytes(24).toString("base64url");
  const { page, assets } = loadSite(token);
  const server = createServer((request, response) => {
    const path = admit(request, token, false);
    const resource = path === "/" ? page : assets.get(path ?? "");
    response.writeHead(resource ? 200 : path ? 404 : 403, {
      ...HEADERS,
      "Content-Type": resource?.type ?? "text/plain",
    });
    response.end(resource?.body ?? "Open the whole address that neural-sph serve printed, with its token.\n");
  });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 2 * UPLOAD_CHUNK });

  const options = { workspace: workspace === undefined ? defaultWorkspace() : resolve(workspace), compute };
  const engine = new EngineHost(new URL("../api/worker.js", import.meta.url), options, (event) => {
    const bytes = encodeMessage(event);
    for (const socket of sockets.clients) socket.send(bytes);
  });
  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    if (admit(request, token, true) === "/")
      sockets.handleUpgrade(request, stream, head, (socket) => relay(socket, engine));
    else stream.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n");
  });

  async function close(): Promise<void> {
    for (const socket of sockets.clients) socket.terminate();
    server.close();
    server.closeAllConnections();
    await engine.close();
  }

  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    await close();
    throw new InputError(
      undefined,
      `Port ${port} cannot be used (${messageOf(error)}).`,
      "Choose another with --port, or leave it out.",
    );
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`, close };
}
