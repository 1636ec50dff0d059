// The way to the engine: the preload script's bridge in the desktop app, and a WebSocket in a browser.
import {
  type DesktopBridge,
  decodeMessage,
  type EngineEvent,
  encodeMessage,
  type Message,
  type Params,
  type Reply,
  type RequestName,
  type Results,
} from "../../api/contract.ts";

export const desktop = (window as { desktop?: DesktopBridge }).desktop;

interface Listener {
  onEvent(event: EngineEvent): void;
  onLink(up: boolean): void;
}

const RECONNECT_MS = 1500;
const LOST = "The connection to the engine is lost.";

const waiting = new Map<number, (reply: Reply) => void>();
let socket: WebSocket | undefined;
let lastId = 0;

export function connect(listener: Listener): void {
  if (desktop) {
    desktop.onEvent(listener.onEvent);
    listener.onLink(true);
    return;
  }
  socket = new WebSocket(`ws://${location.host}/${location.search}`);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => listener.onLink(true);
  socket.onmessage = ({ data }) => {
    const message = decodeMessage(data) as Message;
    if ("event" in message) return listener.onEvent(message);
    waiting.get(message.id)?.(message);
    waiting.delete(message.id);
  };
  socket.onclose = () => {
    for (const [id, resolve] of waiting) resolve({ id, error: LOST });
    waiting.clear();
    listener.onLink(false);
    setTimeout(() => connect(listener), RECONNECT_MS);
  };
}

function overSocket(method: string, params: unknown): Promise<Reply> {
  const id = ++lastId;
  return new Promise((resolve) => {
    if (socket?.readyState !== WebSocket.OPEN) return resolve({ id, error: LOST });
    waiting.set(id, resolve);
    socket.send(encodeMessage({ id, method, params }));
  });
}

export async function request<M extends RequestName>(method: M, params: Params<M>): Promise<Results[M]> {
  const reply = await (desktop ? desktop.request(method, params) : overSocket(method, params));
  if ("error" in reply) throw new Error(reply.error);
  return reply.result as Results[M];
}
