import type { MenuItemConstructorOptions } from "electron";
import { COMMANDS, type Command } from "../api/commands.ts";

export function menuTemplate(run: (command: Command) => void): MenuItemConstructorOptions[] {
  const items = (...commands: Command[]): MenuItemConstructorOptions[] =>
    commands.map((command) => ({
      label: COMMANDS[command].label,
      accelerator: COMMANDS[command].accelerator,
      click: () => run(command),
    }));
  const separator = { type: "separator" } as const;
  const mac = process.platform === "darwin";
  return [
    ...(mac ? [{ role: "appMenu" } as const] : []),
    {
      label: "&File",
      submenu: [...items("open", "import", "rollout", "export"), separator, { role: mac ? "close" : "quit" }],
    },
    { role: "editMenu" },
    {
      label: "&View",
      submenu: [
        ...items("workspace", "predict", "sweep", "viewer", "dashboard", "tuning", "dataset", "train", "study", "jobs"),
        separator,
        ...items("theme"),
        { role: "resetZoom" },
        { role: "zoomIn" },
        { role: "zoomOut" },
        { role: "togglefullscreen" },
      ],
    },
    { role: "windowMenu" },
    { role: "help", submenu: items("manual", "shortcuts", "doctor") },
  ];
}
