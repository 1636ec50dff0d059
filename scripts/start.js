// Opens the desktop app. Where that cannot be done, says why in one line and serves the browser version.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const DOWNLOAD_MS = 180_000;
/** Electron aborts sooner than this when the system gives it no sandbox or lacks a library. */
const START_MS = 10_000;
/** The app's own exit code when it has shown the user why it cannot start. */
const EXPLAINED = 2;

/** Returns why there is no desktop app, or nothing once it has run. */
async function runDesktop() {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY) return "There is no display";

  // Editors built on Electron leak this variable, which would start it as plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  // Requiring the package fetches the binary on first use, and gives its path.
  const found = spawnSync(process.execPath, ["--print", 'require("electron")'], {
    cwd: root,
    env,
    encoding: "utf8",
    timeout: DOWNLOAD_MS,
  });
  if (found.status !== 0) return "Electron could not be fetched";

  const startedAt = performance.now();
  const app = spawn(found.stdout.trim().split("\n").at(-1), [root], { env, stdio: "inherit" });
  const [code, signal] = await once(app, "exit").catch(() => [1]);
  const failed = code !== 0 && code !== EXPLAINED && signal !== "SIGINT" && signal !== "SIGTERM";
  if (failed && performance.now() - startedAt < START_MS) return "Electron cannot start on this system";
  process.exitCode = code ?? 1;
}

const obstacle = await runDesktop();
if (obstacle) {
  console.error(`${obstacle}, so here is the browser version.`);
  process.argv.splice(2, 0, "serve");
  await import("../dist/cli/main.js");
}
