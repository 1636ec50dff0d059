import { once } from "node:events";
import { join } from "node:path";
import WebSocket from "ws";
import { decodeMessage, encodeMessage } from "../../dist/api/contract.js";
import { spawnStoppable } from "./stoppable.ts";
import { ROOT } from "./tools.ts";

/** `neural-sph serve`, in a process of its own. */
export async function startServer(workspace, { node = process.execPath, main = join(ROOT, "dist/cli/main.js") } = {}) {
  const child = spawnStoppable(node, [main, "serve", "--json", "--workspace", workspace], "inherit");
  const [output] = await once(child.stdout, "data");
  return {
    url: new URL(JSON.parse(output).url),
    async stop(way = "message") {
      child.stop(way);
      return (await once(child, "exit"))[0];
    },
  };
}

/** Speaks the contract as the interface does. `state` is the workspace's latest. */
export async function connect(url) {
  const socket = new WebSocket(`ws://${url.host}/${url.search}`, { origin: url.origin });
  await once(socket, "open");
  let lastId = 0;
  const next = (test) =>
    new Promise((resolve) => {
      const listener = (message) => test(message) && socket.off("decoded", listener) && resolve(message);
      socket.on("decoded", listener);
    });
  const client = {
    socket,
    next,
    async request(method, params = {}) {
      const id = ++lastId;
      socket.send(encodeMessage({ id, method, params }));
      const reply = await next((message) => message.id === id);
      if ("error" in reply) throw new Error(reply.error);
      return reply.result;
    },
    async idle() {
      const isIdle = (state) => state?.jobs.every((job) => job.state !== "queued" && job.state !== "running");
      if (!isIdle(client.state)) await next(({ state }) => isIdle(state));
    },
    async openPair(dataset, model) {
      const [[{ id: datasetId }], [{ id: modelId }]] = [
        await client.request("open", { path: dataset }),
        await client.request("open", { path: model }),
      ];
      return { datasetId, modelId };
    },
  };
  socket.on("message", (bytes) => {
    const message = decodeMessage(bytes);
    client.state = message.state ?? client.state;
    socket.emit("decoded", message);
  });
  return client;
}
