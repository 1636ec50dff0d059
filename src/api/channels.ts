/** The IPC channels between the desktop app's main process and its preload script. */
export const CHANNELS = {
  request: "request",
  event: "event",
  command: "command",
  chooseFiles: "choose-files",
  chooseFolder: "choose-folder",
} as const;
