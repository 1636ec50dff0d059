// The desktop app's main process: one window, its menu, and the engine's worker.

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { app, dialog, type IpcMainInvokeEvent, ipcMain, Menu, nativeTheme, type OpenDialogOptions } from "electron";
import { CHANNELS } from "../api/channels.ts";
import { messageOf, type Preferences } from "../api/contract.ts";
import { defaultWorkspace, EngineHost } from "../api/host.ts";
import { proveFirstStart } from "./first-start.ts";
import { LongWork } from "./long-work.ts";
import { menuTemplate } from "./menu.ts";
import { bringForward, openWindow } from "./window.ts";

const DIST = join(dirname(fileURLToPath(import.meta.url)), "..");
/** An installed app keeps the engine beside its archive; see electron-builder.yml. */
const WORKER = join(DIST.replace(/\.asar(?=[\\/]dist$)/, ".asar.unpacked"), "api/worker.js");

function start(): void {
  const engine = new EngineHost(WORKER, { workspace: defaultWorkspace() }, (event) => {
    send(CHANNELS.event, event);
    work.see(event);
  });
  const window = openWindow(join(DIST, "renderer/index.html"), join(DIST, "preload/index.cjs"));
  const work = new LongWork(window);
  if (process.env.NEURAL_SPH_SCREENSHOT) proveFirstStart(window, engine, process.env.NEURAL_SPH_SCREENSHOT);
  function send(channel: string, value: unknown): void {
    if (!window.isDestroyed()) window.webContents.send(channel, value);
  }

  function handle(channel: string, answer: (...values: unknown[]) => Promise<unknown>): void {
    ipcMain.handle(channel, (event: IpcMainInvokeEvent, ...values: unknown[]) => {
      if (event.senderFrame !== window.webContents.mainFrame) throw new Error("Only the app's own page may ask.");
      return answer(...values);
    });
  }

  // The title bar and the native dialogs follow the interface's theme.
  async function followTheme(): Promise<void> {
    const reply = await engine.request("preferences", {});
    if ("result" in reply) nativeTheme.themeSource = (reply.result as Preferences).theme;
  }

  handle(CHANNELS.request, async (method, params) => {
    const reply = await engine.request(method, params);
    if (method === "setPreferences") await followTheme();
    return reply;
  });
  // Without a default, every dialog would start in Downloads.
  let defaultPath = app.getPath("home");
  async function choose(title: unknown, properties: OpenDialogOptions["properties"]): Promise<string[]> {
    const { filePaths } = await dialog.showOpenDialog(window, { title: String(title), defaultPath, properties });
    if (filePaths.length > 0) defaultPath = dirname(filePaths[0]);
    return filePaths;
  }
  handle(
    CHANNELS.chooseFolder,
    async (title) => (await choose(title, ["openDirectory", "createDirectory"]))[0] ?? null,
  );
  handle(CHANNELS.chooseFiles, (title) => choose(title, ["openFile", "multiSelections"]));
  window.webContents.session.on("will-download", (_event, item) => {
    item.setSaveDialogOptions({
      title: `Save ${item.getFilename()}`,
      defaultPath: join(defaultPath, item.getFilename()),
    });
    item.once("done", (_done, state) => {
      if (state === "completed") defaultPath = dirname(item.getSavePath());
      if (state === "interrupted")
        dialog.showErrorBox(
          `${item.getFilename()} was not saved`,
          `${item.getSavePath() || "The file"} could not be written to its end. Check that the disk has room and that you may write there, and export it again.`,
        );
    });
  });
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate((command) => send(CHANNELS.command, command))));
  void followTheme();

  app.on("second-instance", () => bringForward(window));
  app.on("window-all-closed", () => app.quit());
  app.once("will-quit", (event) => {
    event.preventDefault();
    void engine.close().finally(() => app.exit(0));
  });
}

app.setName("Neural SPH");
// Windows shows a notice only for an app with the id of its shortcut, which electron-builder.yml sets.
if (process.platform === "win32") app.setAppUserModelId("org.neural-sph.workbench");
// Without a GPU, Chromium draws WebGL in software only if it is allowed to. The window shows nothing but our own page.
app.commandLine.appendSwitch("enable-unsafe-swiftshader");
if (app.requestSingleInstanceLock()) {
  // Not a top-level await, which would deadlock: Electron is ready only once this module has finished.
  app
    .whenReady()
    .then(start)
    .catch((error: unknown) => {
      dialog.showErrorBox("Neural SPH cannot start", messageOf(error));
      app.exit(2);
    });
} else {
  app.quit();
}
