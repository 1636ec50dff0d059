import { contextBridge, ipcRenderer, webUtils } from "electron";
import { CHANNELS } from "../api/channels.ts";
import type { DesktopBridge } from "../api/contract.ts";

// Listeners get the value alone, because Electron's event object would hand the page `ipcRenderer` itself.
const bridge: DesktopBridge = {
  request: (method, params) => ipcRenderer.invoke(CHANNELS.request, method, params),
  onEvent: (listener) => void ipcRenderer.on(CHANNELS.event, (_event, value) => listener(value)),
  onCommand: (listener) => void ipcRenderer.on(CHANNELS.command, (_event, command) => listener(command)),
  chooseFolder: (title) => ipcRenderer.invoke(CHANNELS.chooseFolder, title),
  chooseFiles: (title) => ipcRenderer.invoke(CHANNELS.chooseFiles, title),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld("desktop", bridge);
