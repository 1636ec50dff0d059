import { useEffect } from "react";
import { COMMANDS, type Command } from "../../api/contract.ts";
import { openFiles, openFolder } from "../workspace/opening.ts";
import { desktop } from "./connection.ts";
import { prefer, showDialog, useApp } from "./store.ts";

const NEXT_THEME = { system: "light", light: "dark", dark: "system" } as const;

const dialogIsOpen = () => document.querySelector("dialog[open]") !== null;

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
      showDialog(command);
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

/** A click leaves the focus on a control without the person meaning to type there. */
let focusedByPointer = false;
addEventListener(
  "pointerdown",
  () => {
    focusedByPointer = true;
  },
  true,
);
addEventListener(
  "keydown",
  ({ key }) => {
    if (key === "Tab") focusedByPointer = false;
  },
  true,
);

/** Whether the focused control has its own use for a key. */
function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=text], textarea")) return true;
  if (target.matches("input[type=range]")) return /^(Arrow|Home|End)/.test(key) && !target.matches(".timeline *");
  if (focusedByPointer) return false;
  return target.matches("select") || (key === " " && target.matches("button, input"));
}

/** Calls `handle` for plain keys that nothing else wants. It returns whether it used the key. */
export function useKeys(handle: (event: KeyboardEvent) => boolean): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent) => {
      if (
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        event.defaultPrevented ||
        dialogIsOpen() ||
        belongsToControl(event)
      )
        return;
      if (handle(event)) event.preventDefault();
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, [handle]);
}

export function commandKey({ key }: KeyboardEvent): boolean {
  const command = (Object.keys(COMMANDS) as Command[]).find((name) => COMMANDS[name].key === key);
  if (command) runCommand(command);
  return command !== undefined;
}

desktop?.onCommand((command) => runCommand(command as Command));
