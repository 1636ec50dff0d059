/** What the native menu and the keyboard can ask of the interface. `key` works in a browser too. */
export const COMMANDS = {
  open: { label: "Open…", key: "o", accelerator: "CmdOrCtrl+O" },
  import: { label: "Import files…", key: "i", accelerator: "CmdOrCtrl+I" },
  rollout: { label: "New rollout…", key: "n", accelerator: "CmdOrCtrl+N" },
  export: { label: "Export…", key: "e", accelerator: "CmdOrCtrl+E" },
  workspace: { label: "Workspace", key: "1", accelerator: "CmdOrCtrl+1" },
  predict: { label: "Predict", key: "p", accelerator: "CmdOrCtrl+P" },
  sweep: { label: "Sweep", key: "8", accelerator: "CmdOrCtrl+8" },
  viewer: { label: "Viewer", key: "2", accelerator: "CmdOrCtrl+2" },
  dashboard: { label: "Dashboard", key: "3", accelerator: "CmdOrCtrl+3" },
  tuning: { label: "Tuning", key: "4", accelerator: "CmdOrCtrl+4" },
  dataset: { label: "New dataset", key: "5", accelerator: "CmdOrCtrl+5" },
  train: { label: "Train", key: "6", accelerator: "CmdOrCtrl+6" },
  study: { label: "Study", key: "7", accelerator: "CmdOrCtrl+7" },
  jobs: { label: "Jobs", key: "j", accelerator: "CmdOrCtrl+J" },
  theme: { label: "Next theme", key: "t", accelerator: "CmdOrCtrl+Shift+T" },
  doctor: { label: "Check this machine", key: "m", accelerator: "CmdOrCtrl+Shift+M" },
  manual: { label: "Manual", key: "h", accelerator: "CmdOrCtrl+Shift+H" },
  shortcuts: { label: "Keyboard shortcuts", key: "?", accelerator: "F1" },
} as const;

export type Command = keyof typeof COMMANDS;
