// With NEURAL_SPH_SCREENSHOT, the app proves that it starts: it saves its picture there, and leaves.
import { writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { app, type BrowserWindow } from "electron";
import { messageOf } from "../api/contract.ts";
import type { EngineHost } from "../api/host.ts";

/** For the page to draw what the engine has answered. */
const DRAWING_MS = 2000;

export function proveFirstStart(window: BrowserWindow, engine: EngineHost, path: string): void {
  window.webContents.once("did-finish-load", async () => {
    try {
      const reply = await engine.request("workspace", {});
      if ("error" in reply) throw new Error(reply.error);
      await setTimeout(DRAWING_MS);
      writeFileSync(path, (await window.webContents.capturePage()).toPNG());
      app.quit();
    } catch (error) {
      process.stderr.write(`${messageOf(error)}\n`);
      app.exit(1);
    }
  });
}
