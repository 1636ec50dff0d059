// Loaded before the command: a message from the parent acts as Ctrl-C, which Windows lets no process send to another.
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.once("message", () => process.emit("SIGINT"));
  process.channel.unref();
}
