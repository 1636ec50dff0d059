import { COMMANDS, type Command } from "../../api/contract.ts";
import { prefer, showDialog, useApp } from "./app.ts";
import { desktop } from "./connection.ts";
import { openFiles, openFolder } from "./opening.ts";
import { dialogIsOpen } from "./use-keys.ts";

const NEXT_THEME = { system: "light", light: "dark", dark: "system" } as const;

export function runCommand(command: Command): void {
  const { preferences, jobsOpen, workspace } = useApp.getState();
  if (!workspace || dialogIsOpen()) return;
  switch (command) {
    case "open":
      openFolder();
      break;
    case "import":
      openFiles();
      break;
    case "export":
      prefer({ screen: "viewer" });
      showDialog(command);
      break;
    case "rollout":
    case "shortcuts":
    case "doctor":
      showDialog(command);
      break;
    case "manual":
      useApp.setState({ manualPage: "walk-through.md" });
      break;
    case "jobs":
      useApp.setState({ jobsOpen: !jobsOpen });
      break;
    case "theme":
      prefer({ theme: NEXT_THEME[preferences.theme] });
      break;
    default:
      prefer({ screen: command });
  }
}

export function commandKey({ key }: KeyboardEvent): boolean {
  const command = (Object.keys(COMMANDS) as Command[]).find((name) => COMMANDS[name].key === key);
  if (command) runCommand(command);
  return command !== undefined;
}

desktop?.onCommand((command) => runCommand(command as Command));
