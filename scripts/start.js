// Opens the desktop app. Where that cannot be done, says why and serves the browser version.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const DOWNLOAD_MS = 900_000;
/** Electron aborts sooner than this when the system gives it no sandbox or lacks a library. */
const START_MS = 10_000;
/** The app's own exit code when it has shown the user why it cannot start. */
const EXPLAINED = 2;
/** Its exit code when its window has not appeared in time. */
const NO_WINDOW = 3;

/** Returns why there is no desktop app, or nothing once it has run. */
async function runDesktop() {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY) return "There is no display";

  // Editors built on Electron leak this variable, which would start it as plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const found = spawnSync(process.execPath, ["scripts/fetch-electron.js"], {
    cwd: root,
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    timeout: DOWNLOAD_MS,
  });
  if (found.status !== 0) return "Electron could not be fetched";

  const startedAt = performance.now();
  const binary = found.stdout.trim().split("\n").at(-1);
  const app = spawn(binary, [root], { env, stdio: ["inherit", "inherit", "pipe"] });
  let said = "";
  app.stderr.on("data", (text) => {
    said = (said + text).slice(-4000);
    process.stderr.write(text);
  });
  const [code, signal] = await once(app, "close").catch(() => [1]);
  if (code === NO_WINDOW) return "The desktop window did not appear";
  const failed = code !== 0 && code !== EXPLAINED && signal !== "SIGINT" && signal !== "SIGTERM";
  if (failed && /SUID sandbox|usable sandbox/i.test(said)) {
    console.error(
      `To allow Electron's sandbox, give this file to root, with sudo chown root and sudo chmod 4755:\n${join(dirname(binary), "chrome-sandbox")}`,
    );
    return "This system does not allow Electron's sandbox";
  }
  if (failed && performance.now() - startedAt < START_MS) return "Electron cannot start on this system";
  process.exitCode = code ?? 1;
}

const obstacle = await runDesktop();
if (obstacle) {
  console.error(`${obstacle}, so here is the browser version.`);
  process.argv.splice(2, 0, "serve");
  await import("../dist/cli/main.js");
}
