import { spawn } from "node:child_process";

const INTERRUPT = new URL("interrupt.js", import.meta.url).href;

/** The ways to stop a process that this system has. "message" does what SIGINT does, on every system. */
export const STOPS = ["message", "SIGKILL", ...(process.platform === "win32" ? [] : ["SIGINT"])];

export function spawnStoppable(node, args, stderr = "pipe") {
  const child = spawn(node, ["--import", INTERRUPT, ...args], { stdio: ["ignore", "pipe", stderr, "ipc"] });
  // The callback takes the error of a message to a process that has ended.
  return Object.assign(child, { stop: (way) => (way === "message" ? child.send("stop", () => {}) : child.kill(way)) });
}
