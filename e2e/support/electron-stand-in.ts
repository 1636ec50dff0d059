// Enough of Electron to run the built main and preload bundles, with IPC as strict as the real one.
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { register } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./tools.ts";

const MAIN_EXPORTS = "app, BrowserWindow, dialog, ipcMain, Menu, Notification, nativeTheme, powerSaveBlocker, screen";
const source = (text) => `data:text/javascript,${encodeURIComponent(text)}`;
const standIn = source(`export const { ${MAIN_EXPORTS} } = globalThis.electronStandIn; //`);
register(
  source(`export const resolve = (name, context, next) =>
  name === "electron" ? { url: "${standIn}" + Math.random(), shortCircuit: true } : next(name, context);`),
);

/** Electron throws on shared memory. It would copy the whole buffer behind a view, which we count as a fault too. */
function overIpc(value) {
  const check = (node) => {
    if (ArrayBuffer.isView(node)) {
      if (node.buffer instanceof SharedArrayBuffer) throw new Error("An object could not be cloned.");
      if (node.byteLength !== node.buffer.byteLength) throw new Error("A view would take its whole buffer with it.");
    } else if (node && typeof node === "object") {
      for (const child of Object.values(node)) check(child);
    }
  };
  check(value);
  return structuredClone(value);
}

let launches = 0;

/** Starts the app, and resolves once it has a window or has given up. */
export async function launch(
  folder,
  { displays = [{ x: 0, y: 0, width: 1920, height: 1080 }], only = true, root = ROOT } = {},
) {
  const handlers = new Map();
  const ipcRenderer = new EventEmitter();
  const started = deferred();
  const exited = deferred();
  const desktop = { chosenFolder: undefined, shown: 0, switches: [], dialogs: [], exited: exited.promise };
  Object.assign(desktop, { bars: [], notices: [], questions: [], blockers: new Map(), answer: 0, isFocused: false });

  class BrowserWindow extends EventEmitter {
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: {},
      capturePage: async () => ({ toPNG: () => Buffer.from("picture") }),
      send: (channel, value) => ipcRenderer.emit(channel, { sender: ipcRenderer }, overIpc(value)),
      setWindowOpenHandler: (openHandler) => Object.assign(desktop, { openHandler }),
      session: Object.assign(new EventEmitter(), {
        setPermissionRequestHandler: (permissionHandler) => Object.assign(desktop, { permissionHandler }),
      }),
    });

    constructor(options) {
      super();
      Object.assign(this, { options, bounds: { x: 10, y: 10, ...options } });
      desktop.window = this;
    }

    loadFile = async (page) => Object.assign(desktop, { page });
    show = () => desktop.shown++;
    setProgressBar = (share) => desktop.bars.push(share);
    isFocused = () => desktop.isFocused;
    close = () => {
      const event = {};
      this.emit("close", { preventDefault: () => Object.assign(event, { isPrevented: true }) });
      if (!event.isPrevented) app.emit("window-all-closed");
    };
    isDestroyed = () => false;
    isMaximized = () => false;
    getNormalBounds = () => this.bounds;
  }

  const exit = (code) => [started.resolve(), exited.resolve(code)];
  const app = Object.assign(new EventEmitter(), {
    setName() {},
    setAppUserModelId() {},
    commandLine: { appendSwitch: (name) => desktop.switches.push(name) },
    requestSingleInstanceLock: () => only,
    // As in Electron, never before the main module has finished loading.
    whenReady: () => loaded,
    getPath: () => join(folder, "user data"),
    quit: () => app.emit("will-quit", { preventDefault() {} }) || exit(0),
    exit,
  });
  globalThis.electronStandIn = {
    app,
    BrowserWindow,
    ipcMain: { handle: (channel, handler) => handlers.set(channel, handler) },
    nativeTheme: {},
    Notification: class extends EventEmitter {
      static isSupported = () => true;
      constructor(options) {
        super();
        this.show = () => desktop.notices.push(options);
      }
    },
    powerSaveBlocker: {
      // Electron's first id is 0.
      start: (kind) => desktop.blockers.set(desktop.blockers.size, kind).size - 1,
      stop: (id) => desktop.blockers.delete(id),
    },
    screen: { getAllDisplays: () => displays.map((workArea) => ({ workArea })) },
    Menu: {
      buildFromTemplate: (template) => template,
      setApplicationMenu: (menu) => started.resolve(Object.assign(desktop, { menu })),
    },
    dialog: {
      showOpenDialog: async (_, options) => {
        desktop.dialogs.push(options);
        return { filePaths: desktop.chosenFolder ? [desktop.chosenFolder] : [] };
      },
      showMessageBox: async (_, options) => desktop.questions.push(options) && { response: desktop.answer },
      showErrorBox: (_, errorBox) => Object.assign(desktop, { errorBox }),
    },
  };
  process.env.NEURAL_SPH_WORKSPACE = join(folder, "workspace");
  const loaded = import(`${pathToFileURL(join(root, "dist/main/index.js"))}?${++launches}`);
  await Promise.all([loaded, started.promise]);

  desktop.invokeFrom = (senderFrame, channel, ...values) =>
    Promise.resolve()
      .then(() => handlers.get(channel)({ senderFrame }, ...overIpc(values)))
      .then(overIpc, (error) => Promise.reject(new Error(error.message)));
  if (desktop.window) {
    // A sandboxed preload script is one CommonJS file that can require nothing but Electron.
    const electron = {
      contextBridge: {
        exposeInMainWorld: (name, bridge) => Object.assign(desktop, { exposed: { [name]: bridge }, bridge }),
      },
      ipcRenderer: Object.assign(ipcRenderer, {
        invoke: (...values) => desktop.invokeFrom(desktop.window.webContents.mainFrame, ...values),
      }),
      webUtils: { getPathForFile: (file) => file.pathOnDisk },
    };
    const require = (name) => {
      if (name !== "electron") throw new Error(`A sandboxed preload script cannot require ${name}.`);
      return electron;
    };
    new Function("require", readFileSync(desktop.window.options.webPreferences.preload, "utf8"))(require);
  }
  return Object.assign(desktop, {
    electron: globalThis.electronStandIn,
    menuItem: (label) => desktop.menu.flatMap(({ submenu }) => submenu ?? []).find((item) => item.label === label),
    close() {
      desktop.window.close();
      return exited.promise;
    },
  });
}

function deferred() {
  const parts = {};
  parts.promise = new Promise((resolve) => Object.assign(parts, { resolve }));
  return parts;
}
