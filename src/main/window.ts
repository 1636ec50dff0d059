import { join } from "node:path";
import { app, BrowserWindow, nativeTheme, screen } from "electron";
import { loadWindowState, saveWindowState } from "./window-state.ts";

const SHOW_MS = 60_000;
/** On this exit code, scripts/start.js serves the browser version. */
const NO_WINDOW = 3;

/** Opens the app's page where the window last was. It can show nothing else, and has no powers but the bridge. */
export function openWindow(page: string, preload: string): BrowserWindow {
  const statePath = join(app.getPath("userData"), "window.json");
  const { maximized, bounds } = loadWindowState(
    statePath,
    screen.getAllDisplays().map(({ workArea }) => workArea),
  );
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 960,
    minHeight: 620,
    show: false,
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#14171c" : "#f4f5f7",
    // Throttling would stall a video export whenever the window is hidden.
    webPreferences: {
      preload,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      backgroundThrottling: false,
    },
  });
  const givingUp = setTimeout(() => app.exit(NO_WINDOW), SHOW_MS).unref();
  let isShown = false;
  function show(): void {
    if (isShown) return;
    isShown = true;
    clearTimeout(givingUp);
    if (maximized) window.maximize();
    window.show();
  }
  window.once("close", () => clearTimeout(givingUp));
  window.once("ready-to-show", show);
  // On Wayland that may never come.
  window.webContents.once("did-finish-load", show);
  window.on("close", () =>
    saveWindowState(statePath, { bounds: window.getNormalBounds(), maximized: window.isMaximized() }),
  );

  const { webContents } = window;
  webContents.on("will-navigate", (event) => event.preventDefault());
  webContents.on("will-attach-webview", (event) => event.preventDefault());
  webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  webContents.session.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  webContents.on("render-process-gone", (_event, { reason }) => {
    if (reason === "crashed" || reason === "oom") webContents.reload();
  });
  void window.loadFile(page);
  return window;
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.focus();
}
